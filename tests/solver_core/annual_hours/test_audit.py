"""The audit must catch a breach of every rule."""

from dataclasses import replace

import numpy as np
import pytest

from staffplan import Availability, Holiday
from staffplan.solver_core.models.annual_hours.audit import audit
from staffplan.solver_core.models.annual_hours.plan import AnnualHoursPlan
from staffplan.solver_core.models.weekly.plan import PlannedHoliday, TaskPlan
from tests.support.annual_hours import lone_worker

HOURS = [45, 45, 30, 0, 40, 40]
HARD = {"hard_block_weeks": 2, "hard_block_average": 42, "rest_weeks": 1, "rest_week_hours": 30}
BREAK = Holiday("All", "H", 1, 3, 5, 5)


def broken(assigned=HOURS, temporary_hours=0, taken=((3, 3),), **changes):
    problem = lone_worker(**{"demand": HOURS, "annual": 200, "holidays": [BREAK]} | changes)
    shortfall = np.full((6, 1), float(temporary_hours))
    tasks = TaskPlan(
        problem.weeks, problem.categories, problem.tasks, np.reshape(assigned, (6, 1, 1)), shortfall
    )
    holidays = [
        PlannedHoliday("W", row.name, *weeks) for row, weeks in zip(problem.holidays, taken, strict=False)
    ]
    return {
        breach.rule for breach in audit(AnnualHoursPlan(problem, np.array([HOURS], float), holidays, tasks))
    }


def test_a_plan_at_every_limit_passes():
    limits = {"rolling_weeks": 3, "rolling_average": 40, "strong_week_hours": 40, "max_strong_weeks": 2}
    assert broken(least=30, most=45, weak_week_hours=30, min_weak_weeks=2, **limits, **HARD) == set()


@pytest.mark.parametrize(
    ("rule", "changes"),
    [
        ("annual hours", {"annual": 200.01}),
        ("annual hours", {"annual": 190, "overtime": (1, 2), "overtime_share_1": 0.05}),
        ("annual hours", {"annual": 190, "overtime": (1, None), "overtime_share_2": 0.1}),
        (
            "annual hours",
            {"annual": 190, "overtime": (1, 2), "overtime_share_1": 0.1, "max_overtime_hours": 9.99},
        ),
        ("weekly hours", {"most": 44.99}),
        ("weekly hours", {"least": 30.01}),
        ("weekly hours", {"availability": [Availability("W", 5, 6, None, 39)]}),
        ("weekly hours", {"taken": [(4, 4)]}),
        ("rolling average", {"rolling_weeks": 3, "rolling_average": 39.99}),
        (
            "rolling average",
            {"rolling_weeks": 4, "rolling_average": 39, "rolling_average_ignores_holidays": True},
        ),
        ("rest", HARD | {"rest_week_hours": 29.99}),
        ("rest", HARD | {"hard_block_average": 39}),
        ("strong weeks", {"strong_week_hours": 44, "max_strong_weeks": 1}),
        ("weak weeks", {"weak_week_hours": 30, "min_weak_weeks": 2, "holidays_count_as_weak": False}),
        ("holidays", {"taken": []}),
        ("holiday length", {"holidays": [replace(BREAK, weeks=2)]}),
        ("holiday window", {"holidays": [replace(BREAK, earliest=5)]}),
        ("holiday request", {"holiday_mode": "requested"}),
        ("holiday overlap", {"holidays": [BREAK, replace(BREAK, name="I")], "taken": [(3, 3), (3, 3)]}),
        ("cover", {"demand": [46, *HOURS[1:]]}),
        ("task hours", {"assigned": [46, *HOURS[1:]]}),
        ("temporary staff", {"temporary": None, "temporary_hours": 1}),
    ],
)
def test_each_breach_is_found_and_no_other(rule, changes):
    assert broken(**changes) == {rule}
