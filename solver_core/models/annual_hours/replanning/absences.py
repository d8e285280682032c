"""Past weeks without the planned work: what they count as, and what Plan Summary says of them."""

from collections.abc import Iterator

import numpy as np

from staffplan.solver_core.basics import Floats, Mask
from staffplan.solver_core.models.weekly import replanning as weekly
from staffplan.solver_core.models.weekly.plan import holiday_mask
from staffplan.solver_core.models.weekly.problem import holidays_by_worker
from staffplan.solver_core.models.weekly.remarks import remark_on
from staffplan.solver_core.solving.revision import Replanning

from ..formulation.year import Year
from ..plan import AnnualHoursPlan
from ..problem import AnnualHoursProblem


def sick_hours(replanning: Replanning) -> dict[str, float]:
    """By worker. A week of sickness counts as an average working week, in a holiday too."""
    problem = replanning.problem
    sick = weekly.sick_weeks(replanning, problem.workers).sum(axis=1).tolist()
    holidays = holidays_by_worker(problem.holidays, problem.workers)
    credits = {}
    for worker, owed, weeks in zip(problem.workers, holidays, sick, strict=True):
        working_weeks = max(1, len(problem.weeks) - sum(holiday.weeks for holiday in owed))
        if weeks:
            credits[worker.name] = round(weeks * worker.annual_hours / working_weeks, 2)
    return credits


def before_joining(replanning: Replanning, problem: AnnualHoursProblem, hours: Floats) -> Mask:
    """The past weeks before a joiner's first. Once in a plan, a joiner is known by them alone."""
    untouched = (hours == 0) & ~weekly.entered_weeks(replanning, problem.workers)
    untouched[:, replanning.start :] = False
    leading: Mask = np.logical_and.accumulate(untouched, axis=1)
    is_new = [(worker.name,) not in replanning.old["Plan Hours"] for worker in problem.workers]
    has_joined = np.array(is_new) | (leading & _due_at_work(replanning, problem)).any(axis=1)
    return np.asarray(leading & has_joined[:, None])


def remarks(replanning: Replanning, plan: AnnualHoursPlan) -> Iterator[str]:
    workers = plan.problem.workers
    rules = plan.problem.rules
    has_average = rules.rolling_weeks is not None and rules.rolling_average is not None
    is_neutral = has_average and rules.rolling_average_ignores_holidays
    sick = weekly.sick_weeks(replanning, workers)
    entered = weekly.entered_weeks(replanning, workers)
    joining = before_joining(replanning, plan.problem, plan.hours)
    idle = (plan.hours == 0) & ~plan.on_holiday & ~sick
    idle[:, replanning.start :] = False
    was_planned = np.array([(worker.name,) in replanning.old["Plan Hours"] for worker in workers])
    in_the_average = " The rolling average leaves it out." * is_neutral
    as_no_hours = " The rolling average counts it as 0 hours." * has_average
    as_a_holiday = in_the_average or " In the rolling average it is 0 hours, as a holiday is." * has_average
    for cells, what, meaning in (
        (
            sick & ~plan.on_holiday,
            "Sick",
            f"Such a week counts as an average working week toward the annual hours.{as_a_holiday}",
        ),
        (
            sick & plan.on_holiday,
            "Sick on holiday",
            "Such a week counts as sickness, not as leave: an average working week is credited, so the "
            "leave comes back as fewer hours to work. To give it as a week off, add a row for it on "
            "Holidays. To count it as leave, clear the entry on Actuals.",
        ),
        (
            entered & plan.on_holiday & (plan.hours > 0),
            "Worked on holiday",
            "The hours count, and the holiday is not given again. To give it, add a row on Holidays.",
        ),
        (
            idle & entered,
            "No hours on Actuals",
            f"Such a week is neither sickness nor leave, so its hours are still owed.{as_no_hours}",
        ),
        (
            idle & joining & was_planned[:, None],
            "Taken as not yet on the staff",
            f"Such a week earns no hours.{in_the_average} If it was sickness, enter Sick on Actuals.",
        ),
        (
            idle & ~entered & ~joining & _due_at_work(replanning, plan.problem),
            "No hours in the last plan, and no reason on Actuals",
            f"The hours of such a week are still owed.{as_no_hours} If it was sickness, enter Sick again.",
        ),
    ):
        yield from remark_on(replanning, workers, cells, what, meaning)


def _due_at_work(replanning: Replanning, problem: AnnualHoursProblem) -> Mask:
    """The weeks that no plan would have left empty."""
    least = np.array([employment.lower for employment in Year.without_history(problem).employments])
    holidays = weekly.old_holidays(replanning, problem.workers)
    return np.asarray((least > 0) & ~holiday_mask(holidays, problem.workers, len(problem.weeks)))
