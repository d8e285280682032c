"""Each group's best team and bound so far, added up for the whole problem."""

import threading
from collections.abc import Callable

from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.false_proofs import is_above, log_false_bound
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.run import SAME_COST, Run, Update

from .problem import ProfilesProblem
from .trades import Solution, Team, trades


class Ledger:
    def __init__(self, problem: ProfilesProblem, run: Run[Solution]) -> None:
        self.trades, self.best = trades(problem), Incumbent(run)
        self.teams = [Team(trade.specialists()) for trade in self.trades]
        self.costs = [trade.cost(team.knows) for trade, team in zip(self.trades, self.teams, strict=True)]
        self.bounds = [0.0] * len(self.trades)
        self.figures: dict[str, float] = {}
        self._lock = threading.Lock()
        self.publish()

    def publish(self) -> None:
        self.best.offer(Solution(tuple(self.teams), dict(self.figures)), sum(self.costs), or_equal=True)

    def offer(self, group: int, team: Team) -> bool:
        trade, used = self.trades[group], team.knows.any(axis=1)
        team = Team(team.knows[used], None if team.time is None else team.time[used])
        with self._lock:
            better = (cost := trade.cost(team.knows)) < self.costs[group] - SAME_COST
            if better := better and (team.time is not None or trade.is_covered(team.knows)):
                self.teams[group], self.costs[group] = team, cost
                self._refutes(group, self.bounds[group])
                self.publish()
        return better

    def prove(self, group: int, bound: float) -> None:
        """Every group has a team, so an infinite bound is as false as any other above its cost."""
        with self._lock:
            if bound > self.bounds[group] and not self._refutes(group, bound):
                # The solver's tolerances may take a bound a hair over the cost.
                self.bounds[group] = min(bound, self.costs[group])
                self.best.prove(sum(self.bounds))

    def _refutes(self, group: int, bound: float) -> bool:
        """Checked for each group, since in the sum another's gap could hide a false bound."""
        if not is_above(bound, self.costs[group]):
            return False
        log_false_bound("A group of the profiles problem", bound, self.costs[group])
        self.bounds[group] = 0.0
        self.best.run.report(Update(refuted=True))
        self.best.budget.cancel()
        return True

    def proving(self, group: int, budget: Budget) -> Callable[[float], bool]:
        def callback(bound: float) -> bool:
            self.prove(group, bound)
            return bool(budget.left) and self.is_open(group)

        return callback

    def is_open(self, group: int) -> bool:
        return self.costs[group] - self.bounds[group] > max(
            SAME_COST, 0.5 * self.best.run.gap * self.costs[group]
        )

    def open_groups(self) -> list[int]:
        """The widest gap first."""
        return sorted(
            filter(self.is_open, range(len(self.trades))), key=lambda g: self.bounds[g] - self.costs[g]
        )
