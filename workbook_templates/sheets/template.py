"""A new workbook for a model, empty or filled with its example."""

from collections.abc import Sequence
from dataclasses import replace

from staffplan.solver_core import words
from staffplan.solver_core.checks import LARGEST

from ..models.workbook_model import Example, WorkbookModel
from ..schema.declarations import SCENARIOS, SETTINGS, SETTINGS_HELP, START_HERE, Column, InputSheet, Kind
from . import look
from .description import Line, Sheet, Style, Validation

_SPARE_ROWS = 25
_SPARE_COLUMNS = 4
_LAST_ROW = 20_100
_FIRST_ROW = look.HEADER_ROW + 1
_UNIT = replace(look.SUBTITLE, italic=True, size=9, align="center")


def template(kind: WorkbookModel, example: Example) -> list[Sheet]:
    named = replace(
        SCENARIOS.columns[1],
        kind=Kind.CHOICE,
        choices=[sheet.name for sheet in (SETTINGS, *kind.layout.sheets)],
    )
    scenarios = replace(SCENARIOS, columns=[SCENARIOS.columns[0], named, *SCENARIOS.columns[2:]])
    inputs = [_input_sheet(sheet, example) for sheet in (*kind.layout.sheets, scenarios)]
    return [_start_here(kind, example), _settings(kind, example), *inputs]


def _start_here(kind: WorkbookModel, example: Example) -> Sheet:
    widths = (18, 82)
    sheet = Sheet(name=START_HERE, widths=widths, tab=look.ORANGE)
    steps = [
        f"1.  Fill in the yellow cells on the sheets below. Hover over a heading for help. {example.story}",
        "2.  Click Solve on the Staffplan tab, or save the workbook and run:  staffplan solve WORKBOOK.xlsx",
        "3.  Read Plan Summary. Change any input and solve again: the Plan "
        "sheets are replaced, yours are left alone.",
    ]
    sheet.lines += [
        Line([f"Staffplan: {kind.title.lower()}"], [look.TITLE], 26),
        look.paragraph(kind.question, widths),
    ]
    sheet.lines += [
        *look.section("Three steps", 2),
        *(look.paragraph(step.strip(), widths) for step in steps),
    ]
    if kind.layout.actuals:
        monthly = (
            "Each month: update Demand, click Actuals and enter what differed "
            "from the plan, then click Replan."
        )
        sheet.lines.append(look.paragraph(monthly, widths))
    sheet.lines += look.section("What you fill in", 2)
    explained = replace(look.TEXT, wrap=True)
    for table in (SETTINGS, *kind.layout.sheets, SCENARIOS):
        text = "Optional. " * table.optional + table.purpose
        sheet.links[len(sheet.lines), 0] = table.name, "A1"
        sheet.lines.append(
            Line([table.name, text], [look.LINK, explained], look.wrapped_height(text, widths[1]))
        )
    sheet.lines += look.section("What you get", 2)
    sheet.lines += [Line(entry, [look.TEXT, explained], 18) for entry in kind.result_sheets.items()]
    return sheet


def _settings(kind: WorkbookModel, example: Example) -> Sheet:
    widths = (32, 17, 17, 70)
    header = Line(["Setting", "Value", *SETTINGS_HELP], [look.HEADING] * 4, 20)
    lines = [*look.title_lines(SETTINGS.name, SETTINGS.purpose), header]
    sheet = Sheet(name=SETTINGS.name, widths=widths, lines=lines, frozen=(_FIRST_ROW, 0))
    sheet.notes = {(look.HEADER_ROW, place): column.help for place, column in enumerate(SETTINGS.columns)}
    given = {"Model": kind.model.name, **example.settings}
    aside = replace(look.TEXT, colour=look.GREY, size=10, wrap=True, indent=1)
    for group in kind.setting_groups:
        for index, setting in enumerate(group.settings):
            value = given.get(setting.heading, setting.default)
            shown = (
                ("yes" if value else "no") if setting.kind is Kind.YES_NO else None if value == "" else value
            )
            style = replace(
                look.INPUT, align="right", number_format="0.00%" if setting.kind is Kind.SHARE else "General"
            )
            name = look.TEXT
            note = aside
            if index == len(group.settings) - 1:
                name = replace(name, line_below=look.NAVY)
                note = replace(note, line_below=look.NAVY)
            sheet.validations += _validation(setting, (len(lines), 1, len(lines), 1))
            height = look.wrapped_height(setting.help, 1.1 * widths[3])
            lines.append(
                Line([setting.heading, shown, setting.unit, setting.help], [name, style, note, note], height)
            )
    return sheet


