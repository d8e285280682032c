"""The fast method's stages: least cost, ties, smoothing. No stage makes an earlier one worse."""

from dataclasses import replace

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.run import Run

from ..problem import AnnualHoursProblem
from ..solution import Solution
from ..year import Year
from .cheapest import CostSearch
from .counts import CountModel
from .dealing import round_counts
from .exact import is_tiny, solve_exactly
from .goal import Goal
from .incumbent import StagedIncumbent
from .moves import grant_requests, refit, wander
from .settle import settle, settle_counts
from .teams import FEW_TEAMS, form_teams

# A stage goes on while each pass takes at least this share off its measure.
_WORTHWHILE = 0.005
_LAST_TIE_BREAK = 1e-5


def search(problem: AnnualHoursProblem, run: Run[Solution]) -> None:
    year, smoothing = Year.of(problem), problem.smoothing
    best, rng = StagedIncumbent(year, run), np.random.default_rng(run.seed)
    best.begin("Finding the cheapest plan", Goal())
    cheapest = CostSearch(best, run.gap, run.seed)
    # The later stages take longer the more contracts there are.
    later = (0.04 if smoothing == "none" else 0.1) * (1 + min(2, len(year.classes) / 250))
    cheapest.run(1 - later)
    if not best.has_plan:
        return
    best.begin("Breaking ties", Goal.break_ties(year))
    _break_ties(best, cheapest.prices, rng, run.budget.share(0.9 if smoothing == "none" else 0.3))
    if smoothing in ("keep holidays", "both"):
        best.begin("Smoothing", Goal.smooth(year, moves_holidays=False))
        _smooth(best, cheapest.prices, rng, run.budget.share(0.6 if smoothing == "both" else 1))
    if smoothing in ("move holidays", "both"):
        best.begin("Smoothing, moving holidays", Goal.smooth(year, moves_holidays=True))
        _smooth(best, cheapest.prices, rng, run.budget)


def _break_ties(best: StagedIncumbent, prices: Floats, rng: np.random.Generator, budget: Budget) -> None:
    refit(best, budget)
    if is_tiny(best.year):
        solve_exactly(best, budget.share(at_most=2), 0.0)
        return
    _recount(best, prices, rng, budget)
    if best.score.refused_requests:
        grant_requests(best, rng, budget)


def _smooth(best: StagedIncumbent, prices: Floats, rng: np.random.Generator, budget: Budget) -> None:
    year = best.year
    refit(best, budget)
    if best.goal.moves_holidays:
        _recount(best, prices, rng, budget)
    if best.solution is not None:
        fixed = [
            contract.starting(own) for contract, own in zip(year.contracts, best.solution.starts, strict=True)
        ]
        if found := settle(year, fixed, prices, best.goal, budget):
            best.offer(found.solution)
    before = np.inf
    while budget.left and best.score.irregularity < (1 - _WORTHWHILE) * before:
        before = best.score.irregularity
        refit(best, budget)
        if len(year.contracts) <= 100:
            wander(
                best,
                rng,
                budget,
                tries=200 if best.goal.moves_holidays else min(45, 3 * len(year.contracts)),
            )
    if is_tiny(year):
        solve_exactly(best, budget.share(at_most=2), 0.0)


def _recount(best: StagedIncumbent, prices: Floats, rng: np.random.Generator, budget: Budget) -> None:
    """Place the holidays afresh for the goal. The result stands only if it is no worse."""
    year = best.year
    teams = form_teams(year.contracts, FEW_TEAMS)
    # Of equally good holidays, take those that leave room for even hours later.
    model = CountModel(
        year, teams, replace(best.goal, irregularity=best.goal.irregularity or _LAST_TIE_BREAK)
    )
    answer = model.solver.relaxation(budget)
    if answer.values is None:
        return
    counts = round_counts(teams, model.counts(answer.values))
    if len(model.options):
        counts = model.improve(counts, rng, budget.share(0.4, at_most=0.5), answer.objective + 1e-6)
    if found := settle_counts(year, teams, counts, prices, best.goal, budget):
        best.offer(found.solution, or_equal=True)
