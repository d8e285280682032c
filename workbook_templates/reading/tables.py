"""Read declared sheets into tables. Problems are collected, never raised one by one."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from staffplan.solver_core import words
from staffplan.solver_core.weekly.problem import EVERYONE

from ..layout import Column, InputSheet, Kind
from ..problems import InputProblem, address
from .grid import Grid, heading_key, is_total
from .labels import settle_labels
from .source import Source
from .table import InputTable, Row
from .values import BadValue, as_text, dates_meant, fold, is_blank, is_number, looks_like_a_figure, parse

_REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks", "check", "average"}


class TableReader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self.tables: dict[str, InputTable] = {}
        self.problems: list[InputProblem] = []
        # False once a required sheet or column is missing, after which cross-checks would only mislead.
        self.complete = True
        # Names that were typed as numbers go back as numbers, so that the planner's lookups find them.
        self.numeric_names: dict[str, object] = {}

    def find_sheet(self, name: str) -> str | None:
        return next((sheet for sheet in self._source.sheet_names if fold(sheet) == fold(name)), None)

    def find_grid(self, sheet: InputSheet, across: Sequence[Any] = ()) -> tuple[InputTable, Grid | None]:
        """The table's place and columns. There is no grid where it is missing."""
        name = self.find_sheet(sheet.name)
        table = InputTable(name or sheet.name)
        headings = words.listing([column.heading for column in sheet.columns if column.required])
        if name is None:
            close = words.nearest(sheet.name, self._source.sheet_names)
            if not sheet.optional:
                rename = f'Rename "{close}" if that is it, or add' if close else "Add"
                self._missing(
                    table,
                    None,
                    f'The sheet "{sheet.name}" is missing. {rename} it with the headings {headings}.',
                )
            return table, None
        cells = self._source.cells(name, sheet.most_rows)
        grid = Grid.find(cells, sheet, across)
        if grid is None:
            if not sheet.optional or any(
                not is_blank(value) for row in cells.values() for value in row.values()
            ):
                first = next((address(row, column) for row in cells for column in cells[row]), "A1")
                key = sheet.columns[0].heading
                self._missing(table, first, f'No heading "{key}" was found. Head the table with {headings}.')
            return table, None
        table.header_row = grid.header_row
        for column in sheet.columns:
            if (found := self._find_column(table, grid, column.heading)) is not None:
                table.columns[column.field] = found
        spare = {c: as_text(v) for c, v in grid.headings.items() if c not in table.columns.values()}
        for column in sheet.columns:
            if column.field not in table.columns:
                self._report_missing_column(table, grid, column, spare)
        return table, grid

    def read(self, sheet: InputSheet) -> None:
        """Read a sheet. Those it refers to must have been read before."""
        names = []
        if sheet.across and sheet.across.sheet != sheet.name:
            other = self.tables[sheet.across.sheet]
            names = list(other.across) if sheet.across.by_heading else other.keys
        table, grid = self.find_grid(sheet, names)
        self.tables[sheet.name] = table
        if grid is None or sheet.columns[0].field not in table.columns:
            return
        if sheet.across and sheet.across.sheet == sheet.name:
            names = _own_headings(table, grid)
        table.across = across = self._find_across(sheet, table, grid, names)
        spellings = {column.field: self._spellings(column) for column in sheet.columns}
        for number, cells in grid.rows([*table.columns.values(), *across.values()]):
            row = Row(number)
            for column in sheet.columns:
                if (place := table.columns.get(column.field)) is not None:
                    value = self.value(
                        table.sheet, address(number, place), cells.get(place), column, spellings[column.field]
                    )
                    if value is not None:
                        row.values[column.field] = value
            for name, place in across.items():
                assert sheet.across
                amount: Any = self.value(
                    table.sheet, address(number, place), cells.get(place), sheet.across.cell
                )
                # Any usable figure will do for one that has been reported.
                if amount is not None or not sheet.across.sparse:
                    row.across[name] = 1 if isinstance(amount, float) and math.isnan(amount) else amount or 0
            table.rows.append(row)
        if sheet.columns[0].kind is Kind.LABEL and not sheet.columns[0].among:
            self.problems += settle_labels(table)

    def value(
        self,
        sheet: str,
        cell: str | None,
        raw: object,
        column: Column,
        spellings: dict[object, Any] | None = None,
    ) -> object:
        """None for a blank. A bad value is reported and gives a stand-in, so that checking can go on."""
        try:
            if is_blank(raw):
                if column.required:
                    zero = ", or 0 if there is none" if column.kind in (Kind.HOURS, Kind.NUMBER) else ""
                    raise BadValue(f"{column.heading} is blank. Fill it in{zero}.")
                return None
            value = parse(raw, column)
            if spellings is not None and column.kind in (Kind.NAME, Kind.LABEL):
                value = _as_first_spelt(value, spellings, may_add=not column.among)
            if column.kind is Kind.NAME and not column.among and is_number(raw):
                self.numeric_names[str(value)] = raw
            return value
        except BadValue as bad:
            self.problems.append(InputProblem(sheet, cell, str(bad)))
            return f"({cell})" if column.kind in (Kind.TEXT, Kind.NAME, Kind.LABEL) else math.nan

    def _spellings(self, column: Column) -> dict[object, Any]:
        spellings: dict[object, Any] = {fold(EVERYONE): EVERYONE} if column.field == "who" else {}
        for sheet in column.among:
            for key in self.tables[sheet].keys:
                spellings.setdefault(fold(key), key)
                if column.kind is Kind.LABEL and isinstance(key, str) and len(days := dates_meant(key)) == 1:
                    spellings.setdefault(fold(days.pop()), key)
        return spellings

    def _find_column(self, table: InputTable, grid: Grid, heading: str) -> int | None:
        found = grid.columns_headed(heading)
        for column in found[1:]:
            message = f'There are two columns "{as_text(heading)}". Remove or rename one.'
            self.problems.append(InputProblem(table.sheet, address(grid.header_row, column), message))
        return found[0] if found else None

    def _report_missing_column(
        self, table: InputTable, grid: Grid, column: Column, spare: Mapping[int, str]
    ) -> None:
        close = words.nearest(column.heading, spare.values(), cutoff=0.6 if column.required else 0.85)
        if close:
            cell = address(grid.header_row, next(place for place, text in spare.items() if text == close))
            self._missing(
                table, cell, f'"{close}" is not a known heading. Did you mean "{column.heading}"? Rename it.'
            )
        elif column.required:
            cell = address(grid.header_row, max(grid.headings) + 1)
            self._missing(table, cell, f'The column "{column.heading}" is missing. Add it.')

    def _find_across(
        self, sheet: InputSheet, table: InputTable, grid: Grid, names: Sequence[Any]
    ) -> dict[Any, int]:
        if sheet.across is None or not names:
            return {}
        across = {
            name: place for name in names if (place := self._find_column(table, grid, name)) is not None
        }
        missing = [name for name in names if name not in across and not str(name).startswith("(")]
        rows = [cells for _, cells in grid.rows(list(table.columns.values()))]
        known = {fold(name) for name in names}
        for place, heading in () if sheet.across.among_others else grid.headings.items():
            used = place in across.values() or place in table.columns.values() or fold(heading) in known
            if (
                not used
                and not _is_aside(heading)
                and any(looks_like_a_figure(cells.get(place)) for cells in rows)
            ):
                close = words.nearest(as_text(heading), map(as_text, missing))
                missing = [name for name in missing if as_text(name) != close]
                remedy = f'Did you mean "{close}"?' if close else 'List it there, or head the column "Note".'
                message = f'"{as_text(heading)}" is not on the sheet {sheet.across.sheet}. {remedy}'
                self.problems.append(InputProblem(table.sheet, address(grid.header_row, place), message))
        for offset, name in enumerate(missing if sheet.across.complete and rows else []):
            cell = address(grid.header_row, max(grid.headings) + 1 + offset)
            self.problems.append(
                InputProblem(table.sheet, cell, f'There is no column for "{as_text(name)}". Add one.')
            )
        return across

    def _missing(self, table: InputTable, cell: str | None, message: str) -> None:
        self.complete = False
        self.problems.append(InputProblem(table.sheet, cell, message))


