"""The annual-hours workbook."""
