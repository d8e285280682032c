"""The problem in numbers, line by line: what every method shares."""
