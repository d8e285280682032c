"""The contracts workbook."""
