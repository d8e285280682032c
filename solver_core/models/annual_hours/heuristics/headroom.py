"""Holiday counts that leave some room under the weekly maximum.

A group's total hides that each of its members has windows of their own to keep. So counts that need everyone
at their maximum come out short once they are dealt, and those that are planned for a little less do not.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget

from ..formulation.count_model import CountModel
from ..formulation.goal import Goal
from ..formulation.teams import Team
from ..formulation.year import Year


def counts_with_headroom(
    year: Year, teams: Sequence[Team], cost: float, budget: Budget
) -> list[Floats] | None:
    """With as much room as adds little to `cost`, that of the counts without any."""
    counts = None
    for kept in year.parameters.headrooms:
        model = CountModel(year, [_lowered(team, kept) for team in teams], Goal())
        answer = model.solver.relaxation(budget)
        if answer.values is None or answer.objective > cost * (1 + year.parameters.headroom_may_cost) + 1e-3:
            break
        counts = model.counts(answer.values)
    return counts


def _lowered(team: Team, kept: float) -> Team:
    """Each week's maximum keeps that share of its lead over the mean."""
    typical = team.typical
    upper = np.array(typical.upper)
    mean = typical.annual_hours / typical.weeks_at_work * np.array(typical.available)
    scale = np.minimum(1, kept + (1 - kept) * mean / np.maximum(upper, 1e-9))
    lowered = {
        own: replace(own, upper=tuple(np.maximum(scale * own.upper, own.lower).tolist()), step=0.0)
        for own in set(team.employments)
    }
    return Team(team.members, [lowered[own] for own in team.employments])
