"""Give a worker another pattern, and let everyone's hours adjust."""

from collections.abc import Sequence

import numpy as np

from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.models.weekly.holidays import weeks_off

from ..bounds.branching import open_nodes
from ..formulation.cover_model import CoverModel
from ..formulation.employment import Starts
from ..formulation.goal import NOISE, Goal
from ..formulation.pattern import Pattern, PatternedGroup
from ..formulation.requests import disappointment
from ..formulation.solution import Solution
from ..formulation.worker_model import WorkerModel
from ..formulation.year import Year


class Neighbourhood:
    """Some workers in one linear program, kept loaded so that trying a pattern takes a few pivots."""

    def __init__(
        self,
        year: Year,
        solution: Solution,
        workers: Sequence[int],
        goal: Goal,
        rng: np.random.Generator,
        budget: Budget,
    ) -> None:
        self._year = year
        self._goal = goal
        self._rng = rng
        self._budget = budget
        self._solution = solution
        self.workers = list(workers)
        self._cover_model = cover_model = CoverModel(year, goal, year.supply(solution.hours, without=workers))
        self._patterns = {
            w: Pattern.around(year, year.employments[w], solution.starts[w], solution.hours[w])
            for w in workers
        }
        self._groups = {
            w: PatternedGroup(cover_model, year.employments[w], self._patterns[w], 1, True) for w in workers
        }
        if not goal.only_cost:
            cover_model.spend_no_more_than(solution, workers)
        self._solver = Solver.of(cover_model.model)
        self._answer = self._solver.relaxation(budget)
        self._pricers: dict[int, WorkerModel] = {}

    @property
    def usable(self) -> bool:
        return self._answer.values is not None

    @property
    def objective(self) -> float:
        return self._answer.objective

    def starts(self, worker: int) -> Starts:
        return self._patterns[worker].starts

    def solution(self) -> Solution:
        values = self._answer.values
        assert values is not None
        hours = self._solution.hours.copy()
        starts = list(self._solution.starts)
        for worker, group in self._groups.items():
            hours[worker] = values[group.hours]
            starts[worker] = self._patterns[worker].starts
        return self._cover_model.solution(values, starts, hours)

    def try_move(self, moves: dict[int, Starts], allowance: float, gently: bool = False) -> bool:
        """Give workers new starts and the patterns that suit them; keep if worse by less than `allowance`."""
        if self._year.staff_rules and not self._year.admits(self._starts_after(moves)):
            return False
        requests = self._year.requests
        allowance -= self._goal.request * sum(
            disappointment(requests[w], s) - disappointment(requests[w], self.starts(w))
            for w, s in moves.items()
        )
        proposed = {}
        at_best = 0.0
        for worker, starts in moves.items():
            proposal = self._shift(worker, starts) if gently else self._propose(worker, starts)
            if proposal is None:
                return False
            proposed[worker] = proposal[0]
            at_best += proposal[1]
        if at_best > allowance or all(p.key == self._patterns[w].key for w, p in proposed.items()):
            return False
        for worker, pattern in proposed.items():
            self._groups[worker].change(self._solver, pattern)
        self._solver.configure(objective_bound=self.objective + allowance + NOISE)
        answer = self._solver.relaxation(self._budget)
        if answer.objective <= self.objective + allowance:
            self._answer = answer
            self._patterns |= proposed
            return True
        for worker in proposed:
            self._groups[worker].change(self._solver, self._patterns[worker])
        return False

    def _starts_after(self, moves: dict[int, Starts]) -> list[Starts]:
        now = {worker: pattern.starts for worker, pattern in self._patterns.items()}
        return list((dict(enumerate(self._solution.starts)) | now | moves).values())

    def _shift(self, worker: int, starts: Starts) -> tuple[Pattern, float] | None:
        """Today's hours, with those of the new holiday weeks worked in the old ones."""
        year = self._year
        employment = self._year.employments[worker]
        values = self._answer.values
        assert values is not None
        was_off, is_off = (
            weeks_off(employment.leaves, own, year.weeks) for own in (self.starts(worker), starts)
        )
        if was_off.sum() != is_off.sum():
            return None
        hours = values[self._groups[worker].hours]
        hours[was_off & ~is_off] = hours[is_off & ~was_off]
        pattern = Pattern.around(
            year, employment, starts, hours, self._cover_model.prices(self._answer)[employment.category]
        )
        return None if (pattern.lower > pattern.upper).any() else (pattern, -np.inf)

    def _propose(self, worker: int, starts: Starts) -> tuple[Pattern, float] | None:
        """The pattern that pays best at today's prices, and the least that the objective would change."""
        year = self._year
        employment = self._year.employments[worker]
        values = self._answer.values
        assert values is not None
        if weeks_off(employment.leaves, starts, year.weeks).sum() != employment.holiday_weeks:
            return None
        if year.class_of[worker] not in self._pricers:
            self._pricers[year.class_of[worker]] = WorkerModel(year, employment, self._goal)
        pricer = self._pricers[year.class_of[worker]]
        prices = self._cover_model.prices(self._answer)[employment.category]
        now = values[self._groups[worker].hours]
        working = ~weeks_off(employment.leaves, self.starts(worker), year.weeks)
        mean = now.sum() * np.array(employment.available) / employment.weeks_at_work
        # Among equally priced weeks, stay near today's hours: the others are fitted around them.
        habit = np.where(working, now - mean, 0) + self._rng.normal(0, 1, year.weeks)
        lean = 1e-5 * (self._goal.irregularity or self._goal.penalty or year.dearest_hour) * habit
        pricer.set_prices(prices + lean)
        nodes = open_nodes(year, pricer, None, self._budget, starts, year.parameters.nodes_a_proposal)
        answer = next((node.answer for node in [*(node for node in nodes if node.is_whole), *nodes]), None)
        if answer is None or answer.values is None:
            return None
        hours = answer.values[pricer.group.hours]
        today = self._goal.cost * employment.overtime_cost(now.sum()) - prices @ now
        today += self._goal.irregularity * np.abs(now - mean)[working].sum()
        pattern = Pattern.around(year, employment, starts, hours, prices + lean)
        if (pattern.lower > pattern.upper).any():
            return None
        return pattern, answer.objective + lean @ hours - today
