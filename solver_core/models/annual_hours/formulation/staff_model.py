"""Every worker on holidays of their own, kept loaded so that other holidays take only a few pivots."""

from collections.abc import Sequence

import numpy as np

from staffplan.solver_core.basics import Floats, Mask
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Answer, Solver

from .cover_model import CoverModel
from .employment import Starts
from .goal import Goal
from .pattern import Pattern
from .year import Year


class StaffModel:
    """A relaxation for given holidays: patterns are open, and only the `ruled` workers keep the rules."""

    def __init__(self, year: Year, ruled: Mask) -> None:
        self._year = year
        self._ruled = ruled
        self._cover_model = CoverModel(year, Goal())
        self._groups = [
            self._cover_model.add_group(employment, 1, bool(is_ruled))
            for employment, is_ruled in zip(year.employments, ruled, strict=True)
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

    def hours(self, answer: Answer) -> Floats:
        assert answer.values is not None
        return answer.values[[group.hours for group in self._groups]]

    def dive(
        self, starts: Sequence[Starts], rng: np.random.Generator, budget: Budget
    ) -> tuple[dict[int, Pattern], Answer]:
        """Settle a few workers' patterns at a time, so that the others can make up for what they lose."""
        year = self._year
        answer = self.solve(starts, budget)
        patterns: dict[int, Pattern] = {}
        if answer.values is None:
            return patterns, answer
        ruled = rng.permutation(np.flatnonzero(self._ruled))
        for turn in np.array_split(ruled, year.parameters.diving_steps):
            if not len(turn):
                break
            settled = self._patterns(turn.tolist(), starts, answer)
            for worker, pattern in settled.items():
                for cap, weeks in self._groups[worker].capped.items():
                    self._solver.set_bounds(weeks, pattern.upper <= cap, pattern.upper <= cap)
            if (further := self._solver.relaxation(budget)).values is None:
                break
            answer = further
            patterns |= settled
        for group in self._groups:
            for weeks in group.capped.values():
                self._solver.set_bounds(weeks, 0, 1)
        return self._patterns(range(len(starts)), starts, answer), answer

    def _patterns(self, workers: Sequence[int], starts: Sequence[Starts], answer: Answer) -> dict[int, Pattern]:
        year = self._year
        hours = self.hours(answer)
        prices = self.prices(answer)
        return {
            w: Pattern.around(year, year.employments[w], starts[w], hours[w], prices[year.category_of[w]])
            for w in workers
        }
