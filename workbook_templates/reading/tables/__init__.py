"""From a page of cells to a table of values."""
