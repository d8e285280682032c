"""Cost first, then the fewest changes."""

from dataclasses import replace

import numpy as np

from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.run import Run, Update
from staffplan.solver_core.faults import Infeasible
from staffplan.solver_core.solving.revision import Replanning

from ..explain import impossible_steps
from ..formulation.goal import Goal
from ..formulation.solution import Solution
from ..formulation.year import Year
from ..heuristics.hours import patterns_of
from ..heuristics.repair import workable_patterns
from ..literal.stages import LiteralSearch
from ..parameters import DEFAULT, Parameters
from ..search.incumbent import StagedIncumbent
from ..search.least_cost import LeastCostSearch
from ..search.steps import find_whole_steps, prove_with_steps, relaxation_of
from .easing import OutOfTime
from .proximity import ProximitySearch
from .remainder import Remainder
from .restoring import RestOfTheYear
from .stepped import SteppedProximity

_ANY_COST = 1e12


def search(replanning: Replanning, run: Run[RestOfTheYear], parameters: Parameters = DEFAULT) -> None:
    if faults := impossible_steps(replanning.problem, replanning.start):
        raise Infeasible(faults)
    try:
        remainder = Remainder(replanning, run.budget, parameters)
    except OutOfTime:
        return
    year = remainder.year
    if faults := list(
        year.impossible_holidays(run.budget.share(parameters.first_bound_share), "set Move holidays to yes")
    ):
        raise Infeasible(faults)

    def report(update: Update[Solution]) -> None:
        rest = None if update.solution is None else remainder.rest(update.solution)
        run.report(Update(update.stage, rest, update.cost + year.spent, update.bound + year.spent))

    rest = Run(run.budget, run.gap, run.seed, report)
    (_in_steps if year.has_steps else _with_any_hours)(remainder, replanning.method, rest)


def _with_any_hours(remainder: Remainder, method: str, run: Run[Solution]) -> None:
    year = remainder.year
    parameters = year.parameters
    rng = np.random.default_rng(run.seed)
    best = StagedIncumbent(year, run)
    best.begin("Mending the old plan", Goal())
    cheapest = LeastCostSearch(best, run.seed)
    cheapest.first_bound(run.budget.share(parameters.first_bound_share))
    if mended := _on_the_old_patterns(remainder, rng, run.budget):
        reached = mended.reach(_cap(best, run.gap), run.budget.share(parameters.mending_share))
        if mended.solution is not None and mended.is_sound:
            best.offer(mended.solution)
        if reached and best.has_plan:
            cap = _cap(best, run.gap)
            mended.thin_out(cap, run.budget)
            _announce(run, year, mended.solution if mended.is_within(cap) else None)
            return
    best.begin("Finding the cheapest plan", Goal())
    if method == "literal":
        _as_printed(best, run.budget.share(parameters.replanning_share), run.gap)
    else:
        cheapest.run(parameters.replanning_share)
    if best.solution is not None and best.has_plan:
        best.begin("Keeping what can stay", Goal())
        cap = max(_with_smoothing(year, best.score.cost), _cap(best, run.gap))
        _announce(run, year, _fewest_changes(remainder, mended, best.solution, cap, rng, run.budget))


def _in_steps(remainder: Remainder, method: str, run: Run[Solution]) -> None:
    """The same steps, each on the relaxation first and then by annealing."""
    year = remainder.year
    parameters = year.parameters
    rng = np.random.default_rng(run.seed)
    best = StagedIncumbent(year, run)
    best.begin("Mending the old plan", Goal())
    relaxed = relaxation_of(best, run)
    cheapest = LeastCostSearch(relaxed, run.seed)
    cheapest.first_bound(run.budget.share(parameters.first_bound_share))
    prove_with_steps(best, cheapest, run.budget.share(0.1, parameters.stepped_bound[1] / 2))
    near = SteppedProximity(year, remainder.old_hours, rng)
    mended = _on_the_old_patterns(remainder, rng, run.budget)
    cap = _cap(best, run.gap)
    if mended:
        mended.reach(_ANY_COST, run.budget.share(parameters.mending_share))
    if mended and mended.solution is not None and mended.is_sound:
        relaxed.offer(mended.solution)
        near.approach(mended.solution, cap, run.budget.share(parameters.mending_share))
        if near.cheapest is not None:
            best.offer(near.cheapest)
    if near.nearest(cap) is None:
        best.begin("Finding the cheapest plan", Goal())
        if method == "literal":
            _as_printed(best, run.budget.share(parameters.stepped_replanning_share), run.gap)
        else:
            cheapest.run(parameters.stepped_replanning_share)
            if relaxed.solution is not None and relaxed.has_plan:
                find_whole_steps(best, relaxed.solution, cheapest, rng, run.budget.share(0.3))
        if best.solution is None or not best.has_plan:
            return
        best.begin("Keeping what can stay", Goal())
        near.note(best.solution)
        # The last fraction of the cost takes the most changes, and the bound is too weak to excuse it.
        within_the_gap = (best.score.cost + year.spent) * run.gap * parameters.gap_for_fewer_changes
        cap = max(_with_smoothing(year, best.score.cost) + within_the_gap, _cap(best, run.gap))
        if mended and mended.solution is not None and mended.is_sound:
            near.approach(mended.solution, cap, run.budget.share(0.4))
        near.approach(near.nearest(cap) or best.solution, cap, run.budget)
    _announce(run, year, near.nearest(cap))


def _on_the_old_patterns(
    remainder: Remainder, rng: np.random.Generator, budget: Budget
) -> ProximitySearch | None:
    old = remainder.old_hours
    patterns = workable_patterns(remainder.year, remainder.patterns, old, Goal(), budget)
    return None if patterns is None else ProximitySearch(remainder.year, old, patterns, old, rng)


def _announce(run: Run[Solution], year: Year, solution: Solution | None) -> None:
    if solution is not None:
        run.report(Update(solution=solution, cost=solution.score(year).cost))


def _cap(best: StagedIncumbent, gap: float) -> float:
    """The dearest rest of the year that is proven to be within the gap, beside what smoothing may cost."""
    spent = best.year.spent
    return _with_smoothing(best.year, (best.bound + spent) / (1 - 0.98 * gap) - spent)


def _with_smoothing(year: Year, cost: float) -> float:
    """So that a replan does not undo what the plan was allowed to pay for."""
    return cost + (cost + year.spent) * year.problem.allowed_for_smoothing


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