def _input_sheet(table: InputSheet, example: Example) -> Sheet:
    rows = example.rows.get(table.name, [])
    columns = list(table.columns)
    headings: list[object] = [column.heading for column in columns]
    heading_styles = [replace(look.HEADING, align="center")] * len(columns)
    validations = []
    if table.across:
        names = example.names_across(table.across)
        count = len(names) + _SPARE_COLUMNS
        if not table.across.by_heading:
            cells = (look.HEADER_ROW, len(columns), look.HEADER_ROW, len(columns) + count - 1)
            validations += [
                Validation(
                    cells=cells,
                    choices=_keys_of(table.across.sheet),
                    message=f"Pick a name from {table.across.sheet}.",
                )
            ]
        help = f"{table.across.described}, headed with its name. {table.across.cell.help}"
        columns += [replace(table.across.cell, help=help)] * count
        headings += [*names, *[""] * _SPARE_COLUMNS]
        heading_styles += [replace(look.INPUT, bold=True, align="center", fill="#F7E9A8", wrap=True)] * count
    styles = [_input_style(column) for column in columns]
    blank: list[object] = [None] * len(columns)
    body = [[*row, *blank[len(row) :]] for row in [*rows, *[[]] * _SPARE_ROWS]]
    title = look.title_lines(table.name + " (optional)" * table.optional, table.purpose)[:2]
    units = Line([column.unit or None for column in columns], [_UNIT] * len(columns))
    for place, column in enumerate(columns):
        validations += _validation(column, (_FIRST_ROW, place, _LAST_ROW, place))
    widths = [
        look.fitted_width([heading, column.unit, *(row[place] for row in body)], least=13)
        for place, (heading, column) in enumerate(zip(headings, columns, strict=True))
    ]
    return Sheet(
        name=table.name,
        widths=widths,
        lines=[*title, units, Line(headings, heading_styles, 20), *(Line(row, styles) for row in body)],
        frozen=(_FIRST_ROW, 1),
        landscape=sum(widths) > 130,
        notes={(look.HEADER_ROW, place): column.help for place, column in enumerate(columns)},
        validations=validations,
    )


def _input_style(column: Column) -> Style:
    if column.kind is Kind.ANY:  # as text, or Excel would turn +10% into 10%
        return replace(look.INPUT, align="center", number_format="@")
    return replace(look.INPUT, align="left" if column.kind in (Kind.NAME, Kind.TEXT) else "center")


def _keys_of(sheet: str) -> str:
    """The filled part of a sheet's first column, however long it grows."""
    first = f"'{sheet}'!$A${_FIRST_ROW + 1}"
    return f"=OFFSET({first},0,0,MAX(1,COUNTA({first}:$A${_LAST_ROW})),1)"


def _validation(column: Column, cells: tuple[int, int, int, int]) -> Sequence[Validation]:
    if column.kind in (Kind.CHOICE, Kind.YES_NO):
        choices = column.choices or ("yes", "no")
        return [
            Validation(cells=cells, choices=choices, message=f"Choose {words.listing(choices, last='or')}.")
        ]
    if column.kind in (Kind.DATE, Kind.DAY_OR_WEEK):
        return []
    if len(column.among) == 1:
        return [
            Validation(
                cells=cells,
                choices=_keys_of(column.among[0]),
                message=f"This is not on the sheet {column.among[0]} yet.",
            )
        ]
    if column.kind in (Kind.TEXT, Kind.NAME, Kind.LABEL, Kind.MARK, Kind.ANY):
        return []
    whole = column.kind is Kind.WHOLE
    least = words.number(column.least)
    span = f"of {least} or more" if column.most == LARGEST else f"from {least} to {words.number(column.most)}"
    message = f"Enter a {'whole ' * whole}number {span}." + " 3% is 0.03." * (column.kind is Kind.SHARE)
    return [Validation(cells=cells, between=(column.least, column.most), whole=whole, message=message)]
