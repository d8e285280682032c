"""Each group in turn: local search for teams, and branch and bound for the proof."""

from functools import partial

import numpy as np

from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.lanes import in_parallel
from staffplan.solver_core.engine.run import Run

from ..flexible import solve_flexibly
from ..formulation import CountModel
from ..ledger import Ledger
from ..problem import ProfilesProblem
from ..trades import Solution, Team
from .reshuffling import Reshuffling
from .retraining import Retraining, cheaper_levels

_MOST_RETRAINED = 400  # jobholders
_MOST_RESHUFFLED = 1500  # jobholders times processes
_MOST_COUNTS = 150_000
_SOON_PROVEN = 6  # processes in a group
_MOVES_A_CELL = 3000  # in one cooling, for each jobholder and process


def search(problem: ProfilesProblem, run: Run[Solution]) -> None:
    ledger = Ledger(problem, run)
    ledger.best.begin("Finding the cheapest staff")
    if problem.time_split == "flexible":
        solve_flexibly(ledger)
        return
    for group, trade in enumerate(ledger.trades):
        ledger.prove(group, trade.floor)
    budget, rng = ledger.best.budget, np.random.default_rng(run.seed)
    first = budget.share(0.15)
    for turn, group in enumerate(groups := ledger.open_groups()):
        _retrain(ledger, group, rng, first.share(1 / (len(groups) - turn), at_most=1), patience=3)
    seconds = 1.0
    while budget.left and (groups := ledger.open_groups()):
        # Branch and bound starts afresh each turn, so the last groups get long ones.
        seconds = min(seconds, 2 * budget.left / len(groups))
        jobs = [
            partial(_take_a_turn, ledger, group, rng.spawn(1)[0], seconds, len(groups) == 1)
            for group in groups
        ]
        if len(groups) == 1:
            jobs.append(partial(_search_locally, ledger, groups[0], rng, budget.share(at_most=seconds)))
        in_parallel(lambda job: job(), jobs)
        seconds *= 4


def _take_a_turn(ledger: Ledger, group: int, rng: np.random.Generator, seconds: float, alone: bool) -> None:
    """A group that is `alone` has another thread for its local search."""
    trade, budget = ledger.trades[group], ledger.best.budget.share(at_most=seconds)
    if len(trade.levels) * trade.width**2 / 3 > _MOST_COUNTS:
        _search_locally(ledger, group, rng, budget)
        return
    if alone or trade.width <= _SOON_PROVEN:
        _retrain(ledger, group, rng, budget.share(0.1), round(4 * seconds))
    else:
        _search_locally(ledger, group, rng, budget.share(0.3))
    _branch(ledger, group, budget)


def _branch(ledger: Ledger, group: int, budget: Budget) -> None:
    if not (budget.left and ledger.is_open(group)):
        return
    model, callback = CountModel(ledger.trades[group]), ledger.proving(group, budget)
    answer = Solver.of(model.model, mip_feasibility_tolerance=1e-7).solve(
        budget,
        1e-9,
        model.start(ledger.teams[group].knows),
        lambda values: ledger.offer(group, Team(model.knows(values))),
        callback,
    )
    if answer.values is not None:
        ledger.offer(group, Team(model.knows(answer.values)))
    callback(answer.bound)


def _retrain(ledger: Ledger, group: int, rng: np.random.Generator, budget: Budget, patience: int) -> None:
    trade, failures = ledger.trades[group], 0
    while budget.left and failures < patience and ledger.is_open(group):
        knows = ledger.teams[group].knows
        if len(knows) > _MOST_RETRAINED:
            return
        ambition = 0.6 * 0.7**failures
        levels = cheaper_levels(trade, knows, rng, ambition)
        steps = len(knows) * min(25 * (1 + failures), 150)
        attempt = None if levels is None else Retraining(trade, knows, levels, rng)
        if attempt and attempt.run(steps, budget):
            failures *= not ledger.offer(group, Team(attempt.team))
        else:
            failures += 1


def _search_locally(ledger: Ledger, group: int, rng: np.random.Generator, budget: Budget) -> None:
    """Retraining takes the small steps, and reshuffling the large ones."""
    trade = ledger.trades[group]
    while budget.left and ledger.is_open(group):
        if ledger.teams[group].knows.size > _MOST_RESHUFFLED:
            _retrain(ledger, group, rng, budget, patience=10**9)
            return
        _retrain(ledger, group, rng, budget.share(0.3), patience=10)
        knows = ledger.teams[group].knows
        people = max(int(trade.fewest[0]), int(rng.choice([0, len(knows) - 1, len(knows) - 1, len(knows)])))
        Reshuffling(trade, knows, people, rng).run(
            _MOVES_A_CELL * knows.size,
            ledger.costs[group],
            budget,
            lambda team: ledger.offer(group, Team(team)),
        )
