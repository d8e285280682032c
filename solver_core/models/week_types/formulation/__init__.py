"""The problem in numbers, and the linear models that the searches build from it."""
