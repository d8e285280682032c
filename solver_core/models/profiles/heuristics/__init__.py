"""Local searches for one group's staffing."""
