"""Cost first, then the fewest changes."""

from dataclasses import replace

import numpy as np

from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.run import Run, Update
from staffplan.solver_core.faults import Infeasible
from staffplan.solver_core.solving.revision import Replanning

from ..literal.stages import LiteralSearch
from ..search.cheapest import CostSearch
from ..search.goal import Goal
from ..search.hours import patterns_of
from ..search.incumbent import StagedIncumbent
from ..search.settle import workable_patterns
from ..solution import Solution
from ..staggering import impossible_limits
from .easing import OutOfTime
from .remainder import Remainder
from .restoring import RestOfTheYear
from .steadying import Steadying


def search(replanning: Replanning, run: Run[RestOfTheYear]) -> None:
    try:
        remainder = Remainder(replanning, run.budget)
    except OutOfTime:
        return
    rng = np.random.default_rng(run.seed)
    year, old = remainder.year, remainder.old_hours
    if faults := list(impossible_limits(year, run.budget.share(0.2), "set Move holidays to yes")):
        raise Infeasible(faults)

    def report(update: Update[Solution]) -> None:
        rest = None if update.solution is None else remainder.rest(update.solution)
        run.report(Update(update.stage, rest, update.cost + year.spent, update.bound + year.spent))

    best = StagedIncumbent(year, Run(run.budget, run.gap, run.seed, report))
    best.begin("Mending the old plan", Goal())
    cheapest = CostSearch(best, run.gap, run.seed)
    cheapest.first_bound(run.budget.share(0.2))
    patterns = workable_patterns(year, remainder.patterns, old, Goal(), run.budget)
    if mended := None if patterns is None else Steadying(year, old, patterns, old, rng):
        reached = mended.reach(_cap(best, run.gap), run.budget.share(0.3))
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
        _as_printed(best, run.budget.share(0.8), run.gap)
    else:
        cheapest.run(0.8)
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
    mended: Steadying | None,
    cheapest: Solution,
    cap: float,
    rng: np.random.Generator,
    budget: Budget,
) -> Solution | None:
    """Keep the old patterns if they reach the cap; else give ever more workers the cheapest plan's."""
    year, theirs = remainder.year, patterns_of(remainder.year, cheapest)
    order, trying = rng.permutation(len(theirs)).tolist(), budget.share(0.6)
    for share in (0.2, 0.5):
        if mended and not mended.is_within(cap) and trying.left:
            taking = set(order[: int(np.ceil(share * len(order)))])
            patterns = [theirs[w] if w in taking else pattern for w, pattern in enumerate(mended.patterns)]
            if not year.too_many_away([pattern.starts for pattern in patterns]):
                mended.patterns = patterns
                mended.reach(cap, trying)
    if not (mended and mended.is_sound and mended.is_within(cap)):
        mended = Steadying(year, remainder.old_hours, theirs, cheapest.hours, rng)
        mended.thin_out(cap, budget, reweighted=False)
    mended.thin_out(cap, budget)
    return mended.solution if mended.is_sound and mended.is_within(cap) else None
