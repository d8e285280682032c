"""From a solution to the plan that is shown."""
