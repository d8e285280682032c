"""The nearest contract that a worker can still meet.

Weekly bounds and holidays stand. Every other rule only gains from fewer hours, so it is eased by just what
the minimum hours break, on the holidays that break least. The annual hours give way to all of them.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from staffplan.solver_core.basics import Floats, Mask
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.models.weekly.holidays import HolidayChoice, place_holidays

from ..finishing.crumbs import VISIBLE, without_noise
from ..formulation.employment import Employment
from ..formulation.pattern import Pattern
from ..formulation.rows import add_group, keep_to_whole_steps
from ..formulation.worker_model import chosen_starts
from ..formulation.year import Year
from ..rules.interface import Easing

_NOISE = 1e-7


class OutOfTime(Exception):
    """The time ran out before it was known what a worker can still do."""


class Reach(NamedTuple):
    """A contract that can be met, the rules that gave way for it, and a pattern near the old hours if any."""

    employment: Employment
    conceded: set[str]
    pattern: Pattern | None


def within_reach(
    year: Year, employment: Employment, announced: Sequence[int | None], old: Floats, budget: Budget
) -> Reach:
    if pattern := pattern_near(year, employment, announced, old):
        return Reach(employment, set(), pattern)
    eased, rules = with_rules_eased(year, employment, budget)
    if rules and (pattern := pattern_near(year, eased, announced, old)):
        return Reach(eased, rules, pattern)
    nearest = with_hours_in_reach(year, eased, old, budget)
    return Reach(nearest, rules if nearest == eased else {*rules, "annual hours"}, None)


def pattern_near(
    year: Year, employment: Employment, announced: Sequence[int | None], old: Floats
) -> Pattern | None:
    """One that meets the contract with about the old hours. None proves nothing."""
    wishes = [
        (kept, *leave.starts) if kept is not None and kept in leave.starts else leave.starts
        for leave, kept in zip(employment.leaves, announced, strict=True)
    ]
    if (starts := place_holidays(employment.leaves, wishes)) is None:
        return None
    for hours in (old, old + 2, np.array(employment.upper) + old / 1000):
        if (pattern := Pattern.around(year, employment, starts, hours)).is_workable(year, employment):
            return pattern
    return None


def with_rules_eased(year: Year, employment: Employment, budget: Budget) -> tuple[Employment, set[str]]:
    """A contract whose minimum hours keep every rule, and the rules that were eased for it."""
    off = _kindest_holidays(year, employment, budget)
    least = np.where(off, 0, employment.lower)
    broken = set()
    for rule in year.rules:
        if (eased := rule.eased(employment, least, off)) != employment:
            broken.add(rule.name)
            employment = eased
    return employment, broken


def with_hours_in_reach(year: Year, employment: Employment, old: Floats, budget: Budget) -> Employment:
    """The contract itself, or one for the nearest total that its rules allow."""
    model = LinearModel()
    group = add_group(model, year, employment.for_any_total(), 1)
    keep_to_whole_steps(model, group.hours, employment.steps)
    missed = model.variables(2)
    model.row((group.hours, 1), (missed, [1, -1]), lower=employment.annual_hours, upper=employment.most_hours)
    model.minimise((missed, 1.0))
    solver = Solver.of(model, mip_feasibility_tolerance=1e-8)
    if (values := solver.solve(budget, gap=0).values) is None:
        raise OutOfTime
    if values[missed].sum() <= _NOISE:
        return employment
    hours = values[group.hours]
    # The contract is missed in any case, so coming a few minutes nearer is not worth a change.
    steady = without_noise(hours, old, VISIBLE)
    pattern = Pattern.around(year, employment, chosen_starts(group, values), hours)
    if pattern.holds(year, steady, _NOISE):
        hours = steady
    return replace(employment, annual_hours=round(float(hours.sum()), 7), overtime=())


def _kindest_holidays(year: Year, employment: Employment, budget: Budget) -> Mask:
    """The weeks off with which the minimum hours break the rules least."""
    model = LinearModel()
    holidays = HolidayChoice.add_to(model, employment.leaves, year.weeks, model.variables(1, 1, 1))
    least = np.array(employment.lower)
    working = model.variables(year.weeks, upper=1)
    model.rows(year.weeks, (working, 1), (holidays.options, holidays.covers), lower=1, upper=1)
    for rule in year.rules:
        rule.add_easing_rows(employment, Easing(model, working, least))
    if (values := Solver.of(model).solve(budget, gap=0).values) is None:
        raise OutOfTime
    return np.asarray(values[working] < 0.5)
