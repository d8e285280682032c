"""The flexible split, which every method solves in the same way."""
