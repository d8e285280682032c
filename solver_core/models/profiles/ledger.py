"""Each group's best team and bound so far, added up for the whole problem."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from staffplan.solver_core.engine.budget import Budget, Patience
from staffplan.solver_core.engine.false_proofs import is_above, log_false_bound
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.lanes import Shared, spend
from staffplan.solver_core.engine.run import SAME_COST, Run, Update

from .problem import ProfilesProblem
from .trades import Solution, Team, trades

T = TypeVar("T")


class _Standing(NamedTuple):
    """What is known of each group."""

    teams: tuple[Team, ...]
    costs: tuple[float, ...]
    bounds: tuple[float, ...]


class Ledger:
    """Two lanes may share it. Each group starts with a staff of specialists, so there is always a plan.

    `budget` is the run's, but is cancelled once the gap is met, and ends with any `patience`.
    """

    def __init__(
        self, problem: ProfilesProblem, run: Run[Solution], patience: Patience | None = None
    ) -> None:
        self.trades = trades(problem)
        self.best = Incumbent(run)
        self.budget = self.best.budget.within(patience) if patience else self.best.budget
        self.figures: dict[str, float] = {}
        teams = tuple(Team(trade.specialists()) for trade in self.trades)
        costs = tuple(trade.cost(team.knows) for trade, team in zip(self.trades, teams, strict=True))
        self._standing = Shared(_Standing(teams, costs, (0.0,) * len(teams)), _best_of_both, self._report)
        self._is_refuted = False
        self.publish()

    @property
    def teams(self) -> tuple[Team, ...]:
        return self._standing.value.teams

    @property
    def costs(self) -> tuple[float, ...]:
        return self._standing.value.costs

    @property
    def bounds(self) -> tuple[float, ...]:
        return self._standing.value.bounds

    def publish(self) -> None:
        """Report the present plan with the present `figures`. Not from within a lane."""
        self.best.offer(Solution(self.teams, dict(self.figures)), sum(self.costs), or_equal=True)

    def offer(self, group: int, team: Team) -> bool:
        """Whether it was taken: it must cover the work, and be cheaper."""
        trade = self.trades[group]
        used = team.knows.any(axis=1)
        team = Team(team.knows[used], None if team.time is None else team.time[used])
        cost = trade.cost(team.knows)
        spend(1e-4 + 1e-8 * team.knows.size)
        if cost >= self.costs[group] - SAME_COST or (team.time is None and not trade.is_covered(team.knows)):
            return False
        self._set(_Standing(_with(self.teams, group, team), _with(self.costs, group, cost), self.bounds))
        return True

    def prove(self, group: int, bound: float) -> None:
        if bound > self.bounds[group]:
            self._set(_Standing(self.teams, self.costs, _with(self.bounds, group, bound)))

    def proving(self, group: int, budget: Budget) -> Callable[[float], bool]:
        """A callback for a solver whose model is exact for the group."""

        def callback(bound: float) -> bool:
            self.prove(group, bound)
            return bool(budget.left) and self.is_open(group)

        return callback

    def is_open(self, group: int) -> bool:
        """Whether its gap is still above half of the one asked for."""
        cost = self.costs[group]
        return cost - self.bounds[group] > max(SAME_COST, 0.5 * self.best.run.gap * cost)

    def open_groups(self) -> list[int]:
        """The widest gap first."""
        return sorted(
            filter(self.is_open, range(len(self.trades))), key=lambda g: self.bounds[g] - self.costs[g]
        )

    def _set(self, standing: _Standing) -> None:
        spend(2e-5 + 6e-7 * len(self.trades))
        self._standing.set(standing)
        if self.budget.patience:
            self.budget.patience.note(sum(standing.costs), sum(standing.bounds))

    def _report(self) -> None:
        if sum(self.costs) < self.best.cost:
            self.publish()
        # For each group, since in the sum another's gap could hide a false bound.
        for bound, cost in zip(self.bounds, self.costs, strict=True):
            if is_above(bound, cost) and not self._is_refuted:
                self._is_refuted = True
                log_false_bound("A group of the profiles problem", bound, cost)
                self.best.run.report(Update(refuted=True))
                self.budget.cancel()
        if not self._is_refuted:
            # The solver's tolerances may take a bound a hair over the cost.
            self.best.prove(sum(map(min, self.bounds, self.costs)))


def _best_of_both(present: _Standing, written: _Standing) -> _Standing:
    cheaper = [
        written if new < old else present for old, new in zip(present.costs, written.costs, strict=True)
    ]
    return _Standing(
        tuple(standing.teams[group] for group, standing in enumerate(cheaper)),
        tuple(map(min, present.costs, written.costs)),
        tuple(map(max, present.bounds, written.bounds)),
    )


def _with(values: tuple[T, ...], index: int, value: T) -> tuple[T, ...]:
    return (*values[:index], value, *values[index + 1 :])
