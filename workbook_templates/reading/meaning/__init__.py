"""What a cell, a heading or a label means."""
