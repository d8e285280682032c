"""Every worker on holidays of their own, kept loaded so that other holidays take only a few pivots."""

from collections.abc import Iterable, Sequence, Set
from typing import NamedTuple

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Answer, Solver

from .cover_model import CoverModel
from .employment import Starts
from .goal import Goal
from .pattern import Pattern
from .year import Year


class Dived(NamedTuple):
    """`cost` is that of the `hours`, in which only the ruled workers keep to their patterns."""

    patterns: dict[int, Pattern]
    hours: Floats
    cost: float


class StaffModel:
    """A relaxation for given holidays: patterns are open, and only the `ruled` workers keep the rules."""

    def __init__(self, year: Year, ruled: Set[int]) -> None:
        self._year = year
        self._ruled = ruled
        self._cover_model = CoverModel(year, Goal())
        self._groups = [
            self._cover_model.add_group(employment, 1, worker in ruled)
            for worker, employment in enumerate(year.employments)
        ]
        self._options = np.concatenate([group.holidays.options for group in self._groups])
        self._solver = Solver.of(self._cover_model.model)

    def solve(self, starts: Sequence[Starts], budget: Budget) -> Answer:
        taken = [
            own[index] == start
            for employment, own in zip(self._year.employments, starts, strict=True)
            for index, start in employment.options
        ]
        self._solver.set_bounds(self._options, taken, taken)
        return self._solver.relaxation(budget)

    def prices(self, answer: Answer) -> Floats:
        return np.maximum(self._cover_model.prices(answer), 0)

    def _hours(self, answer: Answer) -> Floats:
        assert answer.values is not None
        return answer.values[[group.hours for group in self._groups]]

    def dive(self, starts: Sequence[Starts], rng: np.random.Generator, budget: Budget) -> Dived | None:
        """Settle a few workers' patterns at a time, so that the others can make up for what they lose."""
        year = self._year
        answer = self.solve(starts, budget)
        if answer.values is None:
            return None
        ruled = rng.permutation(sorted(self._ruled))
        for turn in np.array_split(ruled, year.parameters.diving_steps):
            if not len(turn):
                break
            for worker, pattern in self._patterns(turn.tolist(), starts, answer).items():
                for cap, weeks in self._groups[worker].capped.items():
                    self._solver.set_bounds(weeks, pattern.upper <= cap, pattern.upper <= cap)
            if (further := self._solver.relaxation(budget)).values is None:
                break
            answer = further
        for group in self._groups:
            for weeks in group.capped.values():
                self._solver.set_bounds(weeks, 0, 1)
        return Dived(
            self._patterns(range(len(starts)), starts, answer), self._hours(answer), answer.objective
        )

    def _patterns(
        self, workers: Iterable[int], starts: Sequence[Starts], answer: Answer
    ) -> dict[int, Pattern]:
        year = self._year
        hours = self._hours(answer)
        prices = self.prices(answer)
        return {
            w: Pattern.around(year, year.employments[w], starts[w], hours[w], prices[year.category_of[w]])
            for w in workers
        }
