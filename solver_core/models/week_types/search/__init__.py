"""The order and budget of the steps."""
