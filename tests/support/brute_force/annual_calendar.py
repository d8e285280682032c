"""Tiny annual-hours problems with a calendar of two working days a week, and every plan in whole hours."""

import random
from dataclasses import replace
from datetime import timedelta

import numpy as np

from staffplan import Absence
from staffplan.solver_core.models.annual_hours.audit import audit
from staffplan.solver_core.models.annual_hours.plan import AnnualHoursPlan
from staffplan.solver_core.models.weekly.calendar_audit import BOOKED, CREDITED, count_days
from staffplan.solver_core.models.weekly.plan import PlannedHoliday
from tests.support.brute_force import annual_hours
from tests.support.brute_force.weekly import no_tasks
from tests.support.calendars import FIRST_DAY, day


def tiny_problem(seed):
    problem = annual_hours.tiny_problem(seed)
    rng = random.Random(-seed - 1)

    def absence(who):
        first = day(rng.randint(1, 4), rng.randint(0, 1))
        return Absence(who, first, first + timedelta(rng.randint(0, 1)), rng.choice(["Leave", "Sick"]))

    workers = [
        replace(
            worker,
            start=rng.choice([None, None, day(1, 1), 2, 3]),
            end=rng.choice([None, None, day(4)]),
            opening_balance=rng.choice([0, 0, 1, -1]),
        )
        for worker in problem.workers
    ]
    return replace(
        problem,
        workers=workers,
        holidays=[replace(row, name="Break") for row in problem.holidays],
        absences=[absence(who) for who in ("All", *(w.name for w in workers)) if rng.random() < 0.5],
        first_day=FIRST_DAY,
        working_days="Mon-Tue",
        smoothing="none",
    )


def best_plan(problem):
    return annual_hours.best_plan(problem, _placements)


def _placements(problem, worker):
    """Of those that the audit passes, the shortest; and clear of the worker's own absence where one is."""
    alone = replace(problem, workers=[worker], tasks=[], availability=(), max_on_holiday={})
    spans = [[]] + [[PlannedHoliday(worker.name, "Break", s, s + n)] for n in range(2) for s in range(4 - n)]
    lawful = [
        (holidays, {week for holiday in holidays for week in range(holiday.first, holiday.last + 1)})
        for holidays in spans
        if not any(
            breach.rule.startswith("holiday")
            for breach in audit(AnnualHoursPlan(alone, np.zeros((1, 4)), holidays, no_tasks(problem)))
        )
    ]
    shortest = [(holidays, off) for holidays, off in lawful if len(off) == len(lawful[0][1])]
    (days,) = count_days(alone)
    rows = [row for row in problem.holidays if row.who in ("All", worker.name)]
    return [
        (holidays, off)
        for holidays, off in shortest
        if not any({BOOKED, CREDITED} & {*days.weeks[week]} for week in off)
        or problem.weeks[min(off)] == rows[-1].requested_start
    ] or shortest


def grid_holds(plan):
    return not ((plan.hours % 1).any() or (plan.tasks.hours % 1).any())
