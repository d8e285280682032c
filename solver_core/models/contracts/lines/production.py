"""The best production within given capacities.

Capacity left unused can only grow from period to period, and would ideally equal capacity so far less demand
so far. That is an isotonic regression. It splits by level: for each, choose the period from which it is
exceeded.
"""

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.lanes import spend

from .plant import Crew, Line, Plant, Solution

_TIE_BREAK = 1e-9  # so that, where stock or backorders are free, there are none without need


def best_production(line: Line, capacity: Floats) -> Floats | None:
    """What is made by the end of each period. None if the capacity is too little."""
    so_far = np.cumsum(capacity)
    wanted, least, most = (
        so_far - made for made in (np.maximum(line.due, 0), line.most_made, line.least_made)
    )
    levels = np.unique(np.clip([*wanted, *least, 0], 0, max(wanted[-1], 0)))
    middle = (levels[:-1, None] + levels[1:, None]) / 2
    holding = line.product.holding_cost
    late = line.product.backorder_cost or 0
    tie_break = _TIE_BREAK * (holding + late or 1)
    # What a period adds by staying under a level, compared with going over it.
    under = np.where(wanted > middle, holding + tie_break, -late - tie_break)
    totals = np.hstack([np.zeros_like(middle), np.cumsum(under, axis=1)])
    totals[:, 1:][np.logical_or.accumulate(least > middle, axis=1)] = np.inf
    totals[:, :-1][np.logical_or.accumulate(most[::-1] < middle, axis=1)[:, ::-1]] = np.inf
    made: Floats = so_far - np.diff(levels) @ (np.arange(line.periods) >= totals.argmin(axis=1)[:, None])
    return made if ((line.least_made <= made) & (made <= line.most_made)).all() else None


def crew_cost(line: Line, crew: Crew) -> float:
    """Infinite if the demand cannot be met."""
    if (made := best_production(line, line.capacity(crew))) is None:
        return np.inf
    return float(crew.hires.sum(axis=0) @ line.option_costs + line.stock_cost(made - line.due).sum())


def plan_cost(plant: Plant, solution: Solution) -> float:
    """With the best production for these crews. Infinite if they cannot meet the demand."""
    spend(len(solution) * (3.5e-4 + 3.7e-8 * plant.periods**2))
    return sum(map(crew_cost, plant.lines, solution))
