"""The cells of a workbook that is open in Excel, through xlwings, read in blocks."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import Any

from openpyxl.styles.numbers import is_date_format

from ..layout import FORMAT_NAME, RESULT_NAME
from .source import Cells, Unreadable, gather

# A stray format can stretch the used range to the sheet's edge, so reading ends at the first empty block.
_CELLS_AT_ONCE = 1_000_000
_BLOCK = 2000, 64
_WINDOWS_ERRORS = {
    -2146826288: "#NULL!",
    -2146826281: "#DIV/0!",
    -2146826273: "#VALUE!",
    -2146826265: "#REF!",
    -2146826259: "#NAME?",
    -2146826252: "#NUM!",
    -2146826246: "#N/A",
}
_DAY_ZERO = datetime(1899, 12, 30)

Place = tuple[int, int]


class LiveSource:
    def __init__(self, book: Any) -> None:
        self._book, self.is_native = book, True
        self.sheet_names: list[str] = book.sheet_names
        self._read: dict[str, dict[Place, object]] = {}

    @cached_property
    def result_sheets(self) -> list[str]:
        named_so = [name for name in self.sheet_names if name.lower().startswith("plan")]
        return [name for name in named_so if _is_marked(self._book.sheets[name].names, name)]

    @property
    def format_stamp(self) -> str | None:
        names = self._book.names
        return str(names[FORMAT_NAME].refers_to) if FORMAT_NAME in names else None

    def cells(self, sheet: str, most_rows: int) -> Cells:
        page = self._book.sheets[sheet]
        self._read[sheet] = _values(page)
        values = dict(self._read[sheet])
        numbers = [place for place, value in values.items() if isinstance(value, float) and 0 < value < 1e5]
        for place in _shown_as_times(page, numbers):
            values[place] = timedelta(seconds=round(86_400 * float(values[place])))  # type: ignore[arg-type]
        return gather(((*place, value) for place, value in sorted(values.items())), sheet, most_rows)

    def has_changed(self) -> bool:
        """Whether a sheet has been edited since it was read. On macOS, Excel stays usable during a solve."""
        return any(_values(self._book.sheets[sheet]) != values for sheet, values in self._read.items())


def _is_marked(names: Any, sheet: str) -> bool:
    # Asking is one call. Listing is the fallback, in case Excel spells the sheet's name otherwise.
    return f"'{sheet}'!{RESULT_NAME}" in names or any(n.name.endswith(f"!{RESULT_NAME}") for n in names)


def _values(sheet: Any) -> dict[Place, object]:
    used = sheet.used_range
    top, left, (height, width) = used.row - 1, used.column - 1, used.shape
    rows, columns = (height, width) if height * width <= _CELLS_AT_ONCE else _BLOCK
    values: dict[Place, object] = {}
    for first_row in range(top, top + height, rows):
        before_the_band = len(values)
        for first_column in range(left, left + width, columns):
            before = len(values)
            last = (
                min(first_row + rows, top + height),
                min(first_column + columns, left + width),
            )
            values.update(_block(sheet, (first_row, first_column), last))
            if len(values) == before:
                break
        if len(values) == before_the_band:
            break
    return values


def _block(sheet: Any, first: Place, end: Place) -> Iterator[tuple[Place, object]]:
    # Raw, since xlwings turns errors into blanks; two by two at least, since less comes in other shapes.
    top, left = (max(0, min(start, stop - 2)) for start, stop in zip(first, end, strict=True))
    block = sheet.range((top + 1, left + 1), (max(end[0], 2), max(end[1], 2))).raw_value
    for row, values in enumerate(block, top):
        for column, value in enumerate(values, left):
            if value is not None and value != "":
                yield (row, column), _cell(value)


def _cell(value: object) -> object:
    if isinstance(value, datetime):
        moment = datetime(*value.timetuple()[:6])
        return moment - _DAY_ZERO if moment.year < 1904 else moment
    if isinstance(value, Decimal):
        return float(value)
    if isinstance(value, str | float | bool) or (isinstance(value, int) and value > -2_000_000_000):
        return value
    return Unreadable.error(_WINDOWS_ERRORS.get(value) if isinstance(value, int) else None)


def _shown_as_times(sheet: Any, places: list[Place]) -> list[Place]:
    """Excel hands over 37:30 as 1.5625, and only the format tells. Mixed formats are halved until alike."""
    if not places:
        return []
    rows, columns = zip(*places, strict=True)
    code = sheet.range((min(rows) + 1, min(columns) + 1), (max(rows) + 1, max(columns) + 1)).number_format
    if isinstance(code, str) or len(places) == 1:
        return places if isinstance(code, str) and is_date_format(code) else []
    axis, along = (1, columns) if min(columns) < max(columns) else (0, rows)
    middle = (min(along) + max(along)) // 2
    halves = [p for p in places if p[axis] <= middle], [p for p in places if p[axis] > middle]
    return [place for half in halves for place in _shown_as_times(sheet, half)]
