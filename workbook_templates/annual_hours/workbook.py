"""The annual-hours workbook's entry in the register, and its problem built from the tables."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from staffplan.solver_core import checks
from staffplan.solver_core.annual_hours.model import ANNUAL_HOURS
from staffplan.solver_core.annual_hours.problem import AnnualHoursProblem, Availability, Rules, Worker
from staffplan.solver_core.weekly.problem import Task

from ..problems import InputProblem
from ..weekly.layout import A_YEAR, categories_from, demand_for, holidays_from
from ..workbook_model import Tables, WorkbookModel
from .example import example
from .layout import LAYOUT
from .report import RESULT_SHEETS, report


def build(tables: Tables, settings: Mapping[str, Any], problems: list[InputProblem]) -> AnnualHoursProblem:
    return AnnualHoursProblem(
        weeks=tables["Demand"].keys,
        workers=[Worker(**row.values) for row in tables["Staff"].rows],
        categories=categories_from(tables, _penalties(tables, problems)),
        tasks=[
            Task(demand=demand_for(tables, row.values["name"]), **row.values) for row in tables["Tasks"].rows
        ],
        holidays=holidays_from(tables),
        availability=[Availability(**row.values) for row in tables["Availability"].rows],
        rules=Rules(**{field.name: settings[field.name] for field in fields(Rules)}),
        holiday_mode=settings["holiday_mode"],
        smoothing=settings["smoothing"],
    )


def _penalties(tables: Tables, problems: list[InputProblem]) -> dict[str, dict[str, float]]:
    table = tables["Penalties"]
    messages = {fault.index: fault.message for fault in checks.unique("", table.keys, None, "category")}
    for index, name in enumerate(table.keys):
        if message := checks.known(
            name, tables["Efficiency"].keys, "category", "List it on Efficiency or remove this row."
        ):
            messages[index] = message
    problems += [
        InputProblem(table.sheet, table.cell(index, None), message) for index, message in messages.items()
    ]
    return {name: row.across for name, row in zip(table.keys, table.rows, strict=True)}


ANNUAL_HOURS_WORKBOOK = WorkbookModel(
    model=ANNUAL_HOURS,
    title="Annual hours",
    question=(
        "How many hours should each person work in each week, and when should they take their holidays, "
        "to cover the demand with the least overtime and temporary staff?"
    ),
    layout=LAYOUT,
    result_sheets=RESULT_SHEETS,
    build=build,
    report=report,
    example=example,
    skeleton=A_YEAR,
)
