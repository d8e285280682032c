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


def ordinary_case(seed: int) -> WeekTypesProblem:
    """A workplace of 8 to 60 people, some part-time, with a season and up to two rushes."""
    rng = np.random.default_rng(seed)
    size = round(8 * (60 / 8) ** rng.random())
    workers = [StaffMember(f"W{index + 1:02}", "ABC"[index % 3]) for index in range(size)]
    full_time = [(25, 35, 50), (30, 37.5, 45), (28, 36, 44)][rng.integers(3)]
    menu = [(name, hours, weeks) for (name, _, weeks), hours in zip(_MENU, full_time, strict=True)]
    part_time = [worker for worker in workers if rng.random() < 0.15]
    types = [WeekType("All", *row) for row in menu]
    types += [WeekType(w.name, name, hours - 10, weeks) for w in part_time for name, hours, weeks in menu]
    holidays = [Holiday("All", "Summer", int(rng.integers(2, 4)), 24, 38)]
    if rng.random() < 0.5:
        firsts = rng.integers(1, 52, size).tolist()
        holidays = [Holiday(w.name, "Agreed", 2, at, at + 1) for w, at in zip(workers, firsts, strict=True)]
    spikes = sorted(rng.choice(np.arange(10, 51), rng.integers(3), replace=False).tolist())
    rush = np.where(np.isin(np.arange(1, 53), spikes), rng.uniform(1.15, 1.5), 1)
    yearly = size * sum(hours * weeks for _, hours, weeks in menu)
    yearly -= len(part_time) * 10 * sum(weeks for _, _, weeks in menu)
    load = rng.uniform(0.97, 1.06)
    peak_week = int(rng.integers(10, 45))
    tasks = []
    for index in range(3):
        shares = rush * demand_shape(1, peak_week, rng.uniform(0.1, 0.3), rng)
        demand = load * yearly / 3 * shares / shares.sum()
        tasks.append(Task(f"Task {index + 1}", demand.round(1).tolist()))
    return WeekTypesProblem(
        weeks=range(1, 53),
        workers=workers,
        categories=CATEGORIES,
        tasks=tasks,
        week_types=types,
        spikes=spikes,
        holidays=holidays,
        rolling_weeks=12,
        rolling_average=float(rng.choice([42, 44])),
        double_week_limit=full_time[0] + full_time[1],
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
