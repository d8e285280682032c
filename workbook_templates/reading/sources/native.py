"""What xlwings has no word for, asked of each system's own object: COM on Windows, appscript on macOS."""

import importlib
from typing import Any

_CATEGORY_SCALE = 2


def is_struck(cells: Any) -> bool | None:
    """None where only some are."""
    mark = _get(cells.font.api, "Strikethrough", "strikethrough")
    return mark if isinstance(mark, bool) else None


def counts_from_1904(book: Any) -> bool:
    return _get(book.api, "Date1904", "date_1904") is True


def show_filtered_rows(sheet: Any) -> None:
    """xlwings clears a filter only when given its exact range, which a note beside the table hides."""
    own = sheet.api
    if _get(own, "FilterMode", "filter_mode") is True:
        (own.ShowAllData if hasattr(own, "FilterMode") else own.show_all_data)()


def make_text_axis(axis: Any) -> None:
    """Over dates, Excel would give each day a place, and each week's column a seventh of its width."""
    own = axis.api
    if hasattr(own, "CategoryType"):
        own.CategoryType = _CATEGORY_SCALE
    else:
        own.category_type.set(importlib.import_module("appscript").k.category_scale)


def _get(own: Any, on_windows: str, on_macos: str) -> object:
    try:
        return getattr(own, on_windows)
    except AttributeError:
        return getattr(own, on_macos).get()
