"""Cost first, then the fewest changes."""

from dataclasses import replace

import numpy as np

from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.run import Run, Update
from staffplan.solver_core.faults import Infeasible
from staffplan.solver_core.solving.revision import Replanning

from ..formulation.goal import Goal
from ..formulation.solution import Solution
from ..heuristics.hours import patterns_of
from ..heuristics.repair import workable_patterns
from ..literal.stages import LiteralSearch
from ..parameters import DEFAULT, Parameters
from ..search.incumbent import StagedIncumbent
from ..search.least_cost import LeastCostSearch
from .easing import OutOfTime
from .proximity import ProximitySearch
from .remainder import Remainder
from .restoring import RestOfTheYear


def search(replanning: Replanning, run: Run[RestOfTheYear], parameters: Parameters = DEFAULT) -> None:
    try:
        remainder = Remainder(replanning, run.budget, parameters)
    except OutOfTime:
        return
    rng = np.random.default_rng(run.seed)
    year = remainder.year
    old = remainder.old_hours
    if faults := list(
        year.impossible_holidays(run.budget.share(parameters.first_bound_share), "set Move holidays to yes")
    ):
        raise Infeasible(faults)

    def report(update: Update[Solution]) -> None:
        rest = None if update.solution is None else remainder.rest(update.solution)
        run.report(Update(update.stage, rest, update.cost + year.spent, update.bound + year.spent))

    best = StagedIncumbent(year, Run(run.budget, run.gap, run.seed, report))
    best.begin("Mending the old plan", Goal())
    cheapest = LeastCostSearch(best, run.gap, run.seed)
    cheapest.first_bound(run.budget.share(parameters.first_bound_share))
    patterns = workable_patterns(year, remainder.patterns, old, Goal(), run.budget)
    if mended := None if patterns is None else ProximitySearch(year, old, patterns, old, rng):
        reached = mended.reach(_cap(best, run.gap), run.budget.share(parameters.mending_share))
        if mended.solution is not None and mended.is_sound:
            best.offer(mended.solution)
        if reached and best.has_plan:
            cap = _cap(best, run.gap)
            mended.thin_out(cap, run.budget)
            if mended.solution is not None and mended.is_within(cap):
                report(Update(solution=mended.solution, cost=mended.solution.score(year).cost))
            return
    best.begin("Finding the cheapest plan", Goal())
    if replanning.method == "literal":
        _as_printed(best, run.budget.share(parameters.replanning_share), run.gap)
    else:
        cheapest.run(parameters.replanning_share)
    if best.solution is not None and best.has_plan:
        best.begin("Keeping what can stay", Goal())
        cap = max(best.score.cost, _cap(best, run.gap))
        if solution := _fewest_changes(remainder, mended, best.solution, cap, rng, run.budget):
            report(Update(solution=solution, cost=solution.score(year).cost))


def _cap(best: StagedIncumbent, gap: float) -> float:
    """The dearest rest of the year that is proven to be within the gap."""
    return (best.bound + best.year.spent) / (1 - 0.98 * gap) - best.year.spent


def _as_printed(best: StagedIncumbent, budget: Budget, gap: float) -> None:
    def hear(update: Update[Solution]) -> None:
        if update.solution is not None:
            best.offer(update.solution)
        best.prove(update.bound)

    LiteralSearch(
        replace(best.year, problem=replace(best.year.problem, smoothing="none")), Run(budget, gap, 0, hear)
    ).run()


def _fewest_changes(
    remainder: Remainder,
    mended: ProximitySearch | None,
    cheapest: Solution,
    cap: float,
    rng: np.random.Generator,
    budget: Budget,
) -> Solution | None:
    """Keep the old patterns if they reach the cap; else give ever more workers the cheapest plan's."""
    year = remainder.year
    theirs = patterns_of(remainder.year, cheapest)
    order = rng.permutation(len(theirs)).tolist()
    trying = budget.share(year.parameters.repatterning_share)
    for share in year.parameters.repatterned_shares:
        if mended and not mended.is_within(cap) and trying.left:
            taking = set(order[: int(np.ceil(share * len(order)))])
            patterns = [theirs[w] if w in taking else pattern for w, pattern in enumerate(mended.patterns)]
            if year.admits([pattern.starts for pattern in patterns]):
                mended.patterns = patterns
                mended.reach(cap, trying)
    if not (mended and mended.is_sound and mended.is_within(cap)):
        mended = ProximitySearch(year, remainder.old_hours, theirs, cheapest.hours, rng)
        mended.thin_out(cap, budget, reweighted=False)
    mended.thin_out(cap, budget)
    return mended.solution if mended.is_sound and mended.is_within(cap) else None
