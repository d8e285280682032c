"""Checking an old plan, and planning the periods that are left."""
