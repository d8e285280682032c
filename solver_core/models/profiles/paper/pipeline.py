"""LB1 and LB2, UB1 from the generated columns, and UB2 from annealing."""

import math
import random
from dataclasses import dataclass
from functools import partial

import numpy as np

from staffplan.solver_core.basics import Mask
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.engine.run import Run

from ..flexible import solve_flexibly
from ..ledger import Ledger
from ..problem import ProfilesProblem
from ..trades import NOISE, Solution, Team, Trade
from .annealing import Annealer
from .pricing import best_profiles

_SWAPS, _CLOSE_ENOUGH = 1_000_000, 1.02
_YEAR = 1e4


@dataclass(frozen=True)
class Relaxation:
    """`bound` is proven even if the generation was cut short. `people` is the paper's Φ."""

    profiles: Mask
    bound: float
    people: float


def _master(trade: Trade, profiles: Mask) -> Solver:
    model = LinearModel()
    jobholders = model.variables(len(profiles), integer=True)
    model.rows(
        trade.width,
        (jobholders, _YEAR * profiles.T / profiles.sum(axis=1)),
        lower=_YEAR * (trade.work - NOISE / 2),
    )
    model.rows(trade.width, (jobholders, profiles.T), lower=trade.backup)
    model.minimise((jobholders, (profiles * trade.wages).max(axis=1)))
    return Solver.of(model, mip_feasibility_tolerance=1e-7)


def generate_columns(trade: Trade, budget: Budget) -> Relaxation:
    profiles, bound, people = np.eye(trade.width, dtype=bool), 0.0, 0.0
    while (answer := _master(trade, profiles).relaxation(budget.endless())).values is not None:
        time_prices, backup_prices = np.split(np.maximum(answer.row_duals, 0), 2)
        found, costs = best_profiles(trade, _YEAR * time_prices, backup_prices)
        attractive = costs < -1e-9 * trade.wages.max()
        # Scaled down until no profile is worth more than its wage, the prices are a bound (Farley).
        lowest = max(trade.wages[0], NOISE)
        bound, people = (
            max(bound, answer.objective * lowest / (lowest - costs[attractive].min(initial=0))),
            answer.values.sum(),
        )
        if not attractive.any() or not budget.left:
            break
        profiles = np.vstack([profiles, found[attractive]])
    return Relaxation(profiles, bound, float(people))


def search(problem: ProfilesProblem, run: Run[Solution]) -> None:
    ledger = Ledger(problem, run)
    if problem.time_split == "flexible":
        solve_flexibly(ledger)
        return
    trades, budget, rng = ledger.trades, run.budget, random.Random(run.seed)
    ledger.best.begin("Generating profiles")
    stage = budget.stage(0.3)
    relaxations = [
        generate_columns(trade, stage.share(1 / (len(trades) - g))) for g, trade in enumerate(trades)
    ]
    for group, relaxation in enumerate(relaxations):
        ledger.prove(group, relaxation.bound)
    people = sum(relaxation.people for relaxation in relaxations)
    top_up = (math.ceil(people - 1e-6) - people) * min((trade.wages[0] for trade in trades), default=0)
    ledger.figures |= {"LB1": sum(ledger.bounds), "LB2": sum(ledger.bounds) + float(top_up)}
    ledger.figures["Profiles generated"] = sum(len(relaxation.profiles) for relaxation in relaxations)
    ledger.best.begin("Choosing among the generated profiles")
    stage = budget.stage(0.4)
    for group, (trade, relaxation) in enumerate(zip(trades, relaxations, strict=True)):
        values = _master(trade, relaxation.profiles).solve(stage.share(1 / (len(trades) - group))).values
        if values is not None:
            ledger.offer(group, Team(np.repeat(relaxation.profiles, values.round().astype(int), axis=0)))
    ledger.figures["UB1"] = sum(ledger.costs)
    ledger.publish()
    ledger.best.begin("Annealing")
    sizes = [team.knows.size for team in ledger.teams]
    for group, trade in enumerate(trades):
        swaps, turn = _SWAPS * sizes[group] // sum(sizes), budget.share(sizes[group] / sum(sizes[group:]))
        annealer = Annealer(trade, ledger.teams[group].knows, rng)
        annealer.run(swaps, _CLOSE_ENOUGH * ledger.bounds[group], turn, partial(_offer, ledger, group))


def _offer(ledger: Ledger, group: int, knows: Mask) -> None:
    ledger.offer(group, Team(knows))
