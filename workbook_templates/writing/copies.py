"""The values of sheets that were read from a file that results cannot be added to."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, time, timedelta

from .. import look
from ..reading.source import Cells, Unreadable
from ..reading.values import as_hours
from ..sheets import Line, Sheet

_DATED = replace(look.PLAIN, number_format=look.DAY)


def copied_sheets(read: Mapping[str, Cells]) -> list[Sheet]:
    sheets = []
    for name, cells in read.items():
        lines = [Line()] * (max(cells, default=-1) + 1)
        for row, filled in cells.items():
            values = [_plain(filled.get(column)) for column in range(max(filled) + 1)]
            lines[row] = Line(values, [_DATED if isinstance(value, date) else None for value in values])
        sheets.append(
            Sheet(
                name=name.strip("'")[:31],
                widths=[16] * max((len(line.values) for line in lines), default=1),
                lines=lines,
            )
        )
    return sheets


def _plain(value: object) -> object:
    if isinstance(value, time | timedelta):
        return as_hours(value)
    return None if isinstance(value, Unreadable) else str(value).upper() if isinstance(value, bool) else value
