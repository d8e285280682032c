"""Scenarios: the workbook's inputs, each time with a few changes."""

import copy
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from staffplan.solver_core import words
from staffplan.solver_core.weekly.problem import EVERYONE

from .inputs import assemble
from .layout import SCENARIOS, SETTINGS, Column, InputSheet, Kind
from .problems import InputError, InputProblem
from .reading.table import InputTable, Row
from .reading.values import BadValue, as_number, as_text, fold, parse
from .workbook_model import Inputs

BASE, MOST_SCENARIOS = "Base", 200
_FACTOR = re.compile(r"[x×*] ?([\d.,]+ ?%?)")
_FIGURES = (Kind.NUMBER, Kind.WHOLE, Kind.HOURS, Kind.SHARE)


@dataclass(frozen=True)
class Scenario:
    """Without `inputs`, the changes make no sound problem, for the `reason`."""

    name: str
    inputs: Inputs | None
    reason: str = ""


class _Unknown(BadValue):
    """A row of Scenarios that names nothing; `field` is the column at fault."""

    def __init__(self, field: str, noun: str, name: object, known: list[str]) -> None:
        remedy = words.suggestion(as_text(name), known, f"Choose {words.listing(known, most=8, last='or')}.")
        super().__init__(f'There is no {noun} "{as_text(name)}". {remedy}')
        self.field = field


def read_scenarios(base: Inputs) -> list[Scenario]:
    """The base first. Raises InputError for every row that cannot be applied."""
    reader = base.reader
    reader.read(SCENARIOS)
    table, rows = reader.tables[SCENARIOS.name], dict[str, list[int]]()
    for index, name in enumerate(table.keys):
        rows.setdefault(name, []).append(index)
        if fold(name) == fold(BASE) or len(rows) > MOST_SCENARIOS:
            message = (
                f'"{BASE}" is the workbook as it stands. Choose another name.'
                if len(rows) <= MOST_SCENARIOS
                else f"There are more than {MOST_SCENARIOS} scenarios. Remove some."
            )
            reader.problems.append(InputProblem(table.sheet, table.cell(index, None), message))
    if not rows and not reader.problems:
        message = (
            "There is no scenario. On the sheet Scenarios, add rows under the headings "
            "Scenario, Sheet, Row, Column and Value."
        )
        reader.problems.append(InputProblem(table.sheet, table.cell(None, None), message))
    scenarios = [] if reader.problems else [_scenario(base, name, table, own) for name, own in rows.items()]
    if reader.problems:
        raise InputError(reader.problems)
    return [Scenario(BASE, base), *scenarios]


def _scenario(base: Inputs, name: str, table: InputTable, rows: list[int]) -> Scenario:
    tables = {sheet.name: copy.deepcopy(base.tables[sheet.name]) for sheet in base.kind.layout.sheets}
    changed = replace(base, tables=tables, settings=copy.deepcopy(base.settings))
    for index in rows:
        try:
            _apply(changed, table.rows[index].values)
        except BadValue as bad:
            base.reader.problems.append(
                InputProblem(table.sheet, table.cell(index, getattr(bad, "field", "value")), str(bad))
            )
    try:
        return Scenario(name, assemble(changed, []))
    except InputError as error:
        return Scenario(name, None, str(error.problems[0]))


def _apply(inputs: Inputs, change: dict[str, Any]) -> None:
    sheets = {fold(sheet.name): sheet for sheet in (SETTINGS, *inputs.kind.layout.sheets)}
    if (sheet := sheets.get(fold(change["sheet"]))) is None:
        raise _Unknown("sheet", "input sheet", change["sheet"], [sheet.name for sheet in sheets.values()])
    if sheet is SETTINGS:
        settings = {
            fold(s.heading): s
            for group in inputs.kind.setting_groups
            for s in group.settings
            if s.field != "model"
        }
        if (setting := settings.get(fold(change["row"]))) is None:
            raise _Unknown(
                "row", "setting", change["row"], [setting.heading for setting in settings.values()]
            )
        value = _new_value(inputs, inputs.settings.values[setting.field], change.get("value"), setting)
        inputs.settings.values[setting.field] = setting.default if value is None else value
        return
    table = inputs.tables[sheet.name]
    rows = [
        row
        for row, key in zip(table.rows, table.keys, strict=True)
        if fold(change["row"]) in (fold(key), fold(EVERYONE))
    ]
    if not rows:
        raise _Unknown(
            "row", f"row on {sheet.name} for", change["row"], [EVERYONE, *map(as_text, table.keys)]
        )
    for row in rows:
        for cells, key, column in _cells(sheet, table, row, change.get("column")):
            if (
                value := _new_value(inputs, cells.get(key), change.get("value"), column)
            ) is None and cells is row.values:
                cells.pop(key, None)
            else:
                cells[key] = value or (0 if cells is row.across else value)


def _cells(
    sheet: InputSheet, table: InputTable, row: Row, heading: object
) -> Iterator[tuple[dict[Any, Any], Any, Column]]:
    """Without a heading: the columns across if there are any, or else all that hold figures."""
    fixed = [(column.heading, row.values, column.field, column) for column in sheet.columns[1:]]
    across = [(as_text(name), row.across, name, sheet.across.cell) for name in table.across if sheet.across]
    named = [entry for entry in fixed + across if fold(entry[0]) == fold(heading)]
    chosen = (
        named if heading is not None else across or [entry for entry in fixed if entry[3].kind in _FIGURES]
    )
    if not chosen:
        raise _Unknown(
            "column",
            f"column on {sheet.name} for",
            heading or "figures",
            [entry[0] for entry in fixed + across] or ["another sheet"],
        )
    return (entry[1:] for entry in chosen)


def _new_value(inputs: Inputs, old: Any, written: object, column: Column) -> Any:
    if written is None:
        if column.required:
            raise BadValue(f"{column.heading} cannot be blank. Enter a value.")
        return None
    if column.kind in _FIGURES and isinstance(written, str) and (factor := _FACTOR.fullmatch(fold(written))):
        plain = re.fullmatch(r"\d+[.,]\d+", factor[1])  # no factor is in the thousands, so 1.025 is plain
        product = (
            None
            if old is None
            else old * (float(factor[1].replace(",", ".")) if plain else as_number(factor[1], Kind.SHARE))
        )
        return product and parse(
            int(product + 0.5) if column.kind is Kind.WHOLE else round(product, 9), column
        )
    value = parse(written, column)
    return next(
        (key for sheet in column.among for key in inputs.tables[sheet].keys if fold(key) == fold(value)),
        value,
    )
