"""A workbook open in the stand-in for Excel."""

import copy
from collections import defaultdict
from datetime import datetime

import openpyxl


class ExcelError(Exception):
    """The code is an Apple event's, or COM's."""

    def __init__(self, message, code=None):
        super().__init__(message)
        if code:
            setattr(self, "errornumber" if code > -100_000 else "hresult", code)


class Document:
    """`results` holds what each formula shows, by (sheet, cell)."""

    def __init__(self, name, path):
        self.name, self.cells = name, openpyxl.load_workbook(path)
        self.results, self.charts = {}, defaultdict(list)
        self.filtering = set()  # the sheets on which a filter hides rows
        self.saved_at = None  # where it is not in a cloud
        self.active, self.structure_is_protected = None, False

    def check_structure(self):
        if self.structure_is_protected:
            raise ExcelError("The workbook is protected")


def paste_sheet(source, page, whole_sheet):
    """Pasting all cells brings their looks, sizes and links; only copying the sheet brings its set-up."""
    assert not source._charts, "a copied chart would link to the other workbook"
    page._cells.clear()
    styles = {}
    shift = page.parent.epoch - source.parent.epoch  # a date keeps its serial number
    for (row, column), original in source._cells.items():
        cell = page.cell(row, column)
        cell.value = original.value + shift if isinstance(original.value, datetime) else original.value
        cell.data_type = original.data_type
        if original.style_id not in styles:
            for look in ("font", "fill", "border", "alignment", "number_format"):
                setattr(cell, look, copy.copy(getattr(original, look)))
        cell._style = copy.copy(styles.setdefault(original.style_id, cell._style))
        cell._hyperlink = original.hyperlink
    for merged in source.merged_cells:
        page.merge_cells(str(merged))
    page.column_dimensions, page.row_dimensions = source.column_dimensions, source.row_dimensions
    if whole_sheet:
        page.freeze_panes, page.defined_names = source.freeze_panes, source.defined_names
