"""Bounds, by branch and bound: each line alone at a price for regular workers, then the whole plant."""

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget, Patience
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.lanes import spend
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.faults import Infeasible

from ..explain import explain
from ..formulation import LineModel, share_the_regular_workers
from ..parameters import Parameters
from ..plant import Plant, Solution
from ..production import plan_cost

_CELLS_FOR_THE_STAIRCASE = 150_000
_NO_HEURISTICS = {
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}


class Proof:
    """`floors` holds, for some prices of regular workers, the least that each line costs at them."""

    def __init__(self, plant: Plant, best: Incumbent[Solution], parameters: Parameters) -> None:
        self._parameters = parameters
        self._plant, self._best = plant, best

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
            own = LineModel(
                model, line, plant.regular_workers, whole_units=False, tight=len(plant.lines) <= 4
            )
            share_the_regular_workers(model, [own], plant.regular_workers)
            model.minimise(*own.costs, (own.regular, prices[:, None]))
            turn, start = (
                budget.share(min(1, self._parameters.optimism / (len(floors) - index))),
                self._best.solution and own.start(self._best.solution[index]),
            )
            answer = Solver.of(model, mip_allow_restart=False, **_NO_HEURISTICS).solve(
                turn, 1e-4, start or None
            )
            if not answer.infeasible:
                floors[index] = max(floors[index], answer.bound)
                self.accept(prices, floors)

    def find_a_plan(self, budget: Budget) -> None:
        """Branch until there is any plan, or proof that there is none."""
        self.branch(budget, tight=False, any_plan=True)

    def branch(
        self,
        budget: Budget,
        tight: bool = True,
        seed: int = 0,
        any_plan: bool = False,
        patience: Patience | None = None,
    ) -> None:
        plant, best, model = self._plant, self._best, LinearModel()
        if not budget.left:
            return
        tight = tight and len(plant.lines) * plant.periods**2 <= _CELLS_FOR_THE_STAIRCASE
        lines = [LineModel(model, line, plant.regular_workers, True, tight) for line in plant.lines]
        share_the_regular_workers(model, lines, plant.regular_workers)
        for line in lines:
            model.minimise(*line.costs)

        def adopt(values: Floats) -> None:
            solution = tuple(line.crew(values) for line in lines)
            best.offer(solution, plan_cost(plant, solution))

        calls = 0
        if patience:
            budget = budget.within(patience)

        def callback(bound: float) -> bool:
            nonlocal calls
            calls += 1
            best.prove(bound)
            if patience:
                # Its own bound, which may have to catch up with the lines'.
                patience.note(best.cost, bound)
            return not (any_plan and best.solution)

        solver = Solver.of(model, random_seed=seed, **(_NO_HEURISTICS if tight else {}))
        gap = 0.9 * best.run.gap
        start = None
        if best.solution is not None:
            variables, values = zip(*map(LineModel.start, lines, best.solution), strict=True)
            start = (np.concatenate(variables), np.concatenate(values))
        answer = solver.solve(budget, gap, start, adopt, callback)
        if not tight:
            # Rounds of cuts take few iterations here, so the solver's count misses them.
            spend(3e-6 * len(model.arrays().column) * min(calls, 200))
        if answer.infeasible:
            # Beside a solution the claim is false, which solving logs.
            raise Infeasible(explain(plant, best.run.budget))
        if answer.values is not None:
            adopt(answer.values)
            callback(answer.bound)
