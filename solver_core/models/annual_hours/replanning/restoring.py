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
from ..finishing.rounding import round_running_totals
from ..finishing.sharing import share_out_the_tasks
from ..formulation.solution import Solution
from ..formulation.year import Year
from ..plan import AnnualHoursPlan
from . import absences
from .past import Past
from .tidying import tidy_hours


@dataclass(frozen=True)
class RestOfTheYear:
    """`year` and `solution` are of the open weeks; `holidays` are the whole year's."""

    year: Year
    solution: Solution
    holidays: Sequence[PlannedHoliday]
    conceded: Collection[tuple[object, str]]


def old_plan(replanning: Replanning) -> AnnualHoursPlan:
    """With the Actuals, and with leavers added to the staff."""
    past = Past(replanning)
    return _plan(replanning, past, past.hours, past.holidays)


def restore(replanning: Replanning) -> Revised:
    past = Past(replanning)
    return _revised(replanning, past, _plan(replanning, past, past.hours, past.holidays), ())


def finish(replanning: Replanning, rest: RestOfTheYear) -> Revised:
    past = Past(replanning)
    worked, before = np.hsplit(past.hours, [replanning.start])

    def revised(hours: Floats) -> Revised:
        plan = _plan(replanning, past, np.hstack([worked, hours]), rest.holidays)
        return _revised(replanning, past, plan, rest.conceded)

    tidy = tidy_hours(rest.year, rest.solution, before)
    if tidy is not None and not (found := revised(tidy)).breaches:
        return found
    return revised(without_noise(round_running_totals(rest.solution.hours, DECIMALS), before, 2.5e-6))


def _plan(
    replanning: Replanning, past: Past, hours: Floats, holidays: Sequence[PlannedHoliday]
) -> AnnualHoursPlan:
    year = Year.without_history(past.problem)
    reported = past.reported
    tasks = weekly.with_old_tasks(replanning.old, share_out_the_tasks(year, hours))
    days_off = reported.sick + reported.leave
    credits = zip(past.problem.workers, reported.credit.sum(axis=1).tolist(), strict=True)
    return AnnualHoursPlan(
        past.problem,
        hours,
        holidays,
        replace(tasks, shortfall=np.where(np.isnan(reported.bought), tasks.shortfall, reported.bought)),
        credited={worker.name: round(credit, 2) for worker, credit in credits if credit},
        absent=((days_off > 0) & np.isclose(days_off, year.dues.attendance.available))
        | reported.before_joining,
        closed_weeks=replanning.start,
        reported=reported,
    )


def _revised(
    replanning: Replanning, past: Past, plan: AnnualHoursPlan, conceded: Collection[tuple[object, str]]
) -> Revised:
    found = audit(plan)
    revised = Revised(
        plan=plan,
        start=replanning.start,
        found=found,
        changes=weekly.changes(replanning, written(plan.tables()), "Plan Hours", "hours", 0.0),
        conceded=conceded,
        unremarkable=absences.unremarkable(replanning, plan, found),
    )
    causes = [
        *absences.joiners_causes(past, revised.reported),
        *absences.fixed_hours_causes(replanning, revised.reported),
    ]
    return replace(
        revised, remarks=[*causes, *staff_remarks(replanning), *absences.remarks(replanning, past, plan)]
    )