def _is_aside(heading: object) -> bool:
    return is_total(heading) or heading_key(heading).split(" ")[0] in _REMARKS | {"total"}


def _own_headings(table: InputTable, grid: Grid) -> list[Any]:
    """The further columns that hold figures. One of words alone is a note."""
    rows = [cells for _, cells in grid.rows(list(table.columns.values()))]
    found: dict[str, Any] = {}
    for place, heading in grid.headings.items():
        filled = [cells[place] for cells in rows if not is_blank(cells.get(place))]
        holds_figures = not filled or any(map(looks_like_a_figure, filled))
        if place not in table.columns.values() and not _is_aside(heading) and holds_figures:
            found.setdefault(fold(heading), as_text(heading))
    return list(found.values())


def _as_first_spelt(value: object, spellings: dict[object, Any], may_add: bool) -> object:
    if may_add:
        return spellings.setdefault(fold(value), value)
    if fold(value) in spellings or not isinstance(value, str):
        return spellings.get(fold(value), value)
    meant = {spellings[fold(day)] for day in dates_meant(value) if fold(day) in spellings}
    if len(meant) > 1:
        either = words.listing(sorted(map(words.label, meant)), last="or")
        raise BadValue(f'The text "{value}" could mean {either}. Retype it as a date.')
    return meant.pop() if meant else spellings.get(fold(value).removesuffix(".0"), value)
