"""What is wrong with a workbook, and where."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class InputProblem:
    """`sheet` and `cell` are None where the problem is with the file or the sheet as a whole."""

    sheet: str | None
    cell: str | None
    message: str

    def __str__(self) -> str:
        place = "!".join(filter(None, (self.sheet, self.cell)))
        return f"{place}: {self.message}" if place else self.message


class InputError(ValueError):
    """The inputs cannot be used. `problems` holds all that were found."""

    def __init__(self, problems: Iterable[InputProblem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refusal(message: str, sheet: str | None = None) -> InputError:
    return InputError([InputProblem(sheet, None, message)])


def column_letters(column: int) -> str:
    """Columns count from 0."""
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def address(row: int, column: int) -> str:
    """Rows and columns count from 0."""
    return f"{column_letters(column)}{row + 1}"
