"""Bounds, by branch and bound: each line alone at a price for regular workers, then the whole plant."""

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.faults import Infeasible

from ..explain import explain
from ..formulation import LineModel, share_the_regular_workers
from ..plant import Plant, Solution
from ..production import plan_cost

_CELLS_FOR_THE_STAIRCASE = 150_000


class Proof:
    """`floors` holds, for some prices of regular workers, the least that each line costs at them."""

    def __init__(self, plant: Plant, best: Incumbent[Solution]) -> None:
        self._plant, self._best = plant, best
        self._floors: list[tuple[Floats, list[float]]] = []

    def accept(self, prices: Floats, floors: list[float]) -> None:
        """Any prices give a bound (Lagrange)."""
        if np.isfinite(floors).all():
            self._best.prove(sum(floors) - float(prices @ self._plant.regular_workers))

    def bound_each_line(self, prices: Floats, floors: list[float], budget: Budget) -> None:
        plant, floors = self._plant, list(floors)
        for index, line in enumerate(plant.lines):
            if not budget.left:
                break
            model = LinearModel()
            own = LineModel(model, line, plant.regular_workers, whole_units=False)
            share_the_regular_workers(model, [own], plant.regular_workers)
            model.minimise(*own.costs, (own.regular, prices[:, None]))
            turn, start = (
                budget.share(1 / (len(floors) - index)),
                self._best.solution and own.start(self._best.solution[index]),
            )
            answer = Solver.of(model, mip_allow_restart=False).solve(turn, 1e-4, start or None)
            if not answer.infeasible:
                floors[index] = max(floors[index], answer.bound)
                self.accept(prices, floors)
        self._floors.append((prices, floors))

    def branch(self, budget: Budget, tight: bool = True) -> None:
        plant, best, model = self._plant, self._best, LinearModel()
        if not budget.left:
            return
        tight = tight and len(plant.lines) * plant.periods**2 <= _CELLS_FOR_THE_STAIRCASE
        lines = [LineModel(model, line, plant.regular_workers, True, tight) for line in plant.lines]
        share_the_regular_workers(model, lines, plant.regular_workers)
        for index, line in enumerate(lines):
            model.minimise(*line.costs)
            for prices, floors in self._floors:
                if np.isfinite(floors[index]):
                    priced = (line.regular, np.broadcast_to(prices[:, None], line.regular.shape))
                    model.row(*line.costs, priced, lower=floors[index] * (1 - 1e-7))

        def adopt(values: Floats) -> None:
            solution = tuple(line.crew(values) for line in lines)
            best.offer(solution, plan_cost(plant, solution))

        solver, callback, gap = Solver.of(model), best.proving(budget), 0.9 * best.run.gap
        start = None
        if best.solution is not None:
            variables, values = zip(*map(LineModel.start, lines, best.solution), strict=True)
            start = (np.concatenate(variables), np.concatenate(values))
        answer = solver.solve(budget, gap, start, adopt, callback)
        if answer.infeasible:
            # Beside a solution the claim is false, which solving logs.
            raise Infeasible(explain(plant, best.run.budget.share(0.8, at_most=10)))
        if answer.values is not None:
            adopt(answer.values)
            callback(answer.bound)
