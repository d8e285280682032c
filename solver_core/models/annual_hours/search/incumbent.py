"""The best solution and bound so far, shared by the threads of a search."""

import math
import threading
from dataclasses import replace

import numpy as np

from staffplan.solver_core.engine.run import Run, Update, relative_gap
from staffplan.solver_core.faults import Infeasible

from ..explain import explain_demand
from ..solution import Score, Solution
from ..year import Year
from .goal import NOISE, Goal


class Incumbent:
    def __init__(self, year: Year, run: Run[Solution]) -> None:
        self.year, self.goal = year, Goal()
        self.solution: Solution | None = None
        self.score = Score(math.inf, math.inf, math.inf, math.inf, math.inf)
        self.bound = 0.0
        self.irregularity_before: float | None = None
        # The cost stage's budget is cancelled the moment the gap is met.
        self.cost_budget = run.budget.apart()
        self.run_budget = run.budget
        self._run = run
        self._lock = threading.Lock()
        overtime = sum(contract.overtime_cost(contract.most_hours) for contract in year.contracts)
        self._dearest_plan = overtime + float(
            (year.work.demand @ np.nan_to_num(year.work.temporary_cost)).sum()
        )

    @property
    def has_plan(self) -> bool:
        return self.score.uncovered <= NOISE

    @property
    def gap(self) -> float:
        return (
            relative_gap(self.score.cost + self.year.spent, self.bound + self.year.spent)
            if self.has_plan
            else math.inf
        )

    def begin(self, stage: str, goal: Goal) -> None:
        self.goal = goal
        if goal.irregularity and self.irregularity_before is None:
            self.irregularity_before = self.score.irregularity
        self._run.report(Update(stage=stage))

    def offer(self, solution: Solution, or_equal: bool = False) -> bool:
        if self.year.too_many_away(solution.starts):
            return False
        score = solution.score(self.year)
        with self._lock:
            if not (
                self.goal.prefers(score, self.score)
                or (or_equal and not self.goal.prefers(self.score, score))
            ):
                return False
            self.solution, self.score = solution, score
            if self.has_plan:
                self._run.report(
                    Update(
                        solution=replace(solution, irregularity_before=self.irregularity_before),
                        cost=score.cost,
                    )
                )
            self._stop_at_the_gap()
            return True

    def prove(self, bound: float) -> None:
        if not self.has_plan and bound > self._dearest_plan * (1 + NOISE) + 1:
            raise Infeasible(explain_demand(self.year, self.solution))
        with self._lock:
            if self.bound < bound < math.inf:
                self.bound = bound
                self._run.report(Update(bound=bound))
                self._stop_at_the_gap()

    def _stop_at_the_gap(self) -> None:
        # A little under, since rounding the hours may add to the cost.
        if self.gap <= max(0.9 * self._run.gap, self._run.gap - 5e-5):
            self.cost_budget.cancel()
