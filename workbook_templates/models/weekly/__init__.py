"""Sheets and reports that the weekly models share."""
