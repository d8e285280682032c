"""The objective: task cover, with the worst and the mean relative shortage."""

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.linear import LinearModel, Term

from ..weekly.cover import Cover
from .season import Season

# The paper's costs are near the solver's tolerance, so it sees the objective this many times larger.
SCALE = 1e5
SAME_SHORTAGE = 1e-7
# Near no shortage a relative gap is out of reach and of no interest, so it is taken of at least this much.
SMALL_SHORTAGE = 0.01
_PER_MILLE = 1e3


class Frame:
    """For groups to join. `supply` is the hours of those who stay out."""

    def __init__(self, season: Season, supply: Floats | None = None) -> None:
        self.season, self.model, demand = season, LinearModel(), season.work.demand
        supply = season.past_supply if supply is None else supply
        self.cover = cover = Cover.add_to(self.model, season.work, supply)
        self.worst = self.model.variables(1)
        self.model.rows(
            demand.size, (cover.shortfall.ravel(), 1), (self.worst, -demand.ravel() / _PER_MILLE), upper=0
        )
        self._per_hour = np.divide(1, demand, out=np.zeros_like(demand), where=demand > 0)
        self._objective: list[Term] = [
            (self.worst, SCALE * season.worst_weight / _PER_MILLE),
            (cover.shortfall, SCALE * season.each_weight * self._per_hour),
        ]
        self.model.minimise(*self._objective)

    def join(self, category: int, hours: Ints) -> None:
        self.model.extend(self.cover.balance[category], (hours, -1))

    def cap_the_objective(self, cap: float) -> None:
        """It becomes a rule, so that something else can be minimised."""
        self.model.row(*self._objective, upper=cap * SCALE)
        self.model.minimise(*self._objective, weight=-1)

    def relative(self, values: Floats) -> Floats:
        return np.asarray(values[self.cover.shortfall] * self._per_hour)


class Judge:
    """The objective of any supply of hours. One thread's own."""

    def __init__(self, season: Season) -> None:
        self.frame = Frame(season)
        self._solver = Solver.of(self.frame.model)
        self.values = np.empty(0)

    def __call__(self, supply: Floats) -> float:
        self._solver.set_row_bounds(self.frame.cover.balance.ravel(), supply.ravel(), supply.ravel())
        answer = self._solver.sure_relaxation(Budget.of(60))
        if answer.values is None:
            raise RuntimeError("The hours could not be shared among the tasks.")
        self.values = answer.values
        return max(0.0, answer.objective / SCALE)
