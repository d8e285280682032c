"""From an old plan's tables to a plan, and from a new rest of the year to the whole."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from staffplan.solver_core.basics import DECIMALS, Floats
from staffplan.solver_core.models.weekly import replanning as weekly
from staffplan.solver_core.models.weekly.plan import PlannedHoliday
from staffplan.solver_core.models.weekly.remarks import staff_remarks
from staffplan.solver_core.solving.revision import Replanning, Revised, written

from ..audit import audit
from ..finishing.crumbs import without_noise
from ..finishing.rounding import round_running_totals, share_out_the_tasks
from ..formulation.solution import Solution
from ..formulation.year import Year
from ..plan import AnnualHoursPlan
from ..problem import AnnualHoursProblem, Worker
from . import absences
from .tidying import tidy_hours


@dataclass(frozen=True)
class RestOfTheYear:
    """`year` and `solution` are of the open weeks; `holidays` are the whole year's."""

    year: Year
    solution: Solution
    holidays: Sequence[PlannedHoliday]
    conceded: Collection[tuple[object, str]]


def old_plan(replanning: Replanning) -> AnnualHoursPlan:
    """With the Actuals, and with leavers added to the staff at the hours that they worked."""
    problem: AnnualHoursProblem = replanning.problem
    gone = [Worker(name, category, 0) for name, category in weekly.leavers(replanning).items()]
    hours = weekly.old_hours(replanning, [*problem.workers, *gone])
    gone = [
        replace(w, annual_hours=float(own.sum()))
        for w, own in zip(gone, hours[len(problem.workers) :], strict=True)
    ]
    whole = replace(problem, workers=[*problem.workers, *gone])
    return _plan(replanning, whole, hours, weekly.old_holidays(replanning, whole.workers))


def restore(replanning: Replanning) -> Revised:
    return _revised(replanning, old_plan(replanning), ())


def finish(replanning: Replanning, rest: RestOfTheYear) -> Revised:
    old = old_plan(replanning)
    past, before = np.hsplit(old.hours, [replanning.start])

    def revised(hours: Floats) -> Revised:
        plan = _plan(replanning, old.problem, np.hstack([past, hours]), rest.holidays)
        return _revised(replanning, plan, rest.conceded)

    tidy = tidy_hours(rest.year, rest.solution, before)
    if tidy is not None and not (found := revised(tidy)).breaches:
        return found
    return revised(without_noise(round_running_totals(rest.solution.hours, DECIMALS), before, 2.5e-6))


def _plan(
    replanning: Replanning, problem: AnnualHoursProblem, hours: Floats, holidays: Sequence[PlannedHoliday]
) -> AnnualHoursPlan:
    tasks = share_out_the_tasks(Year.without_history(problem), hours)
    return AnnualHoursPlan(
        problem,
        hours,
        holidays,
        weekly.with_old_tasks(replanning.old, tasks),
        credited=absences.sick_hours(replanning),
        absent=weekly.sick_weeks(replanning, problem.workers)
        | absences.before_joining(replanning, problem, hours),
        closed_weeks=replanning.start,
    )


def _revised(
    replanning: Replanning, plan: AnnualHoursPlan, conceded: Collection[tuple[object, str]]
) -> Revised:
    found = audit(plan)
    return Revised(
        plan=plan,
        start=replanning.start,
        found=found,
        changes=weekly.changes(replanning, written(plan.tables()), "Plan Hours", "hours", 0.0),
        conceded=conceded,
        unremarkable=weekly.unremarkable(replanning, found),
        remarks=[*staff_remarks(replanning), *absences.remarks(replanning, plan)],
    )
