"""The week-types workbook."""
