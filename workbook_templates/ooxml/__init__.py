"""Office files as packages of parts, and results grafted into one."""
