"""The fewest changes to the old hours that bring the cost down to a cap."""

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.run import SAME_COST

from ..formulation.cover_model import CoverModel, shortfall_prices
from ..formulation.goal import Goal
from ..formulation.pattern import Pattern, PatternedGroup
from ..formulation.solution import Solution
from ..formulation.steadiness import Links, add_worker_swings
from ..formulation.year import Year

_COST_FIRST = 1e3  # changed hours that an hour's worth of cost over the cap outweighs
# Of a changed hour: too little to be worth one, but enough to choose between two places for it.
_SWING = 0.4


class ProximitySearch:
    """A few workers at a time, so that those who need not change are left alone."""

    def __init__(
        self, year: Year, old: Floats, patterns: list[Pattern], hours: Floats, rng: np.random.Generator
    ) -> None:
        self._year = year
        self._old = old
        self._rng = rng
        self.patterns = list(patterns)
        self._hours = hours.copy()
        self.solution: Solution | None = None
        self._cost = np.inf
        self._prices = np.zeros((year.work.categories, year.weeks))

    def reach(self, cap: float, budget: Budget) -> bool:
        """Whether `solution` now keeps every rule within the cap."""
        everyone = range(len(self.patterns))
        if not self._sweep([worker for worker in everyone if not self._fits(worker)] or [0], cap, budget):
            return False
        before = np.inf
        while not self.is_within(cap) and self._cost < before - 0.1 * (self._cost - cap) and budget.left:
            before = self._cost
            self._make_room()
            self._sweep(list(everyone), cap, budget, until_reached=True)
        return self.is_within(cap)

    def is_within(self, cap: float) -> bool:
        return bool(self._cost <= cap + SAME_COST / 5)

    @property
    def is_sound(self) -> bool:
        return all(map(self._fits, range(len(self.patterns))))

    def thin_out(self, cap: float, budget: Budget, reweighted: bool = True) -> None:
        """With `reweighted`, small changes weigh more, so that they are merged into fewer large ones."""
        changed = np.flatnonzero((np.abs(self._hours - self._old) > 1e-5).sum(axis=1) > 2).tolist()
        self._sweep(changed, cap, budget, reweighted=reweighted)

    def _fits(self, worker: int) -> bool:
        pattern = self.patterns[worker]
        hours = self._hours[worker]
        employment = self._year.employments[worker]
        return bool(
            ((pattern.lower - 1e-6 <= hours) & (hours <= pattern.upper + 1e-6)).all()
            and (self._year.all_windows @ hours <= pattern.limits + 1e-5).all()
            and employment.annual_hours - 1e-5 <= hours.sum() <= employment.most_hours + 1e-5
        )

    def _make_room(self) -> None:
        """Of the patterns that fit today's hours, take those with room in the dear weeks."""
        for worker, employment in enumerate(self._year.employments):
            before = self.patterns[worker]
            self.patterns[worker] = Pattern.around(
                self._year, employment, before.starts, self._hours[worker], self._prices[employment.category]
            )
            if not self._fits(worker):
                self.patterns[worker] = before

    def _sweep(
        self,
        workers: list[int],
        cap: float,
        budget: Budget,
        until_reached: bool = False,
        reweighted: bool = False,
    ) -> bool:
        turns = -(-len(workers) // self._year.parameters.workers_changed_at_once)
        mixed = self._rng.permutation(workers)
        for turn in range(turns):
            if not self._solve(mixed[turn::turns].tolist(), cap, budget, reweighted):
                return False
            if until_reached and self.is_within(cap):
                break
        return True

    def _solve(self, workers: list[int], cap: float, budget: Budget, reweighted: bool) -> bool:
        year = self._year
        hours = self._hours
        cover_model = CoverModel(
            year, Goal(cost=1e-6 / year.dearest_hour), year.supply(hours, without=workers)
        )
        model = cover_model.model
        overtime = [c.overtime_cost(own.sum()) for c, own in zip(year.employments, hours, strict=True)]
        variables = np.array(
            [
                PatternedGroup(cover_model, year.employments[w], self.patterns[w], 1, False).hours
                for w in workers
            ]
        )
        old = self._old[workers].ravel()
        up = model.variables(len(old))
        down = model.variables(len(old))
        over = model.variables(1)
        model.rows(len(old), (variables.ravel(), 1), (up, -1), (down, 1), lower=old, upper=old)
        weights = (
            1 / (0.1 + np.abs(hours[workers].ravel() - old) / 5)
            if reweighted
            else 1 + 0.01 * self._rng.random(len(old))
        )
        model.minimise((up, weights), (down, weights), (over, _COST_FIRST / year.dearest_hour))
        if year.problem.smoothing == "steady":
            links = Links.of(year, year.weeks_off([pattern.starts for pattern in self.patterns]))
            model.minimise(add_worker_swings(model, variables, links, workers), weight=_SWING * weights.min())
        model.row(
            *cover_model.costs,
            (over, -1),
            upper=cap - sum(overtime) + sum(overtime[worker] for worker in workers),
        )
        # Demand that no temporary staff may cover is never a matter of cost.
        model.minimise((cover_model.cover.shortfall, 10 * _COST_FIRST * np.isnan(year.work.temporary_cost)))
        answer = Solver.of(model).relaxation(budget)
        if answer.values is None:
            return False
        hours[workers] = answer.values[variables]
        self._prices = np.maximum(cover_model.prices(answer), 0)
        self.solution = cover_model.solution(
            answer.values, [pattern.starts for pattern in self.patterns], hours.copy()
        )
        score = self.solution.score(year)
        self._cost = score.cost + (score.uncovered > 1e-6) * (
            cap + 1 + score.uncovered * shortfall_prices(year).max()
        )
        return True
