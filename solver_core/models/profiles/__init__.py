"""Qualification profiles (Drexl and Mundschenk 2007)."""
