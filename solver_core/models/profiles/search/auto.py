"""Each group in turn: local search for teams, and branch and bound for the proof."""

import math
from functools import partial

import numpy as np

from staffplan.solver_core.engine.budget import Budget, Patience
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.lanes import in_parallel, spend
from staffplan.solver_core.engine.run import Run

from ..flexible import solve_flexibly
from ..formulation import CountModel, root_work
from ..ledger import Ledger
from ..parameters import DEFAULT, Parameters
from ..problem import ProfilesProblem
from ..trades import Solution, Team
from .reshuffling import Reshuffling
from .retraining import Retraining, cheaper_levels

_MOST_RETRAINED = 400  # jobholders
_MOST_RESHUFFLED = 1500  # jobholders times processes


def search(problem: ProfilesProblem, run: Run[Solution], parameters: Parameters = DEFAULT) -> None:
    ledger = Ledger(problem, run, Patience(parameters.patience * run.budget.left))
    ledger.best.begin("Finding the cheapest staff")
    if problem.time_split == "flexible":
        solve_flexibly(ledger)
        return
    for group, trade in enumerate(ledger.trades):
        ledger.prove(group, trade.floor)
    budget, rng = ledger.budget, np.random.default_rng(run.seed)
    first = budget.stage(parameters.first_share)
    for turn, group in enumerate(groups := ledger.open_groups()):
        _retrain(ledger, group, rng, first.share(1 / (len(groups) - turn), at_most=1), 3, parameters)
    seconds = parameters.first_turn
    while budget.left and (groups := _workable(ledger, budget, parameters)):
        # Branch and bound starts afresh each turn, so the last groups get long ones.
        seconds = min(seconds, max(budget.left / max(2, len(groups)), 0.05))
        if seconds * (1 + parameters.growth / 2) * max(2, len(groups)) > budget.left:
            seconds = max(seconds, budget.left / 2 / math.ceil(len(groups) / 2))
        jobs = [
            partial(_take_a_turn, ledger, group, rng.spawn(1)[0], seconds, len(groups) == 1, parameters)
            for group in groups
        ]
        if len(groups) == 1:
            jobs.append(partial(_search_beside, ledger, groups[0], rng.spawn(1)[0], seconds, parameters))
        in_parallel(lambda job: job(), jobs, meeting=True)
        seconds *= parameters.growth


def _workable(ledger: Ledger, budget: Budget, parameters: Parameters) -> list[int]:
    return [
        group
        for group in ledger.open_groups()
        if len(ledger.teams[group].knows) <= _MOST_RETRAINED
        or budget.left / 2 >= parameters.roots * root_work(ledger.trades[group])
    ]


def _search_beside(
    ledger: Ledger, group: int, rng: np.random.Generator, seconds: float, parameters: Parameters
) -> None:
    _search_locally(ledger, group, rng, ledger.budget.share(at_most=seconds), parameters)


def _take_a_turn(
    ledger: Ledger, group: int, rng: np.random.Generator, seconds: float, alone: bool, parameters: Parameters
) -> None:
    """A group that is `alone` has another thread for its local search."""
    trade, budget = ledger.trades[group], ledger.budget.share(at_most=seconds)
    if len(ledger.teams[group].knows) <= _MOST_RETRAINED and budget.left < parameters.roots * root_work(
        trade
    ):
        _search_locally(ledger, group, rng, budget, parameters)
        return
    if alone:
        _retrain(ledger, group, rng, budget.share(0.1), round(4 * seconds), parameters)
    else:
        _search_locally(ledger, group, rng, budget.share(parameters.local_share), parameters)
    _branch(ledger, group, budget, parameters)


def _branch(ledger: Ledger, group: int, budget: Budget, parameters: Parameters) -> None:
    if not (budget.left and ledger.is_open(group)):
        return
    model, callback = CountModel(ledger.trades[group]), ledger.proving(group, budget)
    spend(root_work(ledger.trades[group]))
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


def _retrain(
    ledger: Ledger,
    group: int,
    rng: np.random.Generator,
    budget: Budget,
    patience: int,
    parameters: Parameters,
) -> None:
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


def _search_locally(
    ledger: Ledger, group: int, rng: np.random.Generator, budget: Budget, parameters: Parameters
) -> None:
    """Retraining takes the small steps, and reshuffling the large ones."""
    trade = ledger.trades[group]
    while budget.left and ledger.is_open(group):
        if ledger.teams[group].knows.size > _MOST_RESHUFFLED:
            _retrain(ledger, group, rng, budget, 10**9, parameters)
            return
        _retrain(ledger, group, rng, budget.share(0.3), 10, parameters)
        knows = ledger.teams[group].knows
        people = max(int(trade.fewest[0]), int(rng.choice([0, len(knows) - 1, len(knows) - 1, len(knows)])))
        Reshuffling(trade, knows, people, rng).run(
            parameters.moves * knows.size,
            ledger.costs[group],
            budget,
            lambda team: ledger.offer(group, Team(team)),
        )
