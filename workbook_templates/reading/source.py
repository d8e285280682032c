"""What reading needs of a workbook, be it a file or open in Excel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeAlias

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

    def cells(self, sheet: str) -> Cells: ...
