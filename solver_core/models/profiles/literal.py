"""(1) to (4) as printed, over every profile of each group."""

from itertools import combinations

import numpy as np
import pulp

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.pulp_model import PulpModel
from staffplan.solver_core.engine.run import Run

from .flexible import solve_flexibly
from .ledger import Ledger
from .problem import ProfilesProblem
from .trades import NOISE, Solution, Team


def _solve_group(ledger: Ledger, group: int, budget: Budget) -> None:
    trade, model = ledger.trades[group], PulpModel("profiles")
    profiles = [
        own for size in range(1, trade.most_known + 1) for own in combinations(range(trade.width), size)
    ]
    jobholders = model.variables("x", len(profiles), whole=True)
    for process in range(trade.width):
        qualified = [(x, len(own)) for x, own in zip(jobholders, profiles, strict=True) if process in own]
        model.require(
            pulp.lpSum(x * (1e4 / size) for x, size in qualified) >= 1e4 * (trade.work[process] - NOISE / 2)
        )
        model.require(pulp.lpSum(x for x, _ in qualified) >= int(trade.backup[process]))
    model.problem.setObjective(
        pulp.lpSum(x * float(trade.wages[own[-1]]) for x, own in zip(jobholders, profiles, strict=True))
        + 0 * jobholders[0]
    )
    solver, column = Solver.of_pulp(model.problem, mip_feasibility_tolerance=1e-7)

    def adopt(values: Floats) -> None:
        counts = [round(values[column[x.name]]) for x in jobholders]
        team = [
            np.isin(range(trade.width), own)
            for own, count in zip(profiles, counts, strict=True)
            for _ in range(count)
        ]
        ledger.offer(group, Team(np.array(team)))

    answer = solver.solve(budget, 1e-9, None, adopt, callback := ledger.proving(group, budget))
    if answer.values is not None:
        adopt(answer.values)
    callback(answer.bound)


def search(problem: ProfilesProblem, run: Run[Solution]) -> None:
    ledger = Ledger(problem, run)
    ledger.best.begin("Finding the cheapest staff")
    if problem.time_split == "flexible":
        solve_flexibly(ledger)
        return
    narrowest_first = sorted(range(len(ledger.trades)), key=lambda group: ledger.trades[group].width)
    for turn, group in enumerate(narrowest_first):
        _solve_group(ledger, group, ledger.best.budget.share(1 / (len(narrowest_first) - turn)))
