"""The agreement for a group of workers with one contract, as counts of workers in each state.

For one worker the rows are exact; for more they are a relaxation, since the rules bind only the
group's total. Counting states is much tighter than the paper's big-M rows (see `literal`).
"""

from dataclasses import dataclass

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.linear import LinearModel, Term

from ..weekly.holidays import HolidayChoice
from .year import Contract, Year


@dataclass(frozen=True)
class OpenYear:
    """A group's variables. `capped[hours]` counts, each week, those away or working at most `hours`."""

    contract: Contract
    size: Ints
    hours: Ints
    overtime: Term
    annual_row: Ints
    holidays: HolidayChoice
    capped: dict[float, Ints]
    hard: Ints


def add_open_year(model: LinearModel, year: Year, contract: Contract, most: int) -> OpenYear:
    size = model.variables(1, most, most)
    hours = model.variables(year.weeks, upper=most * np.array(contract.upper))
    overtime, annual_row = work_the_contracted_hours(model, contract, size, hours)
    holidays = HolidayChoice.add_to(model, contract.leaves, year.weeks, size)
    capped = {cap: model.variables(year.weeks, upper=most, integer=True) for cap in _caps(year, contract)}
    blocks = len(year.blocks)
    # (9): a block whose rest would fall outside the year may not be hard.
    hard = model.variables(blocks, upper=most * (np.arange(blocks) < blocks - year.rest.weeks), integer=True)
    group = OpenYear(contract, size, hours, overtime, annual_row, holidays, capped, hard)
    keep_within_the_weekly_bounds(model, year, group)
    keep_to_the_rolling_average(model, year, group)
    rest_after_a_hard_block(model, year, group)
    grant_the_weak_weeks(model, year, group)
    limit_the_strong_weeks(model, year, group)
    return group


def _caps(year: Year, contract: Contract) -> list[float]:
    caps = {year.strong.hours} if year.strong else set()
    caps |= {year.weak.hours} if year.weak and contract.weak_weeks else set()
    caps |= {year.rest.hours} if year.hard_block else set()
    return sorted(caps)


def work_the_contracted_hours(
    model: LinearModel, contract: Contract, size: Ints, hours: Ints
) -> tuple[Term, Ints]:
    """(2) to (4). Returns the cost of overtime and the row of (2)."""
    blocks = len(contract.overtime)
    overtime = model.variables(blocks)
    model.rows(blocks, (overtime, 1), (size, [-block.hours for block in contract.overtime]), upper=0)
    row = model.row((hours, 1), (overtime, -1), (size, -contract.annual_hours), lower=0, upper=0)
    return (overtime, np.array([block.cost for block in contract.overtime])), row


def keep_within_the_weekly_bounds(model: LinearModel, year: Year, group: OpenYear) -> None:
    """(11), (12) and (17) to (22): each worker under a cap takes one step off the week's most hours."""
    lower, upper = np.array(group.contract.lower), np.array(group.contract.upper)
    options, away = group.holidays.options, group.holidays.covers
    levels = [np.minimum(cap, upper) for cap in group.capped] + [upper]
    steps: list[Term] = [(options, away * levels[0][:, None])]
    below: Term = (options, -away)
    for (cap, workers), level, next_level in zip(group.capped.items(), levels, levels[1:], strict=False):
        steps.append((workers, next_level - level))
        # Under a cap below the week's minimum there are only those on holiday.
        model.rows(year.weeks, (workers, 1), below, lower=0, upper=np.where(cap < lower, 0, np.inf))
        below = (workers, -1)
    model.rows(year.weeks, (group.size, 1), below, lower=0)
    model.rows(year.weeks, (group.hours, 1), *steps, (group.size, -upper), upper=0)
    model.rows(year.weeks, (group.hours, 1), (options, away * lower[:, None]), (group.size, -lower), lower=0)


def limit_the_strong_weeks(model: LinearModel, year: Year, group: OpenYear) -> None:
    """(13)."""
    if year.strong:
        model.row(
            (group.capped[year.strong.hours], 1),
            (group.size, group.contract.strong_weeks - year.weeks),
            lower=0,
        )


def grant_the_weak_weeks(model: LinearModel, year: Year, group: OpenYear) -> None:
    """(14)."""
    needed = group.contract.weak_weeks
    if year.weak and needed:
        with_holidays = needed + group.contract.holiday_weeks
        model.row((group.capped[year.weak.hours], 1), (group.size, -with_holidays), lower=0)


def keep_to_the_rolling_average(model: LinearModel, year: Year, group: OpenYear) -> None:
    """(7)."""
    if year.rolling is None:
        return
    windows, limit = year.rolling_windows, np.array(group.contract.rolling_limits)
    excess, unusable = _room_above(limit, windows, group)
    if year.rolling_ignores_holidays:
        unusable = year.rolling.hours * (windows @ group.holidays.covers)
        binds = windows @ np.maximum(group.contract.upper, year.rolling.hours) > limit
    else:
        binds = excess > 0
    model.rows(
        int(binds.sum()),
        (group.hours, windows[binds]),
        (group.holidays.options, unusable[binds]),
        (group.size, -limit[binds]),
        upper=0,
    )


def rest_after_a_hard_block(model: LinearModel, year: Year, group: OpenYear) -> None:
    """(8) to (10)."""
    if year.hard_block is None:
        return
    windows, limit = year.blocks, np.array(group.contract.block_limits)
    excess, unusable = _room_above(limit, windows, group)
    binds = np.flatnonzero(excess > 0)
    options = group.holidays.options
    model.rows(
        len(binds),
        (group.hours, windows[binds]),
        (options, unusable[binds]),
        (group.hard[binds], -excess[binds]),
        (group.size, -limit[binds]),
        upper=0,
    )
    rested = binds[binds < len(windows) - year.rest.weeks]
    for later in range(1, year.rest.weeks + 1):
        week = year.block_ends[rested] + later
        # A holiday that leaves no room for a hard block is no rest from one.
        no_rest = group.holidays.covers[week] * (unusable[rested] > 0)
        resting = group.capped[year.rest.hours][week]
        model.rows(len(rested), (group.hard[rested], 1), (options, no_rest), (resting, -1), upper=0)


def add_irregularity(model: LinearModel, year: Year, group: OpenYear) -> Term:
    """Deviations from the mean over working weeks. Those above equal those below, so count these twice."""
    contract, options, away = group.contract, group.holidays.options, group.holidays.covers
    working = max(contract.working_weeks, 1)
    least_mean, most_mean = contract.annual_hours / working, contract.most_hours / working
    under = model.variables(year.weeks)
    overtime = np.tile(group.overtime[0], (year.weeks, 1))
    mean: list[Term] = [(overtime, -1 / working), (group.size, -least_mean)]
    model.rows(year.weeks, (under, 1), (group.hours, 1), *mean, (options, most_mean * away), lower=0)
    # Implied for whole workers; without it a fraction of a weak week would deviate by nothing.
    for cap, workers in group.capped.items():
        if cap < least_mean:
            dip = least_mean - cap
            model.rows(year.weeks, (under, 1), (workers, -dip), (options, dip * away), lower=0)
    return under, 2.0


def _room_above(limit: Floats, windows: Floats, group: OpenYear) -> tuple[Floats, Floats]:
    """The hours by which each window could exceed the limit, and those under it that a holiday rules out.

    Without the second, a group could spend in one worker's window what another's holiday leaves over.
    """
    upper = np.array(group.contract.upper)
    excess = windows @ upper - limit
    lost = windows @ (group.holidays.covers * upper[:, None])
    return excess, np.maximum(0, lost - excess[:, None])
