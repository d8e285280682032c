"""Where many categories share tasks, linear programs over all their holidays are too slow to start from."""

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.lanes import spend
from staffplan.solver_core.models.weekly.holidays import place_holidays, weeks_off

from ..bounds.lagrangian import lagrangian_bound
from ..formulation.count_model import CountModel
from ..formulation.cover_model import CoverModel
from ..formulation.goal import Goal
from ..formulation.pattern import Pattern
from ..formulation.solution import Solution
from ..formulation.teams import form_teams
from ..formulation.year import Year
from ..heuristics.fitting import fitted_hours
from ..heuristics.local_search import reoptimise_hours
from ..heuristics.repair import workable_patterns
from .incumbent import StagedIncumbent

_FEW = 8
# A first plan from the counts of holidays takes about fifteen times the work of their first linear program.
_QUICK_SECONDS = 0.3
_WORTHWHILE = 0.995
_WORK_A_WORKER = 5e-4


def are_counts_too_slow(year: Year, budget: Budget) -> bool:
    if len(np.unique(year.category_of)) <= _FEW:
        return False
    return _prices_of_counts(year, budget.endless().share(at_most=_QUICK_SECONDS)) is None


def search_without_counts(best: StagedIncumbent, budget: Budget) -> Floats | None:
    """Holidays that suit each category's own demand, and then the best hours around them. Returns prices."""
    year = best.year
    if (first := _following_the_demand(year, best.cost_budget.endless())) is None:
        return None
    best.offer(first)
    improving = budget.share(0.7)
    prices = None
    before = np.inf
    while improving.left and best.solution is not None and best.score.cost < _WORTHWHILE * before:
        before = best.score.cost
        found = reoptimise_hours(best, improving, prices)
        prices = prices if found is None else np.maximum(found, 0)
    teams = form_teams(year, year.employments, year.parameters.many_teams)
    if prices is not None:
        best.prove(lagrangian_bound(year, teams, prices, best.cost_budget))
    if budget.left and (better := _prices_of_counts(year, budget)) is not None:
        best.prove(lagrangian_bound(year, teams, prices := better, best.cost_budget))
    return prices


def _prices_of_counts(year: Year, budget: Budget) -> Floats | None:
    model = CountModel(year, form_teams(year, year.employments, year.parameters.few_teams), Goal())
    answer = model.solver.relaxation(budget)
    return None if answer.values is None else np.maximum(model.cover_model.prices(answer), 0)


def _following_the_demand(year: Year, budget: Budget) -> Solution | None:
    wanted = _demand_by_category(year)
    # What the rest of each category's staff has to cover, and the hours that they have for it.
    mean_weeks = np.array([own.annual_hours / own.weeks_at_work for own in year.employments])
    present = year.supply(mean_weeks[:, None] * year.available)
    hours = np.zeros((len(mean_weeks), year.weeks))
    starts = {}
    for worker, (employment, requests) in enumerate(zip(year.employments, year.requests, strict=True)):
        left = present[employment.category] - mean_weeks[worker]
        strain = np.append(0, np.cumsum(wanted[employment.category] / np.maximum(left, 1e-3)))
        ranked = [
            sorted(leave.starts, key=lambda at: (at != wish, strain[at + leave.weeks] - strain[at]))
            for leave, wish in zip(employment.leaves, requests, strict=True)
        ]
        if (own := place_holidays(employment.leaves, ranked)) is not None:
            starts[worker] = own
            present[employment.category] -= mean_weeks[worker] * weeks_off(employment.leaves, own, year.weeks)
    assigned = {}
    for worker, own in starts.items():
        employment = year.employments[worker]
        pace = (wanted / np.maximum(present, 1e-3))[employment.category] * year.available[worker]
        pace *= ~weeks_off(employment.leaves, own, year.weeks)
        hours[worker] = employment.annual_hours * pace / max(pace.sum(), 1e-9)
        assigned[worker] = Pattern.around(year, employment, own, hours[worker])
    spend(_WORK_A_WORKER * len(hours))
    if (patterns := workable_patterns(year, assigned, hours, Goal(), budget)) is None:
        return None
    hours = fitted_hours(year, patterns, hours)
    cover_model = CoverModel(year, Goal(), year.supply(hours))
    if (values := Solver.of(cover_model.model).relaxation(budget).values) is None:
        return None
    return cover_model.solution(values, [pattern.starts for pattern in patterns], hours)


def _demand_by_category(year: Year) -> Floats:
    """Each task's demand goes mostly to those who do it best."""
    claims = year.work.efficiency**8 * np.bincount(year.category_of, minlength=year.work.categories)[:, None]
    return np.asarray(claims / np.maximum(claims.sum(axis=0), 1e-9) @ year.work.demand.T + 1e-6)
