"""The annual-hours workbook's entry in the register, and its problem built from the tables."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from staffplan.solver_core.annual_hours.model import ANNUAL_HOURS
from staffplan.solver_core.annual_hours.problem import AnnualHoursProblem, Availability, Rules, Worker
from staffplan.solver_core.weekly.problem import Task

from ..problems import InputProblem
from ..weekly.layout import A_YEAR, categories_from, holidays_from
from ..workbook_model import Tables, WorkbookModel, figures_by_key
from .example import example
from .layout import LAYOUT
from .report import RESULT_SHEETS, report


def build(tables: Tables, settings: Mapping[str, Any], problems: list[InputProblem]) -> AnnualHoursProblem:
    return AnnualHoursProblem(
        weeks=tables["Demand"].keys,
        workers=[Worker(**row.values) for row in tables["Staff"].rows],
        categories=categories_from(
            tables, figures_by_key(tables["Penalties"], tables["Efficiency"], "category", problems)
        ),
        tasks=[
            Task(demand=tables["Demand"].down(row.values["name"]), **row.values)
            for row in tables["Tasks"].rows
        ],
        holidays=holidays_from(tables),
        availability=[Availability(**row.values) for row in tables["Availability"].rows],
        rules=Rules(**{field.name: settings[field.name] for field in fields(Rules)}),
        holiday_mode=settings["holiday_mode"],
        smoothing=settings["smoothing"],
    )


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
    examples={"annual-hours": example},
    skeleton=A_YEAR,
)
