"""What reading needs of a workbook, be it a file or open in Excel."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias

from ..problems import InputError, InputProblem, address, refusal

MOST_BYTES, MOST_CELLS = 500_000_000, 4_000_000
# Titles, notes and totals, on top of a table's own rows.
_SPARE_ROWS = 500

Cell: TypeAlias = tuple[int, int, object]
Cells: TypeAlias = Mapping[int, Mapping[int, object]]
"""The cells that hold something, by row and then by column, both from 0 and in order."""


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds no value, though it is not blank."""

    message: str

    @classmethod
    def error(cls, code: str | None) -> "Unreadable":
        return cls(
            f"This cell shows {f'the error {code}' if code else 'an error'}. "
            "Mend its formula or type the value."
        )


UNCALCULATED = Unreadable(
    "This formula has no calculated value. Open the workbook in Excel and save it, or type the value."
)


class Source(Protocol):
    @property
    def sheet_names(self) -> Sequence[str]: ...

    @property
    def result_sheets(self) -> Sequence[str]:
        """The sheets that an earlier solve wrote."""

    @property
    def format_stamp(self) -> str | None: ...

    def cells(self, sheet: str, most_rows: int) -> Cells: ...


class Budget:
    """The bytes that may still be unpacked."""

    def __init__(self) -> None:
        self._left = MOST_BYTES

    def spend(self, size: int, sheet: str | None) -> None:
        self._left -= size
        if self._left < 0:
            raise refusal("The input sheets unpack to more than 500 MB. Move other data off them.", sheet)


def gather(cells: Iterable[Cell], sheet: str, most_rows: int) -> dict[int, dict[int, object]]:
    """Stops as soon as the sheet is beyond the limits."""
    rows: dict[int, dict[int, object]] = {}
    for count, (row, column, value) in enumerate(cells):
        rows.setdefault(row, {})[column] = value
        if len(rows) > most_rows + _SPARE_ROWS or count > min(
            MOST_CELLS, 250 * (most_rows + _SPARE_ROWS) + 100_000
        ):
            size = f"{most_rows:,} rows" if len(rows) > most_rows else f"{count - 1:,} cells"
            message = (
                f"This sheet has more than the {size} that a plan can hold. Split "
                "the plan, or move other data off it."
            )
            raise InputError([InputProblem(sheet, address(row, column), message)])
    return dict(sorted(rows.items()))
