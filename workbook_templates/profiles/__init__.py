"""The profiles workbook."""
