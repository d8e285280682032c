"""The problem in numbers, group by group: what every method shares."""
