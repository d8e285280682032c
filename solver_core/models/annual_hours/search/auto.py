"""The fast method's stages: least cost, ties, smoothing. No stage makes an earlier one worse."""

from dataclasses import replace

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.run import Run

from ..bounds.exact import is_tiny, solve_exactly
from ..formulation.count_model import CountModel
from ..formulation.goal import Goal
from ..formulation.solution import Solution
from ..formulation.teams import form_teams
from ..formulation.year import Year
from ..heuristics.disaggregation import round_counts
from ..heuristics.local_search import grant_requests, local_search, reoptimise_hours
from ..heuristics.repair import repair_counts
from ..parameters import DEFAULT, Parameters
from ..problem import AnnualHoursProblem
from .incumbent import StagedIncumbent
from .least_cost import LeastCostSearch

_LAST_TIE_BREAK = 1e-5


def search(problem: AnnualHoursProblem, run: Run[Solution], parameters: Parameters = DEFAULT) -> None:
    year = Year.of(problem, parameters)
    smoothing = problem.smoothing
    best = StagedIncumbent(year, run)
    rng = np.random.default_rng(run.seed)
    best.begin("Finding the cheapest plan", Goal())
    cheapest = LeastCostSearch(best, run.gap, run.seed)
    later = parameters.share_for_ties if smoothing == "none" else parameters.share_for_smoothing
    cheapest.run(1 - later * (1 + min(2, len(year.classes) / parameters.classes_to_double_them)))
    if not best.has_plan:
        return
    best.begin("Breaking ties", Goal.break_ties(year))
    share = 0.9 if smoothing == "none" else parameters.ties_before_smoothing
    _break_ties(best, cheapest.prices, rng, run.budget.share(share))
    if smoothing in ("keep holidays", "both"):
        best.begin("Smoothing", Goal.smooth(year, moves_holidays=False))
        share = parameters.first_of_two_smoothings if smoothing == "both" else 1
        _smooth(best, cheapest.prices, rng, run.budget.share(share))
    if smoothing in ("move holidays", "both"):
        best.begin("Smoothing, moving holidays", Goal.smooth(year, moves_holidays=True))
        _smooth(best, cheapest.prices, rng, run.budget)


def _break_ties(best: StagedIncumbent, prices: Floats, rng: np.random.Generator, budget: Budget) -> None:
    reoptimise_hours(best, budget)
    if is_tiny(best.year):
        solve_exactly(best, budget.share(at_most=best.year.parameters.exact_stage_seconds), 0.0)
        return
    _recount(best, prices, rng, budget)
    if best.score.refused_requests:
        grant_requests(best, rng, budget)


def _smooth(best: StagedIncumbent, prices: Floats, rng: np.random.Generator, budget: Budget) -> None:
    year = best.year
    parameters = year.parameters
    reoptimise_hours(best, budget)
    if best.goal.moves_holidays:
        _recount(best, prices, rng, budget)
    before = np.inf
    while budget.left and best.score.irregularity < (1 - parameters.worthwhile_smoothing) * before:
        before = best.score.irregularity
        reoptimise_hours(best, budget)
        if len(year.employments) <= parameters.most_smoothed_by_moves:
            each_worker = min(parameters.workers_at_once, 3 * len(year.employments))
            local_search(
                best, rng, budget, parameters.smoothing_tries if best.goal.moves_holidays else each_worker
            )
    if is_tiny(year):
        solve_exactly(best, budget.share(at_most=best.year.parameters.exact_stage_seconds), 0.0)


def _recount(best: StagedIncumbent, prices: Floats, rng: np.random.Generator, budget: Budget) -> None:
    """Place the holidays afresh for the goal. The result stands only if it is no worse."""
    year = best.year
    teams = form_teams(year, year.employments, year.parameters.few_teams)
    # Of equally good holidays, take those that leave room for even hours later.
    model = CountModel(
        year, teams, replace(best.goal, irregularity=best.goal.irregularity or _LAST_TIE_BREAK)
    )
    answer = model.solver.relaxation(budget)
    if answer.values is None:
        return
    counts = round_counts(teams, model.counts(answer.values))
    if len(model.options):
        counts = model.improve(
            counts, rng, budget.share(*year.parameters.tie_recount), answer.objective + 1e-6
        )
    if found := repair_counts(year, teams, counts, prices, best.goal, budget):
        best.offer(found.solution, or_equal=True)
