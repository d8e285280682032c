"""Annual-hours problems after the experiment of Lusa, Corominas and Pastor (2008), section 3."""

from collections.abc import Sequence
from dataclasses import astuple, fields, replace
from pathlib import Path

import numpy as np

from staffplan import AnnualHoursProblem, Category, Holiday, Rules, Task, Worker

from .sheets import weekly_sheets, write_sheets

RULES = Rules(
    overtime_share_1=0.03,
    overtime_share_2=0.03,
    rolling_weeks=12,
    rolling_average=44,
    hard_block_weeks=8,
    hard_block_average=45,
    rest_weeks=2,
    rest_week_hours=30,
    strong_week_hours=44,
    max_strong_weeks=15,
    weak_week_hours=30,
    min_weak_weeks=12,
)
CATEGORIES = [
    Category("A", {"Task 1": 1, "Task 2": 0.9}, {"Task 1": 1, "Task 2": 2}),
    Category("B", {"Task 2": 1, "Task 3": 0.9}, {"Task 2": 1, "Task 3": 2}),
    Category("C", {"Task 3": 1}, {"Task 3": 1}),
]
SECOND_PATTERN = [
    Category("A", {"Task 1": 1}, {"Task 1": 1}),
    Category("B", {"Task 1": 0.9, "Task 2": 1}, {"Task 1": 2, "Task 2": 1}),
    Category("C", {"Task 1": 0.8, "Task 3": 1}, {"Task 1": 2, "Task 3": 1}),
]
# Annual hours, and the least and most in a week.
_CONTRACTS = (1700, 24, 48), (1380, 16, 40), (920, 8, 32)


def demand_shape(peaks: int, peak_week: int, swing: float, rng: np.random.Generator) -> list[float]:
    """Shares of the year's demand: a cosine with 5% noise."""
    season = 1 + swing * bool(peaks) * np.cos(2 * np.pi * peaks * (np.arange(1, 53) - peak_week) / 52)
    noisy = season * rng.uniform(0.95, 1.05, 52)
    return [float(share) for share in noisy / noisy.sum()]


def paper_case(
    size: int, peaks: int, load: float, varied: bool = False, peak_week: int = 18, swing: float = 0.22
) -> AnnualHoursProblem:
    """`load` is demand over contracted hours. With `varied`, hours, bounds and costs all differ by worker."""
    rng = np.random.default_rng(size)
    workers = []
    for index in range(size):
        terms: tuple[float, ...] = 1700, 25, 48, 25, 30
        if varied:
            cost = round(rng.uniform(22, 28), 2)
            terms = (
                round(rng.uniform(1500, 1760), 1),
                int(rng.integers(20, 29)),
                int(rng.integers(44, 51)),
                cost,
                cost + 5,
            )
        workers.append(Worker(f"W{index + 1:04}", "ABC"[index % 3], *terms))
    tasks = []
    for index in range(3):
        total = load * sum(worker.annual_hours for worker in workers[index::3])
        tasks.append(
            Task(
                f"Task {index + 1}",
                [round(total * share, 1) for share in demand_shape(peaks, peak_week, swing, rng)],
                40,
            )
        )
    holidays = [Holiday("All", "Winter", 2, 1, 12), Holiday("All", "Summer", 4, 23, 39)]
    return AnnualHoursProblem(
        weeks=range(1, 53),
        workers=workers,
        categories=CATEGORIES,
        tasks=tasks,
        holidays=holidays,
        rules=RULES,
    )


def with_random_requests(problem: AnnualHoursProblem) -> AnnualHoursProblem:
    """For the paper's M2: each holiday anywhere in its window."""
    rng = np.random.default_rng(len(problem.workers))
    holidays = [
        replace(
            row,
            who=worker.name,
            requested_start=int(rng.integers(int(str(row.earliest)), int(str(row.latest)) - row.weeks + 2)),
        )
        for worker in problem.workers
        for row in problem.holidays
    ]
    return replace(problem, holidays=holidays)


