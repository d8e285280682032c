"""The Settings sheet, with what was set for this run laid over it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from staffplan.solver_core import words

from ..layout import SETTINGS, Column
from ..problems import InputProblem, address
from .grid import heading_key
from .tables import TableReader
from .values import as_text, is_blank


@dataclass(frozen=True)
class Entry:
    name: str
    raw: object
    name_cell: str | None = None
    cell: str | None = None


@dataclass
class Settings:
    """`values` and `cells` by field."""

    sheet: str
    values: dict[str, Any] = field(default_factory=dict)
    cells: dict[str, str | None] = field(default_factory=dict)


class SettingsReader:
    def __init__(self, reader: TableReader, overrides: Mapping[str, object]) -> None:
        self._reader = reader
        table, grid = reader.find_grid(SETTINGS)
        self.sheet = table.sheet
        self._entries: dict[str, Entry] = {}
        if grid is not None and len(table.columns) == len(SETTINGS.columns):
            name_column, value_column = table.columns.values()
            for row, cells in grid.rows([name_column, value_column]):
                name = "" if is_blank(cells.get(name_column)) else as_text(cells[name_column])
                entry = Entry(
                    name, cells.get(value_column), address(row, name_column), address(row, value_column)
                )
                if not name:
                    self._report(
                        entry.name_cell,
                        "This value has no setting beside it. Name the setting or clear the value.",
                    )
                elif self._entries.setdefault(heading_key(name), entry) is not entry:
                    self._report(entry.name_cell, f'The setting "{name}" is listed twice. Remove one.')
        self._entries |= {heading_key(name): Entry(name, value) for name, value in overrides.items()}

    def read(self, columns: Sequence[Column]) -> Settings:
        settings = Settings(self.sheet)
        for column in columns:
            entry = self._entries.get(heading_key(column.heading), Entry(column.heading, None))
            reported = len(self._reader.problems)
            value = self._reader.value(self.sheet, entry.cell, entry.raw, column)
            if len(self._reader.problems) > reported and entry.cell is None and not is_blank(entry.raw):
                self._report(
                    None, f"{column.heading}, as set for this run: {self._reader.problems.pop().message}"
                )
            usable = value is not None and len(self._reader.problems) == reported
            settings.values[column.field] = value if usable else column.default
            settings.cells[column.field] = entry.cell
        return settings

    def report_unknown(self, columns: Sequence[Column]) -> None:
        names = [column.heading for column in columns]
        for key, entry in self._entries.items():
            # A name without a value is a section heading or a note.
            if key not in map(heading_key, names) and not (is_blank(entry.raw) and entry.cell):
                remedy = words.suggestion(entry.name, names, "Correct it or remove it.")
                self._report(entry.name_cell, f'There is no setting "{entry.name}". {remedy}')

    def _report(self, cell: str | None, message: str) -> None:
        self._reader.problems.append(InputProblem(self.sheet, cell, message))
