"""Holiday counts that leave some room under the weekly maximum.

A group's total hides that each of its members has windows of their own to keep. So counts that need everyone
at their maximum come out short once they are dealt, and those that are planned for a little less do not.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget

from ..formulation.count_model import CountModel
from ..formulation.employment import Employment
from ..formulation.goal import Goal
from ..formulation.teams import Team
from ..formulation.year import Year


def counts_with_headroom(
    year: Year, teams: Sequence[Team], cost: float, budget: Budget
) -> list[Floats] | None:
    """With as much room as adds little to `cost`, that of the counts without any."""
    counts = None
    for kept in year.parameters.headrooms:
        model = CountModel(
            year, [_Lowered(team.members, team.employments, team.typical, kept) for team in teams], Goal()
        )
        answer = model.solver.relaxation(budget)
        if answer.values is None or answer.objective > cost * (1 + year.parameters.headroom_may_cost) + 1e-3:
            break
        counts = model.counts(answer.values)
    return counts


@dataclass(frozen=True)
class _Lowered(Team):
    """Each week's maximum keeps the share `kept` of its lead over the mean."""

    plain: Employment
    kept: float

    @cached_property
    def typical(self) -> Employment:
        plain = self.plain
        mean = plain.annual_hours / plain.weeks_at_work * np.array(plain.available)
        upper = np.minimum(plain.upper, mean + self.kept * (plain.upper - mean))
        return replace(plain, upper=tuple(np.maximum(upper, plain.lower).tolist()), step=0.0)
