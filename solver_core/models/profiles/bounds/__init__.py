"""The exact model for the equal split, which proves the bound."""
