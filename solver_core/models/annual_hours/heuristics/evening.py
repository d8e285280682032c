"""Holidays placed so that those who stay at work need not rise and fall with them."""

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.run import SAME_COST

from ..formulation.count_model import CountModel
from ..formulation.goal import NOISE, Goal
from ..formulation.pattern import Pattern
from ..formulation.solution import Solution
from ..formulation.teams import Team, form_teams, main_holiday
from ..formulation.year import Year
from .disaggregation import disaggregate_holidays, round_counts
from .hours import best_hours
from .repair import workable_patterns

_RUSH = 1.1


def with_even_holidays(
    year: Year, solution: Solution, prices: Floats, rng: np.random.Generator, budget: Budget
) -> Solution | None:
    """None if no such holidays are found for half of what smoothing may cost."""
    if len(year.classes) > year.parameters.most_teams:
        # Solving everyone's hours again would take the time that the annealing needs.
        return None
    cost = solution.score(year).cost
    affordable = cost * (1 + year.problem.smoothing_may_cost / 2) + 100 * NOISE
    # A holiday in the rush has been placed with more care than counts alone can take.
    for keep_the_main in (True,) if cost > SAME_COST and _falls_in_the_rush(year, prices) else (False, True):
        found = _placed_afresh(
            year, solution, prices, keep_the_main, rng, budget.share(*year.parameters.evening)
        )
        if (
            found
            and year.admits(found.starts)
            and (score := found.score(year)).uncovered <= NOISE
            and score.cost <= affordable
        ):
            return found
    return None


def _falls_in_the_rush(year: Year, prices: Floats) -> bool:
    """Whether the main holidays' windows are dearer than the year as a whole."""
    in_windows = in_the_year = 0.0
    for employment, members in year.classes.items():
        if (main := main_holiday(employment, prices)) is not None:
            leave = employment.leaves[main]
            own = prices[employment.category]
            in_windows += len(members) * own[leave.starts[0] : leave.starts[-1] + leave.weeks].mean()
            in_the_year += len(members) * own.mean()
    return in_windows > _RUSH * in_the_year


def _placed_afresh(
    year: Year,
    solution: Solution,
    prices: Floats,
    keep_the_main: bool,
    rng: np.random.Generator,
    budget: Budget,
) -> Solution | None:
    """At the least cost for the new holidays. Those that were requested stay where they are."""
    narrowed = []
    for employment, starts, requests in zip(year.employments, solution.starts, year.requests, strict=True):
        main = main_holiday(employment, prices) if keep_the_main else None
        kept = [
            start if index == main or requests[index] is not None else None
            for index, start in enumerate(starts)
        ]
        narrowed.append(employment.starting(kept))
    if all(len(leave.starts) == 1 for employment in narrowed for leave in employment.leaves):
        return None
    teams = [
        Team(team.members, [narrowed[member] for member in team.members])
        for team in form_teams(year, year.employments, year.parameters.evening_teams)
    ]
    model = CountModel(
        year, teams, Goal(year.parameters.evening_cost_weight / year.dearest_hour, 1.0, steady=True)
    )
    if (values := model.solver.relaxation(budget).values) is None:
        return None
    counts = round_counts(teams, model.counts(values))
    if len(year.employments) <= year.parameters.whole_people_matter:
        counts = model.improve(counts, rng, budget.share(0.7), -np.inf)
    moved = list(solution.starts)
    for team, count in zip(teams, counts, strict=True):
        for worker, own in disaggregate_holidays(team, count, solution.starts).items():
            moved[worker] = own or moved[worker]
    was_off, is_off = year.weeks_off(solution.starts), year.weeks_off(moved)
    hours = solution.hours.copy()
    hours[was_off & ~is_off] = hours[is_off & ~was_off]
    assigned = {
        worker: Pattern.around(year, employment, moved[worker], hours[worker], prices[employment.category])
        for worker, employment in enumerate(year.employments)
    }
    patterns = workable_patterns(year, assigned, hours, Goal(), budget.endless())
    found = patterns and best_hours(year, patterns, hours * ~is_off, Goal(), budget.endless())
    return found.solution if found else None
