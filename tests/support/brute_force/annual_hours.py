"""Tiny annual-hours problems, and every plan for them in whole hours."""

import random
from dataclasses import replace
from itertools import product

import numpy as np

from staffplan import AnnualHoursProblem, Availability, Holiday, Rules, Task, Worker
from staffplan.solver_core.models.annual_hours.audit import audit
from staffplan.solver_core.models.annual_hours.plan import AnnualHoursPlan
from tests.support.brute_force.weekly import TaskSharer, holiday_placements, no_tasks, tiny_categories

_WEEKS = [1, 2, 3, 4]
_MOST_HOURS = 4


def tiny_problem(seed):
    rng = random.Random(seed)
    workers = [_worker(rng, f"W{index}") for index in range(rng.choice([1, 1, 2]))]
    if len(workers) == 2 and rng.random() < 0.4:
        workers[1] = replace(workers[0], name="W1")
    names = rng.choice(["X", "X", "XY"])
    most = (_MOST_HOURS * len(workers) + 1) // len(names)
    tasks = [
        Task(name, [rng.randint(0, most) for _ in _WEEKS], rng.choice([7, 9, 9, 10, 10, None]))
        for name in names
    ]
    holidays = [
        Holiday("All", "Break", 1, rng.choice([None, 2]), rng.choice([None, 3]), rng.choice([2, 3])),
        Holiday("W0", rng.choice(["Break", "Other"]), rng.choice([0, 1, 2]), 1, rng.choice([3, 4]), 1),
    ]
    week = rng.randint(1, 3)
    spell = Availability(
        "W0", week, week + rng.randint(0, 1), *rng.choice([(0, 1), (None, 2), (3, None), (2, 4)])
    )
    previous = {"W0": [rng.choice([0, 2, 3, 4]) for _ in range(rng.randint(1, 3))]}
    return AnnualHoursProblem(
        weeks=_WEEKS,
        workers=workers,
        categories=tiny_categories(rng, tasks),
        tasks=tasks,
        holidays=holidays[: rng.choice([0, 1, 1, 1, 2]) or len(workers) - 1],
        availability=[spell] * (rng.random() < 0.25),
        rules=replace(_rules(rng), max_overtime_hours=1 if seed % 4 == 2 else None),
        holiday_mode=rng.choice(["planned", "planned", "planned", "requested"]),
        smoothing=rng.choice(["none"] * 9 + ["both"]),
        previous_hours=previous if rng.random() < 0.3 else {},
        max_on_holiday={"A": 1} if rng.random() < 0.5 else {},
    )


def _worker(rng, name):
    return Worker(
        name,
        rng.choice("AAB"),
        rng.choice([4, 4, 8]),
        rng.choice([0, 0, 1]),
        rng.choice([3, _MOST_HOURS]),
        *rng.choice([(None, None), (2, None), (2, 5), (2, 5), (3, 3)]),
    )


def _rules(rng):
    figures = {"overtime_share_1": rng.choice([0, 0.25, 0.5]), "overtime_share_2": rng.choice([0, 0.25, 0.5])}
    for rule in (
        {
            "rolling_weeks": rng.randint(2, 4),
            "rolling_average": rng.choice([2, 3]),
            "rolling_average_ignores_holidays": rng.random() < 0.5,
        },
        {
            "hard_block_weeks": rng.randint(1, 2),
            "hard_block_average": rng.choice([2, 3]),
            "rest_weeks": rng.randint(1, 2),
            "rest_week_hours": rng.randint(1, 2),
        },
        {"strong_week_hours": rng.choice([2, 3]), "max_strong_weeks": rng.randint(0, 2)},
        {
            "weak_week_hours": rng.randint(1, 2),
            "min_weak_weeks": rng.randint(1, 3),
            "holidays_count_as_weak": rng.random() < 0.5,
        },
    ):
        if rng.random() < 0.35:
            figures |= rule
    return Rules(**figures)


def best_plan(problem, placements=holiday_placements):
    def harm(week, shortfalls):
        return sum(
            short * (t.temporary_cost or 1e6) for short, t in zip(shortfalls, problem.tasks, strict=True)
        )

    share = TaskSharer(problem, harm)
    plans = []
    for years in product(*(_years(problem, worker, placements) for worker in problem.workers)):
        hours, holidays = zip(*years, strict=True)
        taken = [holiday for own in holidays for holiday in own]
        plans.append(AnnualHoursPlan(problem, np.array(hours, dtype=float), taken, share(hours)))
    return next((plan for plan in sorted(plans, key=lambda plan: plan.objective) if not audit(plan)), None)


def _years(problem, worker, placements):
    spells = [spell for spell in problem.availability if spell.worker == worker.name]
    alone = replace(problem, workers=[worker], tasks=[], availability=spells, max_on_holiday={})
    tasks = no_tasks(problem)
    for holidays, off in placements(problem, worker):
        for hours in product(*(range(1 if week in off else _MOST_HOURS + 1) for week in range(len(_WEEKS)))):
            if not audit(AnnualHoursPlan(alone, np.array([hours], dtype=float), holidays, tasks)):
                yield hours, holidays


def grid_holds(plan):
    """One worker's limits are whole sums over runs of weeks, so at efficiency 1 the optimum is whole."""
    problem = plan.problem
    rates = {rate for category in problem.categories for rate in category.efficiency.values()}
    return (len(problem.workers) == 1 and rates == {1}) or not (
        (plan.hours % 1).any() or (plan.tasks.hours % 1).any()
    )
