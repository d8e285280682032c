"""Ways to a plan, and to a better one."""
