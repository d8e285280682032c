"""Input sheets that the weekly models share."""

from collections.abc import Sequence

from staffplan.solver_core.weekly.problem import Category, Holiday

from ..layout import Across, Column, InputSheet, Kind
from ..workbook_model import Example, Tables

A_YEAR = Example("", {}, {"Demand": [[week] for week in range(1, 53)]})

WORKER = Column("Worker", "name", Kind.NAME, "A name or number, different for each worker.", required=True)
CATEGORY = Column(
    "Category",
    "category",
    Kind.NAME,
    "Workers with the same skills. List each category on Efficiency.",
    required=True,
    among=["Efficiency"],
)
WHO = Column(
    "Who",
    "who",
    Kind.NAME,
    "All, a category or a worker. Of rows with the same name, the most specific counts.",
    required=True,
    among=["Efficiency", "Staff"],
)
ROLLING_WEEKS = Column(
    "Rolling weeks",
    "rolling_weeks",
    Kind.WHOLE,
    "The length of the rolling window, such as 12.",
    "weeks",
    least=1,
    most=1000,
)
ROLLING_AVERAGE = Column(
    "Rolling average",
    "rolling_average",
    Kind.HOURS,
    "The highest average over any such window, such as 44.",
    "hours a week",
    most=168,
)


def week(heading: str, field: str, help: str, required: bool = False) -> Column:
    return Column(heading, field, Kind.LABEL, help, "week", required, among=["Demand"])


def _by_task(tasks_from: str, cell: Column, part: str | None = None) -> Across:
    return Across(tasks_from, cell, by_heading=tasks_from == "Demand", part=part, noun="task")


def efficiency_sheet(tasks_from: str) -> InputSheet:
    help = "1 is full speed; at 0.9 an hour's work takes 1/0.9 hours. Blank or 0: cannot do this task."
    return InputSheet(
        "Efficiency",
        "categories",
        "Which tasks each category can do, and how fast.",
        [Column("Category", "name", Kind.NAME, "Workers with the same skills.", required=True)],
        _by_task(tasks_from, Column("Efficiency", "efficiency", Kind.SHARE, help, "1 = full speed", most=5)),
    )


def demand_sheet(tasks_from: str) -> InputSheet:
    return InputSheet(
        "Demand",
        "weeks",
        "The hours of work needed in each week, at full speed.",
        [
            Column(
                "Week",
                "week",
                Kind.LABEL,
                "Numbers, dates or text, in order. The other sheets use the same labels.",
                required=True,
            )
        ],
        _by_task(
            tasks_from,
            Column(
                "Demand",
                "demand",
                Kind.HOURS,
                "Hours of this task in this week; 0 if none.",
                "hours",
                required=True,
            ),
            part="tasks" if tasks_from == "Demand" else None,
        ),
    )


HOLIDAYS = InputSheet(
    "Holidays",
    "holidays",
    "Each holiday is a run of whole weeks somewhere within its window.",
    [
        WHO,
        Column("Holiday", "name", Kind.NAME, "A name, such as Summer.", required=True),
        Column(
            "Weeks",
            "weeks",
            Kind.WHOLE,
            "Its length. 0 takes a more general holiday away.",
            "weeks",
            True,
            most=160,
        ),
        week("Earliest", "earliest", "The first week of the window. Blank: the first of the year."),
        week(
            "Latest",
            "latest",
            "The last week of the window, by which the holiday is over. Blank: the last of the year.",
        ),
        week("Requested start", "requested_start", "The week in which the worker would like it to begin."),
    ],
    optional=True,
)


def categories_from(tables: Tables, penalties: dict[str, dict[str, float]]) -> Sequence[Category]:
    return [
        Category(row.values["name"], row.across, penalties.get(row.values["name"], {}))
        for row in tables["Efficiency"].rows
    ]


def holidays_from(tables: Tables) -> Sequence[Holiday]:
    return [Holiday(**row.values) for row in tables["Holidays"].rows]
