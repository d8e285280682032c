"""Result sheets that the weekly models share."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from staffplan.solver_core import words
from staffplan.solver_core.basics import Floats, Label, Mask
from staffplan.solver_core.model import Table
from staffplan.solver_core.weekly.plan import TaskPlan, runs

from .. import look
from ..sheets import Chart, Line, Series, Sheet, Style
from ..summary import CHART_HEIGHT, CHART_WIDTH

WEEKLY = "Plan Weekly"
SHARED_SHEETS = {
    "Plan Hours": "Each worker's hours in each week, as a heat map.",
    "Plan Holidays": "The first and last week of each holiday.",
    "Plan Tasks": "The hours that each category gives to each task.",
    "Plan Cover": "Demand against cover, for each week and task.",
    WEEKLY: "The figures behind the charts.",
}
CELL = Style(size=9, align="center", box="#FFFFFF")
HOLIDAY = replace(CELL, bold=True, colour="#FFFFFF", fill="#3E9B6B", number_format='0.0;-0.0;"H"')
HEAT = ("#DCEAF7", "#F4F6F8", "#FDEBC8", "#F9C784", "#EE8F5B")
_NAME_HEADINGS = ("Worker", "Holiday", "Category", "Task")
_MOST_TASK_CHARTS = 6
_WEEKS_A_PAGE = 60


@dataclass(frozen=True)
class Grid:
    """Workers down, weeks across, then the columns that `totals` formats."""

    table: Table
    weeks: Sequence[Label]
    cell_styles: Sequence[Sequence[Style]]
    legend: Sequence[tuple[str, Style]]
    totals: Sequence[str]
    week_width: float = 4.7
    wider: Mapping[int, float] = field(default_factory=dict)


def grid_sheet(
    name: str, title: str, subtitle: str, grid: Grid, numeric_names: Mapping[str, object]
) -> Sheet:
    rows, weeks = look.as_typed(grid.table, [0], numeric_names), len(grid.weeks)
    longest = max(map(look.text_width, grid.weeks))
    rotated = longest > grid.week_width - 1
    week_heading = look.label_style(
        grid.weeks, replace(look.HEADING, align="center", size=9, wrap=False, rotated=rotated), "d mmm yy"
    )
    total_heading = replace(look.HEADING, align="right", size=9)
    header = Line(
        grid.table.columns,
        [look.HEADING, *[week_heading] * weeks, *[total_heading] * len(grid.totals)],
        max(27, min(5.5 * longest * rotated, 130)),
    )
    totals = [replace(look.figure(number_format), size=9) for number_format in grid.totals]
    name_style = replace(look.TEXT, size=10)
    body = [
        Line(row, [name_style, *styles, *totals]) for row, styles in zip(rows, grid.cell_styles, strict=True)
    ]
    total_widths = [
        look.fitted_width([row[1 + weeks + index] for row in rows]) for index in range(len(totals))
    ]
    return Sheet(
        name=name,
        widths=[
            look.fitted_width([row[0] for row in rows], least=10),
            *(max(grid.week_width, grid.wider.get(week, 0)) for week in range(weeks)),
            *total_widths,
        ],
        lines=[*look.title_lines(title, subtitle)[:2], _legend(grid.legend, grid.week_width), header, *body],
        tab=look.BLUE,
        is_result=True,
        frozen=(look.HEADER_ROW + 1, 1),
        landscape=True,
        pages_wide=math.ceil((weeks * grid.week_width + sum(total_widths)) / (_WEEKS_A_PAGE * 2.7)),
    )


def _legend(entries: Sequence[tuple[str, Style]], column_width: float) -> Line:
    values: list[object] = ["Legend"]
    styles: list[Style | None] = [look.SUBTITLE]
    spans = {}
    for text, style in entries:
        span = math.ceil((0.85 * look.text_width(text) + 1) / column_width)
        if span > 1:
            spans[len(values)] = len(values) + span - 1
        values += [text] + [None] * (span - 1)
        styles += [replace(style, number_format="General")] + [None] * (span - 1)
    return Line(values, styles, 17, spans)


def heat_map(
    table: Table,
    weeks: Sequence[Label],
    hours: Floats,
    on_holiday: Mask,
    steps: Sequence[float],
    totals: Sequence[str],
    name_band: Callable[[int, str], str] = lambda _, text: text,
) -> Grid:
    """`steps` are the highest hours of each band but the last."""
    fills = (
        [HEAT[round(band * (len(HEAT) - 1) / len(steps))] for band in range(len(steps) + 1)]
        if steps
        else [HEAT[1]]
    )
    palette = [*(replace(CELL, fill=fill, number_format="0.0") for fill in fills), HOLIDAY]
    bands = np.where(on_holiday, len(fills), np.searchsorted(steps, hours - 1e-4))
    edges = [words.number(step) for step in steps]
    names = [f"up to {edge} h" for edge in edges] + [f"over {edges[-1]} h" if edges else "at work"]
    legend = [
        ("H: holiday", HOLIDAY),
        *((name_band(band, text), palette[band]) for band, text in enumerate(names)),
    ]
    return Grid(table, weeks, [[palette[band] for band in row] for row in bands.tolist()], legend, totals)


def list_sheets(
    tables: Mapping[str, Table], weeks: Sequence[Label], numeric_names: Mapping[str, object]
) -> list[Sheet]:
    week, hours = look.label_style(weeks), look.figure(look.HOURS)

    def sheet(name: str, subtitle: str, styles: list[Style]) -> Sheet:
        names = [column for column, heading in enumerate(tables[name].columns) if heading in _NAME_HEADINGS]
        rows = look.as_typed(tables[name], names, numeric_names)
        return look.table_sheet(
            name, name.removeprefix("Plan "), subtitle, tables[name].columns, rows, styles
        )

    cover = sheet(
        "Plan Cover",
        "In hours at full speed: staff hours are weighted by their efficiency.",
        [week, look.TEXT, hours, hours, hours],
    )
    short = [week, look.TEXT, hours, hours, replace(hours, fill=look.CAUTION)]
    for line, row in zip(cover.lines[look.HEADER_ROW + 1 :], tables["Plan Cover"].rows, strict=True):
        if row[-1]:
            line.styles = short
    return [
        sheet(
            "Plan Holidays",
            "From the first week to the last, both included.",
            [look.TEXT, look.TEXT, week, week],
        ),
        sheet(
            "Plan Tasks",
            "Hours worked, including any beyond the demand.",
            [week, look.TEXT, look.TEXT, hours],
        ),
        cover,
    ]


def cover_charts(plan: TaskPlan, on_holiday: Mask, shortfall_name: str) -> tuple[Sheet, list[Chart]]:
    """A chart of all the work and one of each large task, and the sheet of their figures."""
    figures = np.stack([plan.staff_output, plan.shortfall, plan.required], axis=2)
    largest = np.argsort(-plan.required.sum(axis=0), kind="stable")[:_MOST_TASK_CHARTS]
    blocks = [("", figures.sum(axis=1))]
    blocks += [(plan.tasks[task].name, figures[:, task]) for task in sorted(largest) if len(plan.tasks) > 1]
    parts = ("Staff", shortfall_name, "Required")
    headings = [
        "Week",
        "On holiday",
        *(f"{name}: {part.lower()}" if name else part for name, _ in blocks for part in parts),
    ]
    values = np.column_stack([on_holiday.sum(axis=0), *(block for _, block in blocks)]).round(6).tolist()
    week = look.label_style(plan.weeks)
    styles = [week, look.figure(look.WHOLE), *[look.figure(look.HOURS)] * (3 * len(blocks))]
    rows = [[label, *row] for label, row in zip(plan.weeks, values, strict=True)]
    sheet = look.table_sheet(
        WEEKLY,
        "Week by week",
        "The figures behind the charts, in hours at full speed.",
        headings,
        rows,
        styles,
    )
    sheet.landscape, sheet.filtered, sheet.widths = True, None, [min(width, 15) for width in sheet.widths]
    sheet.lines[look.HEADER_ROW].height = max(look.wrapped_height(heading, 13) for heading in headings)
    charts = [
        Chart(
            title=f"{name or 'All tasks'}: demand and cover",
            source=WEEKLY,
            header_row=look.HEADER_ROW,
            points=len(rows),
            first_column=2 + 3 * index,
            series=[Series("column", look.BLUE), Series("column", look.ORANGE), Series("line", look.NAVY)],
            value_title="Hours a week",
            label_format=week.number_format.replace(look.DAY, "d mmm"),
            row=0,
            width=CHART_WIDTH,
            height=CHART_HEIGHT,
        )
        for index, (name, _) in enumerate(blocks)
    ]
    return sheet, charts


def scope(workers: int, plan: TaskPlan) -> str:
    span = f"{words.label(plan.weeks[0])} to {words.label(plan.weeks[-1])}"
    return (
        f"{words.count(workers, 'worker')}, {words.count(len(plan.tasks), 'task')}, "
        f"{words.count(len(plan.weeks), 'week')} ({span})"
    )


def week_runs(weeks: Sequence[Label], chosen: Mask) -> str:
    """Such as "weeks 3, 14 to 19 and 50"."""
    spans = [" to ".join(dict.fromkeys(words.label(weeks[end]) for end in run)) for run in runs(chosen)]
    return f"week{'s' * int(chosen.sum() > 1)} {words.listing(spans, most=5)}"
