"""The bound from pricing the regular workers, which separates the lines."""

from collections.abc import Sequence

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.engine.run import OPTIMAL_GAP

from ..lines.formulation import LineModel, share_the_regular_workers
from ..lines.plant import Plant, Solution
from ..parameters import Parameters
from .branching import NO_HEURISTICS
from .cost_to_go import CostToGo


class LagrangianBound:
    """For any prices from zero up: the lines' least costs at them, less the price of all regular workers."""

    def __init__(
        self, plant: Plant, best: Incumbent[Solution], costs_to_go: Sequence[CostToGo], prices: Floats
    ) -> None:
        self._plant = plant
        self._best = best
        self._prices = prices
        self._lower_bounds = [cost_to_go.price(prices) for cost_to_go in costs_to_go]

    def prove(self) -> None:
        """Tell the incumbent."""
        if np.isfinite(self._lower_bounds).all():
            self._best.prove(sum(self._lower_bounds) - float(self._prices @ self._plant.regular_workers))

    def branch_on_each_line(self, budget: Budget, parameters: Parameters) -> None:
        """Raise the lines' lower bounds by branch and bound."""
        plant = self._plant
        for index, line in enumerate(plant.lines):
            if not budget.left:
                break
            model = LinearModel()
            own = LineModel(model, line, plant.regular_workers, whole_units=False)
            # The short turns of many lines would end in the staircase's root.
            if len(plant.lines) <= parameters.few_lines:
                own.add_the_staircase(parameters)
            share_the_regular_workers(model, [own], plant.regular_workers)
            model.minimise(*own.costs, (own.regular, self._prices[:, None]))
            turn = budget.share(min(1, parameters.line_overdraft / (len(plant.lines) - index)))
            start = own.start(self._best.solution[index]) if self._best.solution else None
            solver = Solver.of(model, mip_allow_restart=False, **NO_HEURISTICS)
            answer = solver.solve(turn, OPTIMAL_GAP, start)
            if not answer.infeasible:
                self._lower_bounds[index] = max(self._lower_bounds[index], answer.bound)
                self.prove()
