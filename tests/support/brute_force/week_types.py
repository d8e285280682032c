"""Tiny week-types problems, and every way to place their weeks."""

import random
from dataclasses import replace
from itertools import combinations_with_replacement, product

from staffplan import Holiday, StaffMember, Task, WeekType, WeekTypesProblem
from staffplan.solver_core.models.week_types.audit import audit
from staffplan.solver_core.models.week_types.plan import WeekTypesPlan
from staffplan.solver_core.models.week_types.problem import FREE
from staffplan.solver_core.models.weekly.audit import rows_by_who, rows_for
from staffplan.solver_core.models.weekly.plan import PlannedHoliday
from tests.support.brute_force.weekly import TaskSharer, holiday_placements, no_tasks, tiny_categories

_WEEKS = [1, 2, 3, 4]


def tiny_problem(seed):
    rng = random.Random(seed)
    workers = [StaffMember(f"W{index}", rng.choice("AAB")) for index in range(rng.choice([1, 2]))]
    names = rng.choice(["X", "X", "XY"])
    most = 7 * len(workers) // len(names)
    tasks = [Task(name, [rng.randint(0, most) for _ in _WEEKS]) for name in names]
    types = [
        WeekType("All", "Short", 2, rng.randint(1, 2)),
        WeekType("All", "Long", 4, rng.choice([1, 1, 2])),
        rng.choice(
            [WeekType("W0", "Long", 5, 1), WeekType("A", "Short", 2, 0), WeekType("W0", "Half", 1, 1)]
        ),
    ]
    holidays = [
        Holiday("All", "Break", 1, rng.choice([None, 2]), rng.choice([None, 2, 3])),
        Holiday("W0", rng.choice(["Break", "Other"]), rng.choice([0, 1, 2]), 1, rng.choice([3, 4])),
    ]
    return WeekTypesProblem(
        weeks=_WEEKS,
        workers=workers,
        categories=tiny_categories(rng, tasks),
        tasks=tasks,
        week_types=types[: rng.choice([2, 3])],
        spikes=rng.sample(_WEEKS, rng.randint(0, 3)),
        holidays=holidays[: rng.choice([0, 1, 1, 2])],
        rolling_weeks=rng.choice([None, 2, 3]),
        rolling_average=rng.choice([2, 3, 4]),
        double_week_limit=rng.choice([None, 5, 6, 6]),
        worst_shortage_weight=rng.choice([0.99, 0.5, 0, 1]),
    )


def best_plan(problem):
    def harm(week, shortfalls):
        shares = [short / (t.demand[week] or 1) for short, t in zip(shortfalls, problem.tasks, strict=True)]
        return max(shares), sum(shares)

    share = TaskSharer(problem, harm)
    plans = []
    for years in product(*(_years(problem, worker) for worker in problem.workers)):
        worked = [year.worked[0] for year in years]
        holidays = [holiday for year in years for holiday in year.holidays]
        tasks = share([year.hours[0].astype(int).tolist() for year in years])
        plans.append(WeekTypesPlan(problem, worked, holidays, tasks))
    return next((plan for plan in sorted(plans, key=lambda plan: plan.objective) if not audit(plan)), None)


def _years(problem, worker):
    """One audited year for each run of weekly hours that can be worked."""
    alone = replace(problem, workers=[worker])
    rows = rows_for(rows_by_who(problem.week_types), worker)
    years = {}
    for agreed, off in holiday_placements(problem, worker):
        open_weeks = [week for week in range(len(_WEEKS)) if week not in off]
        for places in product(*(combinations_with_replacement(open_weeks, row.weeks) for row in rows)):
            worked = [
                tuple(row.name for row, own in zip(rows, places, strict=True) for _ in range(own.count(week)))
                for week in range(len(_WEEKS))
            ]
            free = [PlannedHoliday(worker.name, FREE, week, week) for week in open_weeks if not worked[week]]
            year = WeekTypesPlan(alone, [worked], [*agreed, *free], no_tasks(problem))
            if not audit(year):
                years[year.hours.tobytes()] = year
    return years.values()


def grid_holds(plan):
    """Between two tasks, the best split may be in fractions of an hour."""
    return len(plan.problem.tasks) == 1
