"""Random calendars for small weekly problems."""

import random
from dataclasses import replace
from datetime import date, timedelta

from staffplan import Absence
from tests.support import week_types
from tests.support.annual_hours import random_problem

# A Monday, four weeks before Easter Monday.
FIRST_DAY = date(2027, 3, 1)


def day(week, weekday=0):
    """In a week numbered from 1, with Monday as 0."""
    return FIRST_DAY + timedelta(weeks=week - 1, days=weekday)


def dated_problem(seed, smoothing="none"):
    """`random_problem` with joiners, leavers, balances, absences and closures. Some cannot be met."""
    problem = random_problem(seed, smoothing)
    rng = random.Random(-seed - 1)
    weeks = len(problem.weeks)

    def moment(first, last):
        week = rng.randint(first, last)
        return rng.choice([week, day(week, rng.randint(0, 6))])

    def absence(who, kind):
        week = rng.randint(1, weeks - 1)
        first = day(week, rng.randint(0, 4))
        return Absence(
            who, *rng.choice([(week, week), (week, week + 1), (first, first + timedelta(2))]), kind
        )

    workers = [
        replace(
            worker,
            annual_hours=round(worker.annual_hours * 0.93, 1),
            start=rng.choice([None, None, None, moment(1, 3)]),
            end=rng.choice([None, None, None, moment(weeks - 3, weeks)]),
            opening_balance=rng.choice([0, 0, 7.5, -6]),
            leave_days=rng.choice([None, 15]),
        )
        for worker in problem.workers
    ]
    absences = [absence(w.name, rng.choice(["Leave", "Sick", "Sick"])) for w in workers if rng.random() < 0.6]
    absences += [absence(rng.choice(["All", "B"]), rng.choice(["Leave", "Training"]))] * (rng.random() < 0.4)
    return replace(
        problem,
        workers=workers,
        absences=absences,
        first_day=FIRST_DAY,
        working_days=rng.choice(["Mon-Fri", "Mon-Fri", "Tue-Sun"]),
        public_holidays=rng.choice([None, "DE-BY"]),
        max_on_holiday={"A": rng.choice([1, 2])} if seed % 3 == 0 else {},
    )


def dated_week_types(seed):
    """A week-types problem with joiners, leavers, balances, absences and closures."""
    problem = week_types.random_problem(seed)
    rng = random.Random(-seed - 1)
    weeks = len(problem.weeks)
    workers = [
        replace(
            worker,
            start=rng.choice([None, None, None, 2, day(rng.randint(1, 2), rng.randint(0, 6))]),
            end=rng.choice([None, None, None, day(weeks - 1, rng.randint(0, 6))]),
            opening_balance=rng.choice([0, 0, 0, 30, -20]),
        )
        for worker in problem.workers
    ]
    absences = []
    for who in [*(worker.name for worker in workers), "All"]:
        first = day(week := rng.randint(1, weeks - 1), rng.randint(0, 4))
        span = rng.choice([(week, week), (first, first + timedelta(rng.randint(0, 8)))])
        absences += [Absence(who, *span, rng.choice(["Leave", "Sick", "Sick"]))] * (rng.random() < 0.5)
    region = rng.choice([None, "DE-BY"])
    return replace(problem, workers=workers, absences=absences, first_day=FIRST_DAY, public_holidays=region)
