"""What a stage minimises, and the part of every model that does not depend on the workers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.highs import Answer
from staffplan.solver_core.engine.linear import LinearModel, Term
from staffplan.solver_core.models.weekly.cover import Cover

from ..formulation import OpenYear, add_irregularity, add_open_year
from ..solution import Score, Solution, Starts
from ..year import Contract, Year

NOISE = 1e-6
# Where no temporary staff is allowed the search may leave demand uncovered, at this multiple of the
# dearest hour. That relaxes the problem, so bounds stay valid; such a solution is never reported.
UNCOVERED_PRICE = 200
_COST_FIRST = 1e4
_TIE_BREAK = 1e-3


@dataclass(frozen=True)
class Goal:
    """Weights for the solver. They only steer it: `prefers` has the last word, by strict precedence."""

    cost: float = 1.0
    irregularity: float = 0.0
    penalty: float = 0.0
    request: float = 0.0
    moves_holidays: bool = True

    @classmethod
    def break_ties(cls, year: Year) -> "Goal":
        return cls(_COST_FIRST / year.dearest_hour, 0.0, 1 / (year.work.penalty.max() or 1), _TIE_BREAK)

    @classmethod
    def smooth(cls, year: Year, moves_holidays: bool) -> "Goal":
        ties = cls.break_ties(year)
        return cls(ties.cost, 1.0, _TIE_BREAK * ties.penalty, _TIE_BREAK * ties.request, moves_holidays)

    @property
    def only_cost(self) -> bool:
        return not (self.irregularity or self.penalty or self.request)

    def prefers(self, new: Score, old: Score) -> bool:
        weights = (1.0, 1.0, self.irregularity, self.penalty, self.request)
        for weight, after, before in zip(weights, new, old, strict=True):
            if weight and not math.isclose(after, before, rel_tol=1e-8, abs_tol=100 * NOISE):
                return after < before
        return False


def shortfall_prices(year: Year) -> Floats:
    return np.nan_to_num(year.work.temporary_cost, nan=UNCOVERED_PRICE * year.dearest_hour)


class Frame:
    """Task cover under a goal, for workers to join. `supply` is the hours of those who stay out."""

    def __init__(self, year: Year, goal: Goal, supply: Floats | None = None) -> None:
        self.year, self.goal = year, goal
        self.model = LinearModel()
        supply = np.zeros((year.work.categories, year.weeks)) if supply is None else supply
        self.cover = cover = Cover.add_to(self.model, year.work, supply)
        self.costs: list[Term] = []
        self._away: dict[int, tuple[Ints, Ints]] = {}
        self._pay((cover.shortfall, shortfall_prices(year)))
        penalties = year.work.penalty[cover.skill_category, cover.skill_task]
        self.model.minimise((cover.assigned, penalties), weight=goal.penalty)
        if goal.irregularity:
            self._even_out_temporary_hours()

    def join(self, category: int, hours: Ints, overtime: Term) -> None:
        self.model.extend(self.cover.balance[category], (hours, -1))
        self._pay(overtime)

    def open_year(self, contract: Contract, size: int) -> OpenYear:
        group = add_open_year(self.model, self.year, contract, size)
        self.join(contract.category, group.hours, group.overtime)
        if np.isfinite(self.year.most_away[contract.category]):
            self.model.extend(
                self._holiday_rows(contract.category), (group.holidays.options, group.holidays.covers)
            )
        if self.goal.irregularity:
            self.model.minimise(add_irregularity(self.model, self.year, group), weight=self.goal.irregularity)
        return group

    def spend_no_more_than(self, solution: Solution, workers: Sequence[int]) -> None:
        """Cap the cost at the solution's. `workers` are those who joined."""
        spent = float((solution.shortfall @ shortfall_prices(self.year)).sum())
        spent += sum(
            self.year.contracts[worker].overtime_cost(solution.hours[worker].sum()) for worker in workers
        )
        self.model.row(*self.costs, upper=spent * (1 + 1e-9) + NOISE)

    def forbid_uncovered_demand(self) -> None:
        self.model.row(
            (self.cover.shortfall[:, np.isnan(self.year.work.temporary_cost)], 1),
            *((too_many, 1) for _, too_many in self._away.values()),
            upper=0,
        )

    def prices(self, answer: Answer) -> Floats:
        """What one more hour of each category is worth in each week."""
        return -answer.row_duals[self.cover.balance]

    def solution(self, values: Floats, starts: Sequence[Starts], hours: Floats) -> Solution:
        return Solution(
            tuple(starts), hours, values[self.cover.shortfall], self.cover.hours(values, self.year.work)
        )

    def _holiday_rows(self, category: int) -> Ints:
        """More may be away at a steep price, so that rounded counts can still be judged and mended."""
        if category not in self._away:
            too_many = self.model.variables(self.year.weeks)
            self.model.minimise((too_many, UNCOVERED_PRICE * self.year.dearest_hour), weight=self.goal.cost)
            self._away[category] = (
                self.model.rows(self.year.weeks, (too_many, -1), upper=self.year.most_away[category]),
                too_many,
            )
        return self._away[category][0]

    def _pay(self, cost: Term) -> None:
        self.costs.append((cost[0], np.broadcast_to(cost[1], cost[0].shape)))
        self.model.minimise(cost, weight=self.goal.cost)

    def _even_out_temporary_hours(self) -> None:
        weeks = self.year.weeks
        for hours in self.cover.shortfall.T[~np.isnan(self.year.work.temporary_cost)]:
            mean, under = self.model.variables(1), self.model.variables(weeks)
            self.model.row((hours, 1), (mean, -weeks), lower=0, upper=0)
            self.model.rows(weeks, (under, 1), (hours, 1), (mean, -1), lower=0)
            self.model.minimise((under, 2.0), weight=self.goal.irregularity)
