"""From a workbook and its plan to the next one, changed cell by cell so that all else stays."""