def write_workbook(problem: AnnualHoursProblem, path: Path) -> Path:
    tasks = [task.name for task in problem.tasks]
    rules = [[field.name.replace("_", " "), getattr(problem.rules, field.name)] for field in fields(Rules)]
    staff = [
        "Worker",
        "Category",
        "Annual hours",
        "Min weekly hours",
        "Max weekly hours",
        "Overtime cost 1",
        "Overtime cost 2",
    ]
    sheets: dict[str, list[Sequence[object]]] = {
        "Settings": [["Setting", "Value"], ["Model", "annual-hours"], *rules],
        "Staff": [staff, *(astuple(worker)[: len(staff)] for worker in problem.workers)],
        "Tasks": [
            ["Task", "Temporary cost"],
            *([task.name, task.temporary_cost] for task in problem.tasks),
        ],
        "Penalties": [
            ["Category", *tasks],
            *([c.name, *map(c.penalties.get, tasks)] for c in problem.categories),
        ],
        **weekly_sheets(problem),
    }
    if problem.hours_step:
        sheets["Settings"].append(["Hours step", problem.hours_step])
    if problem.smoothing == "steady":
        sheets["Settings"] += [["Smoothing", "steady"], ["Smoothing may cost", problem.smoothing_may_cost]]
    if problem.first_day:
        sheets["Settings"] += [
            ["First day", problem.first_day],
            ["Closed on public holidays", problem.public_holidays],
        ]
        sheets["Absence"] = [["Who", "From", "To", "Kind"], *map(astuple, problem.absences)]
        terms: list[Sequence[object]] = [
            ["Start", "End", "Opening balance", "Leave days"],
            *([w.start, w.end, w.opening_balance, w.leave_days] for w in problem.workers),
        ]
        sheets["Staff"] = [[*row, *more] for row, more in zip(sheets["Staff"], terms, strict=True)]
    return write_sheets(path, sheets)


def workplace_case(seed: int, size: int | None = None) -> AnnualHoursProblem:
    """10 to 30 people on three contracts, with one to three tasks, a season, a few odd weeks and noise."""
    rng = np.random.default_rng([seed, 19])
    drawn = int(rng.integers(10, 31))
    count = int(rng.choice([1, 2, 3], p=[0.3, 0.2, 0.5]))
    names = [f"Task {index + 1}" for index in range(count)]
    categories = []
    for letter, own in zip("ABC", names, strict=False):
        skills = {name: 1.0 if name == own else float(rng.choice([0, 0.7, 0.9])) for name in names}
        skills = {name: efficiency for name, efficiency in skills.items() if efficiency}
        categories.append(Category(letter, skills, {name: 1 if name == own else 2 for name in skills}))
    workers = [
        Worker(f"W{index + 1:03}", "ABC"[index % count], *_CONTRACTS[kind], 25, 31)
        for index, kind in enumerate(rng.choice(3, size or drawn, p=[0.55, 0.25, 0.2]))
    ]
    peak_week = int(rng.integers(1, 53))
    swing = rng.uniform(0.1, 0.25)
    load = rng.uniform(0.96, 1.04)
    tasks = []
    for index, name in enumerate(names):
        shape = np.array(demand_shape(1, peak_week + int(rng.integers(-3, 4)), swing, rng))
        shape[rng.integers(0, 52, 4)] *= rng.uniform(0.8, 1.2, 4)
        total = load * sum(worker.annual_hours for worker in workers[index::count])
        tasks.append(Task(name, (total * shape / shape.sum()).round(1).tolist(), 40))
    return replace(paper_case(1, 0, 1), workers=workers, categories=categories, tasks=tasks)


def with_a_rise(problem: AnnualHoursProblem, seed: int) -> tuple[AnnualHoursProblem, int]:
    """One task is 20% busier for four weeks. Also the position of the first open week, which is no later."""
    rng = np.random.default_rng([seed, 20])
    start = int(rng.integers(4, 31))
    first = int(rng.integers(start, 49))
    tasks = list(problem.tasks)
    task = tasks[index := int(rng.integers(len(tasks)))]
    demand = [
        round(1.2 * hours, 1) if first <= week < first + 4 else hours
        for week, hours in enumerate(task.demand)
    ]
    tasks[index] = replace(task, demand=demand)
    return replace(problem, tasks=tasks), start
