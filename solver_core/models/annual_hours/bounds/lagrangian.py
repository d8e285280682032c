"""A bound for the real contracts from any weekly prices (Lagrange)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.lanes import in_parallel

from ..formulation.cover_model import UNCOVERED_PRICE, shortfall_prices
from ..formulation.employment import OvertimeBlock
from ..formulation.goal import Goal
from ..formulation.teams import Team, main_holiday
from ..formulation.worker_model import WorkerModel
from ..formulation.year import Year
from .branching import open_nodes


def worth_of_demand(year: Year, prices: Floats) -> float:
    """What covering the demand costs if each category's hours are bought at these prices."""
    return float(worth_by_week(year, prices).sum())


def worth_by_week(year: Year, prices: Floats) -> Floats:
    """Less the hours of seasonal people, which are given."""
    efficiency = year.work.efficiency[:, None, :]
    per_output = np.where(efficiency > 0, prices[:, :, None] / np.maximum(efficiency, 1e-12), np.inf)
    worth = (np.minimum(per_output.min(axis=0), shortfall_prices(year)) * year.work.demand).sum(axis=1)
    given = 0.0 if year.work.seasonal is None else (prices * year.work.seasonal).sum(axis=0)
    return np.asarray(worth - given)


def lagrangian_bound(year: Year, teams: Sequence[Team], prices: Floats, budget: Budget) -> float:
    """Valid whatever the teams; the more alike their members' weekly bounds, the tighter."""
    costs = in_parallel(lambda team: least_net_cost(year, team, prices, budget), teams)
    return worth_of_demand(year, prices) + sum(costs) if np.isfinite(costs).all() else 0.0


def least_net_cost(year: Year, team: Team, prices: Floats, budget: Budget) -> float:
    """A bound on the members' overtime cost less the worth of their hours.

    The team is priced within its widest weekly bounds. Its annual hours only serve to find a price
    for one hour of the total; at that price each member's own annual hours are charged.
    """
    if not budget.left:
        return -np.inf
    widest = team.envelope
    steep = UNCOVERED_PRICE * year.dearest_hour
    weekly_prices = prices[widest.category]
    any_total = (
        OvertimeBlock(widest.annual_hours, -steep),
        *widest.overtime,
        OvertimeBlock(sum(widest.upper), steep),
    )
    model = WorkerModel(year, replace(widest, annual_hours=0.0, overtime=any_total), Goal())
    model.set_prices(weekly_prices)
    holiday = main_holiday(widest, prices)
    least = np.full(team.size, np.inf)
    for node in open_nodes(year, model, holiday, budget):
        if (values := node.answer.values) is None:
            return -np.inf
        hour = float(node.answer.row_duals[model.group.annual_row[0]])
        weekly = -(weekly_prices + hour) @ values[model.group.hours]
        for member, employment in enumerate(team.employments):
            overtime = sum(block.hours * min(0.0, block.cost + hour) for block in employment.overtime)
            least[member] = min(least[member], weekly + hour * employment.annual_hours + overtime)
    return float(least.sum())
