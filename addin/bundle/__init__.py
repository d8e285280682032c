"""The Windows bundle: how it is built, and what its scripts run on the planner's computer."""
