"""Descriptions of finished sheets, free of any library."""
