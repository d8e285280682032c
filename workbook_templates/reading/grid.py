"""Find a table on a sheet: its header by name, and its rows among the notes and totals."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from ..layout import InputSheet
from .source import Cells
from .values import fold, is_blank

_HEADER_WITHIN = 200  # filled rows
_TOTALS = {"total", "totals", "sum", "grand total", "subtotal", "summe", "gesamt", "totaal", "totale"}
_TOTALS |= {f"total {noun}" for noun in ("hours", "units", "demand", "cost", "staff", "year", "workload")}
_WORDS_IN_A_NOTE = 4


def heading_key(value: object) -> str:
    """A heading without a unit in brackets, a colon or an asterisk."""
    return re.sub(r"\s*([(\[].*[)\]]|[:*])$", "", fold(value)).replace("_", " ")


def is_total(value: object) -> bool:
    return isinstance(value, str) and heading_key(value) in _TOTALS


@dataclass(frozen=True)
class Grid:
    cells: Cells
    header_row: int
    headings: Mapping[int, object]

    @classmethod
    def find(cls, cells: Cells, sheet: InputSheet, across: Sequence[str] = ()) -> "Grid | None":
        """The row that holds the key's heading and the most other known ones."""
        key = heading_key(sheet.columns[0].heading)
        known = {heading_key(name) for name in [*(column.heading for column in sheet.columns), *across]}
        best: tuple[int, Grid] | None = None
        for row in islice(cells, _HEADER_WITHIN):
            headings = {column: value for column, value in cells[row].items() if not is_blank(value)}
            if key not in map(heading_key, headings.values()):
                continue
            # Headings merged over two rows leave some in the first and some in the second.
            below = {
                c: v
                for c, v in cells.get(row + 1, {}).items()
                if isinstance(v, str) and heading_key(v) in known
            }
            key_column = next(column for column, value in headings.items() if heading_key(value) == key)
            if below and is_blank(cells[row + 1].get(key_column)):
                headings, row = headings | below, row + 1
            score = len(known & set(map(heading_key, headings.values())))
            # A title or a unit above the heading may be the same word.
            if best is None or score > best[0] or (score == best[0] == 1 and row <= best[1].header_row + 3):
                best = score, cls(cells, row, headings)
        return best and best[1]

    def columns_headed(self, heading: str) -> list[int]:
        exact = [column for column, value in self.headings.items() if fold(value) == fold(heading)]
        return exact or [
            column for column, value in self.headings.items() if heading_key(value) == fold(heading)
        ]

    def rows(self, columns: Sequence[int]) -> Iterator[tuple[int, Mapping[int, object]]]:
        """The rows with something in these columns, the first of which is the key."""
        previous = self.header_row
        for row, cells in self.cells.items():
            filled = [column for column in columns if not is_blank(cells.get(column))]
            if row <= self.header_row or not filled:
                continue
            key = cells.get(columns[0])
            is_note = filled == columns[:1] and row > previous + 1 and _reads_like_a_note(key)
            repeats_the_header = (
                all(fold(cells[column]) == fold(self.headings[column]) for column in filled)
                and len(filled) > 1
            )
            is_units = row == self.header_row + 1 and _reads_like_units(
                key, [cells[column] for column in filled]
            )
            if not (
                is_note
                or is_units
                or repeats_the_header
                or is_total(key)
                or (is_blank(key) and any(map(is_total, cells.values())))
            ):
                previous = row
                yield row, cells


def _reads_like_units(key: object, values: Sequence[object]) -> bool:
    """No name, no figure, and at least one unit or dash."""
    nameless = is_blank(key) or bool(re.fullmatch(r"\W+|[(\[].*[)\]]", fold(key)))
    wordy = all(isinstance(value, str) and not re.search(r"\d", value) for value in values)
    return (
        nameless
        and wordy
        and any(re.fullmatch(r"\W+|[(\[].*[)\]]|h|hours?|weeks?|units?", fold(value)) for value in values)
    )


def _reads_like_a_note(value: object) -> bool:
    return isinstance(value, str) and (
        len(value.split()) >= _WORDS_IN_A_NOTE or bool(re.match(r"\w+: ", value))
    )
