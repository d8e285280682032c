"""What whole steps add to a Lagrangian bound: no week can buy exactly the hours that it needs."""

import math

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.branching_options import QUICK_BRANCHING
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.models.weekly.cover import Cover

from ..formulation.cover_model import shortfall_prices
from ..formulation.rows import keep_to_whole_steps
from ..formulation.year import Year
from .lagrangian import worth_by_week

_NODES = 150
_PARTS_OF_AN_HOUR = 1200


def premium_of_steps(year: Year, prices: Floats, budget: Budget) -> float:
    """At least how much more the demand costs at these prices when hours come only in whole steps.

    The weeks that the budget does not reach add nothing.
    """
    steps = np.array([_common_step(year, category) for category in range(year.work.categories)])
    # Fixed hours that are no whole steps.
    odd = year.supply(np.array([np.where(own.steps < own.step, own.lower, 0) for own in year.employments]))
    most = year.supply(np.array([employment.upper for employment in year.employments]))
    premium = 0.0
    for week, worth in sorted(enumerate(worth_by_week(year, prices).tolist()), key=lambda pair: -pair[1]):
        if not (worth and budget.left):
            break
        work = year.work.during([week])
        model = LinearModel()
        cover = Cover.add_to(model, work, odd[:, [week]])
        hours = model.variables(len(steps), upper=np.maximum(most[:, week] - odd[:, week], 0))
        model.extend(cover.balance.ravel(), (hours, -1))
        keep_to_whole_steps(model, hours, steps)
        keep_to_whole_steps(model, cover.shortfall, work.temporary_step)
        model.minimise((hours, prices[:, week]), (cover.shortfall, shortfall_prices(year)))
        answer = Solver.of(model, mip_max_nodes=_NODES, presolve="off", **QUICK_BRANCHING).solve(
            budget, gap=0
        )
        if math.isfinite(answer.bound):
            premium += max(0.0, answer.bound + prices[:, week] @ odd[:, week] - worth)
    return premium


def _common_step(year: Year, category: int) -> float:
    """Of which all its workers' steps are multiples. 0 if there is none."""
    steps = {employment.step for employment in year.classes if employment.category == category}
    if len(steps) == 1:
        return steps.pop()
    parts = [step * _PARTS_OF_AN_HOUR for step in steps]
    if not all(part and abs(part - round(part)) < 1e-9 for part in parts):
        return 0.0
    return math.gcd(*map(round, parts)) / _PARTS_OF_AN_HOUR
