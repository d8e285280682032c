"""Branch and bound on the whole plant."""

from typing import Any

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget, Patience
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.lanes import spend
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.faults import Infeasible

from ..lines.formulation import LineModel, share_the_regular_workers
from ..lines.plant import Plant, Solution
from ..lines.production import plan_cost
from ..parameters import Parameters
from .explain import explain

# For a run that only serves the bound. These can take seconds that the count sees only afterwards.
NO_HEURISTICS: dict[str, Any] = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


class Branching:
    """Each run starts from the incumbent, and raises `Infeasible` if it proves that there is no plan.

    It keeps nothing between runs, so two lanes may share it.
    """

    def __init__(self, plant: Plant, best: Incumbent[Solution], parameters: Parameters) -> None:
        self._plant = plant
        self._best = best
        self._parameters = parameters

    def plain(self, budget: Budget, patience: Patience | None = None, seed: int = 0) -> None:
        """With the solver's own heuristics, which find good plans where the staff is large."""
        self._run(budget, patience=patience, seed=seed)

    def until_there_is_a_plan(self) -> None:
        """Or proof that there is none, whatever is left of the budget."""
        self._run(self._best.budget.endless(), any_plan=True)

    def on_the_staircase(self, budget: Budget, patience: Patience) -> None:
        """For the bound. A plant that is too large for the staircase gets the plain model."""
        cells = len(self._plant.lines) * self._plant.periods**2
        self._run(budget, patience=patience, staircase=cells <= self._parameters.most_staircase_cells)

    def _run(
        self,
        budget: Budget,
        *,
        patience: Patience | None = None,
        seed: int = 0,
        staircase: bool = False,
        any_plan: bool = False,
    ) -> None:
        if not budget.left:
            return
        best = self._best
        model, lines = self._model(staircase)
        calls = 0

        def adopt(values: Floats) -> None:
            solution = tuple(line.crew(values) for line in lines)
            best.offer(solution, plan_cost(self._plant, solution))

        def callback(bound: float) -> bool:
            nonlocal calls
            calls += 1
            best.prove(bound)
            if patience:
                # Its own bound, which may have to catch up with the Lagrangian one.
                patience.note(best.cost, bound)
            return not (any_plan and best.solution)

        start = None
        if best.solution is not None:
            variables, values = zip(*map(LineModel.start, lines, best.solution), strict=True)
            start = (np.concatenate(variables), np.concatenate(values))
        solver = Solver.of(model, random_seed=seed, **(NO_HEURISTICS if staircase else {}))
        budget = budget.within(patience) if patience else budget
        answer = solver.solve(budget, 0.9 * best.run.gap, start, adopt, callback)
        if not staircase:
            # Rounds of cuts take few iterations here, so the solver's count misses them.
            spend(3e-6 * len(model.arrays().column) * min(calls, 200))
        if answer.infeasible:
            # Beside a solution the claim is false, which solving logs.
            raise Infeasible(explain(self._plant, best.run.budget, self._parameters))
        if answer.values is not None:
            adopt(answer.values)
            callback(answer.bound)

    def _model(self, staircase: bool) -> tuple[LinearModel, list[LineModel]]:
        model = LinearModel()
        lines = []
        for line in self._plant.lines:
            lines.append(own := LineModel(model, line, self._plant.regular_workers))
            if staircase:
                own.add_the_staircase(self._parameters)
            model.minimise(*own.costs)
        share_the_regular_workers(model, lines, self._plant.regular_workers)
        return model, lines
