"""An input sheet as typed values that remember their cells."""

from dataclasses import dataclass, field
from typing import Any

from ..problems import address


@dataclass
class Row:
    """`values` by field, without the blank ones; `across` by the other sheet's key."""

    number: int
    values: dict[str, Any] = field(default_factory=dict)
    across: dict[Any, Any] = field(default_factory=dict)


@dataclass
class InputTable:
    sheet: str
    header_row: int = 0
    columns: dict[str, int] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    across: dict[Any, int] = field(default_factory=dict)

    @property
    def keys(self) -> list[Any]:
        return [next(iter(row.values.values())) for row in self.rows]

    def down(self, name: object) -> list[Any]:
        """One of the columns across."""
        return [row.across.get(name, 0) for row in self.rows]

    def cell(self, index: int | None, field: str | None, key: object = None) -> str | None:
        if not self.columns:
            return None
        column = self.across.get(key, self.columns.get(field or "", next(iter(self.columns.values()))))
        return address(self.header_row + 1 if index is None else self.rows[index].number, column)

    def heading_cell(self, index: int | None) -> str | None:
        """Of one of the columns across; without an index, where the first would be."""
        if not self.columns:
            return None
        return address(
            self.header_row,
            max(self.columns.values()) + 1 if index is None else [*self.across.values()][index],
        )
