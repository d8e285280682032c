"""An input sheet as typed values that remember their cells."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from staffplan.workbook_templates.schema.errors import address


@dataclass
class Row:
    """`values` by field, without the blank ones; `across` by the other sheet's key.

    A row that a scenario added has no `number`.
    """

    number: int | None
    values: dict[str, Any] = field(default_factory=dict)
    across: dict[Any, Any] = field(default_factory=dict)


@dataclass
class InputTable:
    """Rows and columns are those of the table as read; `address` leads back to the sheet."""

    sheet: str
    header_row: int = 0
    columns: dict[str, int] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    across: dict[Any, int] = field(default_factory=dict)
    address: Callable[[int, int], str] = address
    key_heading: str = ""
    # By field or name across: the unit that the heading states. And the fields under another heading.
    units: dict[Any, str] = field(default_factory=dict)
    renamed: set[str] = field(default_factory=set)

    @property
    def keys(self) -> list[Any]:
        return [next(iter(row.values.values())) for row in self.rows]

    def down(self, name: object) -> list[Any]:
        """One of the columns across."""
        return [row.across.get(name, 0) for row in self.rows]

    def cell(self, index: int | None, field: str | None, key: object = None) -> str | None:
        row = self.header_row + 1 if index is None else self.rows[index].number
        if not self.columns or row is None:
            return None
        column = self.across.get(key, self.columns.get(field or "", next(iter(self.columns.values()))))
        return self.address(row, column)

    def heading_cell(self, index: int | None) -> str | None:
        """Of one of the columns across; without an index, where the first would be."""
        if not self.columns:
            return None
        return self.address(
            self.header_row,
            max(self.columns.values()) + 1 if index is None else [*self.across.values()][index],
        )
