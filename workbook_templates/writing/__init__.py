"""From a description of sheets to a file."""
