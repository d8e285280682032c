"""The nearest contract that a worker can still meet.

Weekly bounds and holidays stand. Every other rule only gains from fewer hours, so it is eased by just what
the minimum hours break, on the holidays that break least. The annual hours give way to all of them.
"""

from dataclasses import replace

import numpy as np

from staffplan.solver_core.basics import Floats, Ints, Mask
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.models.weekly.holidays import HolidayChoice

from ..crumbs import VISIBLE, without_noise
from ..formulation import add_open_year
from ..search.pattern import Pattern
from ..search.worker import chosen_starts
from ..year import Contract, OvertimeBlock, Year

_NOISE = 1e-7
# A rule that is not kept outweighs the hours by which another is missed.
_PER_HOUR = 1e-3


class OutOfTime(Exception):
    """The time ran out before it was known what a worker can still do."""


def with_rules_eased(year: Year, contract: Contract, budget: Budget) -> tuple[Contract, set[str]]:
    """A contract whose minimum hours keep every rule, and the rules that were eased for it."""
    off = _kindest_holidays(year, contract, budget)
    least = np.where(off, 0, contract.lower)
    eased = contract
    if year.rolling:
        counted = least + off * year.rolling.hours * year.rolling_ignores_holidays
        eased = replace(eased, rolling_limits=_raised(eased.rolling_limits, year.rolling_windows @ counted))
    if year.hard_block:
        eased = _with_the_rest_that_fits(year, eased, least)
    if year.strong:
        eased = replace(eased, strong_weeks=max(eased.strong_weeks, int((least > year.strong.hours).sum())))
    if year.weak:
        possible = int(((least <= year.weak.hours) & ~off).sum())
        eased = replace(eased, weak_weeks=min(eased.weak_weeks, possible))
    fields = {
        "rolling_limits": "rolling average",
        "block_limits": "rest",
        "upper": "rest",
        "strong_weeks": "strong weeks",
        "weak_weeks": "weak weeks",
    }
    return eased, {rule for name, rule in fields.items() if getattr(eased, name) != getattr(contract, name)}


def with_hours_in_reach(year: Year, contract: Contract, old: Floats, budget: Budget) -> Contract:
    """The contract itself, or one for the nearest total that its rules allow."""
    model = LinearModel()
    any_total = replace(contract, annual_hours=0.0, overtime=(OvertimeBlock(sum(contract.upper) + 1, 0.0),))
    group = add_open_year(model, year, any_total, 1)
    missed = model.variables(2)
    model.row((group.hours, 1), (missed, [1, -1]), lower=contract.annual_hours, upper=contract.most_hours)
    model.minimise((missed, 1.0))
    solver = Solver.of(model, mip_feasibility_tolerance=1e-8)
    if (values := solver.solve(budget, gap=0).values) is None:
        raise OutOfTime
    if values[missed].sum() <= _NOISE:
        return contract
    hours = values[group.hours]
    # The contract is missed in any case, so coming a few minutes nearer is not worth a change.
    steady = without_noise(hours, old, VISIBLE)
    pattern = Pattern.around(year, contract, chosen_starts(group, values), hours)
    within_bounds = (pattern.lower - _NOISE <= steady) & (steady <= pattern.upper + _NOISE)
    if within_bounds.all() and (year.all_windows @ steady <= pattern.limits + _NOISE).all():
        hours = steady
    return replace(contract, annual_hours=round(float(hours.sum()), 7), overtime=())


def _with_the_rest_that_fits(year: Year, contract: Contract, least: Floats) -> Contract:
    """A block that must be hard but cannot have all its rest stays light, and gets the rest that fits."""
    upper = np.maximum(contract.upper, least)
    limits = list(contract.block_limits)
    for block, (end, hours) in enumerate(zip(year.block_ends, (year.blocks @ least).tolist(), strict=True)):
        rest = slice(end + 1, end + 1 + year.rest.weeks)
        can_rest = rest.stop <= year.weeks and (least[rest] <= year.rest.hours).all()
        if hours > limits[block] + _NOISE and not can_rest:
            limits[block] = hours
            upper[rest] = np.minimum(upper[rest], np.maximum(contract.lower[rest], year.rest.hours))
    return replace(contract, upper=tuple(upper.tolist()), block_limits=tuple(limits))


def _raised(limits: tuple[float, ...], needed: Floats) -> tuple[float, ...]:
    return tuple(np.where(needed > np.array(limits) + _NOISE, needed, limits).tolist())


def _kindest_holidays(year: Year, contract: Contract, budget: Budget) -> Mask:
    """The weeks off with which the minimum hours break the rules least."""
    model = LinearModel()
    holidays = HolidayChoice.add_to(model, contract.leaves, year.weeks, model.variables(1, 1, 1))
    least = np.array(contract.lower)
    working = model.variables(year.weeks, upper=1)
    model.rows(year.weeks, (working, 1), (holidays.options, holidays.covers), lower=1, upper=1)

    def at_most(weights: Floats, limits: Floats, *, unit: float) -> Ints:
        """Rows on the weeks worked. Each may be broken, at 1 and `unit` for each step."""
        most = np.maximum(np.maximum(weights, 0).sum(axis=1) - limits, 0)
        over = model.variables(len(limits))
        broken = model.variables(len(limits), upper=1, integer=True)
        model.rows(len(limits), (over, 1), (broken, -most), upper=0)
        model.minimise((over, unit), (broken, 1.0))
        return model.rows(len(limits), (working, weights), (over, -1), upper=limits)

    if year.rolling:
        ignored = year.rolling.hours * year.rolling_ignores_holidays
        room = contract.rolling_limits - ignored * year.rolling_windows.sum(axis=1)
        at_most(year.rolling_windows * (least - ignored), room, unit=_PER_HOUR)
    if year.hard_block:
        model.minimise((working, 1.0 * (least > contract.upper)))
        rows = at_most(year.blocks * least, np.array(contract.block_limits), unit=_PER_HOUR)
        rested = model.variables(
            len(rows), upper=year.block_ends + year.rest.weeks < year.weeks, integer=True
        )
        model.extend(rows, (rested, -np.maximum(year.blocks @ least - contract.block_limits, 0)))
        for later in range(1, year.rest.weeks + 1):
            week = np.minimum(year.block_ends + later, year.weeks - 1)
            model.rows(len(rows), (rested, 1), (working[week], least[week] > year.rest.hours), upper=1)
    if year.strong:
        at_most(np.where([least > year.strong.hours], 1.0, 0.0), np.array([contract.strong_weeks]), unit=1)
    if year.weak:
        at_most(np.where([least <= year.weak.hours], -1.0, 0.0), np.array([-contract.weak_weeks]), unit=1)
    if (values := Solver.of(model).solve(budget, gap=0).values) is None:
        raise OutOfTime
    return np.asarray(values[working] < 0.5)
