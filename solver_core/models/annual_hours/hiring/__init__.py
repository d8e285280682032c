"""Whom to hire: a search over candidates and seasonal starts, around the search for a given staff."""
