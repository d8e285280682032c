"""One worker's best year at given prices for each week's hours."""

from collections.abc import Sequence

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Answer, Solver
from staffplan.solver_core.engine.linear import LinearModel

from .employment import Employment, Starts
from .goal import Goal
from .group import Group
from .pattern import Pattern
from .rows import add_group, add_irregularity, keep_to_whole_steps
from .year import Year


class WorkerModel:
    def __init__(self, year: Year, employment: Employment, goal: Goal, in_steps: bool = False) -> None:
        self._year = year
        self.employment = employment
        model = LinearModel()
        self.group = add_group(model, year, employment, 1)
        model.minimise(self.group.overtime, weight=goal.cost)
        if in_steps:
            keep_to_whole_steps(model, self.group.hours, employment.steps)
        if goal.irregularity:
            model.minimise(add_irregularity(model, year, self.group), weight=goal.irregularity)
        self.solver = Solver.of(model, simplex_strategy=0, mip_heuristic_run_feasibility_jump=False)

    def set_prices(self, prices: Floats) -> None:
        self.solver.set_costs(self.group.hours, -prices)

    def fix(self, starts: Sequence[int | None]) -> None:
        """Fix the holidays that have a start, and free the others."""
        allowed = [
            start in (None, option)
            for leave, start in zip(self.employment.leaves, starts, strict=True)
            for option in leave.starts
        ]
        self.solver.set_bounds(self.group.holidays.options, 0, allowed)

    def exact_pattern(self, budget: Budget) -> tuple[Pattern | None, Answer]:
        answer = self.solver.solve(budget, gap=1e-3)
        if answer.values is None:
            return None, answer
        starts = chosen_starts(self.group, answer.values)
        return Pattern.around(self._year, self.employment, starts, answer.values[self.group.hours]), answer


def chosen_starts(group: Group, values: Floats) -> Starts:
    """The holidays of a group of one."""
    return tuple(
        leave.starts[int(np.argmax(values[options]))]
        for leave, options in zip(group.employment.leaves, group.holidays.by_leave, strict=True)
    )
