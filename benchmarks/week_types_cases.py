"""Week-types problems after the example of Sureshkumar and Pillai (2012), section 4."""

from dataclasses import astuple
from pathlib import Path

import numpy as np

from staffplan import Category, Holiday, StaffMember, Task, WeekType, WeekTypesProblem

from .annual_hours_cases import demand_shape
from .sheets import weekly_sheets, write_sheets

CATEGORIES = [
    Category("A", {"Task 1": 1, "Task 2": 0.9, "Task 3": 0.8}),
    Category("B", {"Task 2": 1, "Task 3": 0.9}),
    Category("C", {"Task 2": 0.5, "Task 3": 1}),
]
_MENU = (("Short", 25, 15), ("Normal", 35, 21), ("Long", 50, 10))


def paper_case(
    size: int, swing: float = 0.15, spike: float = 1.7, load: float = 1.0, varied: bool = False
) -> WeekTypesProblem:
    """`spike` multiplies week 27.

    With `varied`, hours and counts differ by worker and holidays have windows.
    """
    rng = np.random.default_rng(size)
    workers = [StaffMember(f"W{index + 1:04}", "ABC"[index % 3]) for index in range(size)]
    types = [WeekType("All", *row) for row in _MENU]
    holidays = [
        Holiday(w.name, "Agreed", 2, 2 * (i % 12) + 1, 2 * (i % 12) + 2) for i, w in enumerate(workers)
    ]
    if varied:
        holidays = [Holiday("All", "Summer", 3, 28, 40)]
        types = [
            WeekType(worker.name, name, hours - int(rng.integers(0, 8)) / 2, weeks + int(rng.integers(-2, 2)))
            for worker in workers
            for name, hours, weeks in _MENU
        ]
    yearly = sum(row.hours * row.weeks for row in types) * (1 if varied else size)
    tasks = []
    for index in range(3):
        shares = np.array(demand_shape(1, 18, swing, rng)) * np.where(np.arange(1, 53) == 27, spike, 1)
        total = load * yearly * len(workers[index::3]) / size
        tasks.append(Task(f"Task {index + 1}", (total * shares / shares.sum()).round(1).tolist()))
    return WeekTypesProblem(
        weeks=range(1, 53),
        workers=workers,
        categories=CATEGORIES,
        tasks=tasks,
        week_types=types,
        spikes=[27],
        holidays=holidays,
        rolling_weeks=12,
        rolling_average=44,
        double_week_limit=60,
    )


def write_workbook(problem: WeekTypesProblem, path: Path) -> Path:
    rules = [
        [name.replace("_", " "), getattr(problem, name)]
        for name in ("rolling_weeks", "rolling_average", "double_week_limit")
    ]
    return write_sheets(
        path,
        {
            "Settings": [["Setting", "Value"], ["Model", "week-types"], *rules],
            "Staff": [["Worker", "Category"], *map(astuple, problem.workers)],
            "Week types": [["Who", "Week type", "Hours", "Weeks"], *map(astuple, problem.week_types)],
            "Spikes": [["Week"], *([week] for week in problem.spikes)],
            **weekly_sheets(problem),
        },
    )
