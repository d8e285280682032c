"""Level the weeks' shortages: for two weeks at a time, try every combination of a few workers' swaps.

A week's worst shortage is a linear program in its categories' hours. By duality it is the highest of a few
planes, each a set of prices for those hours. With the planes at hand, hundreds of combinations are judged
at once.
"""

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.lanes import spend
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.models.weekly.cover import Cover

from .. import effort
from ..season import Season, Solution
from ..shortage import Judge
from .swaps import Swaps, pick

_SWAPS_COMBINED, _WORKERS_ASKED = 8, 24
_COMBINATIONS = (np.arange(2**_SWAPS_COMBINED)[:, None] >> np.arange(_SWAPS_COMBINED) & 1).astype(float)
_STEPS_A_ROUND = 400
_MOST_PLANES = 120
_HEATS = (0.01, 0.05, 0.1, 0.2)
_USUAL_SWAP = 15  # hours
_LINEAR_CHARGE = 0.03
_DOUBLE_CHARGE = 3  # times the heat, so that chance alone seldom makes a double week


class Planes:
    """`slopes[week]` is (categories, planes): the week's shortage is at least 1 − hours @ slopes."""

    def __init__(self, season: Season) -> None:
        self._work = work = season.work
        staffed = np.isin(np.arange(work.categories), season.category_of)
        self._efficiency = work.efficiency * staffed[:, None]
        self._demand = work.demand * self._efficiency.any(axis=0)
        model = LinearModel()
        self._cover = Cover.add_to(model, work, np.zeros((work.categories, season.weeks)))
        short = model.variables(season.weeks, lower=-1)
        model.extend(
            self._cover.demand_rows.ravel(), (np.tile(short, len(work.demand.T)), self._demand.T.ravel())
        )
        model.minimise((short, 1 + self._demand.sum(axis=1)))
        self._solver = Solver.of(model)
        self._solver.set_bounds(self._cover.shortfall.ravel(), 0, (work.demand - self._demand).ravel())
        self._prices = np.ones((1, work.categories))
        self.slopes = self.offsets = np.empty(0)

    def learn(self, supply: Floats) -> None:
        """Add the planes that are highest at this supply."""
        self._solver.set_row_bounds(self._cover.balance.ravel(), supply.ravel(), supply.ravel())
        if (answer := self._solver.relaxation(Budget.of(60))).values is not None:
            found = np.maximum(-answer.row_duals[self._cover.balance], 0).T * self._efficiency.any(axis=1)
            found = found[found.max(axis=1) > 1e-9]
            prices = np.vstack([found / found.max(axis=1, keepdims=True), self._prices]).round(7)
            self._prices = prices[np.sort(np.unique(prices, axis=0, return_index=True)[1])[:_MOST_PLANES]]
        able = self._efficiency > 0
        per_output = np.where(able, self._prices[:, :, None] / np.where(able, self._efficiency, 1), np.inf)
        worth = self._demand @ np.nan_to_num(per_output.min(axis=1), posinf=0).T
        self.slopes = self._prices.T / np.maximum(worth, 1e-9)[:, None, :]
        self.offsets = np.where(worth > 1e-9, 1.0, -1.0)

    def shortages(self, supply: Floats) -> Floats:
        return np.asarray((self.offsets - np.einsum("cw,wcp->wp", supply, self.slopes)).max(axis=1))


class Leveller:
    def __init__(
        self,
        season: Season,
        best: Incumbent[Solution],
        rng: np.random.Generator,
        anchor: tuple[Solution, float] | None = None,
    ) -> None:
        """`anchor` is a solution, and the charge, times the heat, for each week that differs from it."""
        self._season, self._best, self._rng, self._anchor = season, best, rng, anchor
        self._planes, self._judge = Planes(season), Judge(season)
        self._grain = _USUAL_SWAP / (1 + season.work.demand.sum(axis=1).mean())
        self._pools = [np.flatnonzero(season.category_of == c) for c in np.unique(season.category_of)]
        self._pools += [np.arange(len(season.rotas))] * len(self._pools)
        self._one_hot = np.eye(season.work.categories)[season.category_of]

    def run(self, solution: Solution, budget: Budget) -> Solution:
        """Returns where the search stands, which may be worse than the best."""
        swaps, planes, best = Swaps(self._season, solution), self._planes, self._best
        while budget.left:
            planes.learn(swaps.supply)
            worst = planes.shortages(swaps.supply).max()
            level = min(best.bound, worst)
            level += self._rng.choice([0, 0.6, 0.6]) * max(0, min(best.cost, worst) - level)
            found = self._round(swaps, level, max(min(worst, best.cost) - level, 1e-5))
            best.offer(found, self._judge(self._season.supply(found.choice)))
        return swaps.solution()

    def _round(self, swaps: Swaps, level: float, scale: float) -> Solution:
        """Shortage above the level is charged by its square. Returns the one with the best worst week."""
        rng, planes, weeks = self._rng, self._planes, self._season.weeks

        def charge(shortage: Floats) -> Floats:
            return np.asarray(
                (np.maximum(shortage - level, 0) / scale) ** 2
                + _LINEAR_CHARGE * np.maximum(shortage, 0) / scale
            )

        heat = rng.choice(_HEATS) * min(1, self._grain / scale)
        shortages = planes.shortages(swaps.supply)
        least, kept = np.inf, swaps.snapshot()
        for step in range(_STEPS_A_ROUND):
            sink = pick(charge(shortages) + 1e-9, rng) if step % 2 else int(rng.integers(weeks))
            source = int(rng.integers(weeks))
            if swaps.shift_lengths and rng.random() < 0.3:
                source = (sink + rng.choice(swaps.shift_lengths) * (2 * (source % 2) - 1)) % weeks
            pool = self._pools[rng.integers(len(self._pools))]
            asked = rng.choice(pool, min(len(pool), _WORKERS_ASKED), replace=False)
            offers = swaps.offers(asked, source, sink, rng).only(slice(_SWAPS_COMBINED))
            combinations = _COMBINATIONS[: 2 ** len(offers.moved), : len(offers.moved)]
            shifts = combinations @ (self._one_hot[offers.workers] * offers.moved[:, None])
            after = [
                (planes.offsets[week] - (swaps.supply[:, week] + sign * shifts) @ planes.slopes[week]).max(
                    axis=1
                )
                for week, sign in ((source, -1), (sink, 1))
            ]
            luck = rng.gumbel(size=len(shifts)) - _DOUBLE_CHARGE * combinations @ offers.doubled
            if self._anchor:
                luck -= self._anchor[1] * combinations @ swaps.strays(offers, source, sink, self._anchor[0])
            if chosen := np.argmin(charge(after[0]) + charge(after[1]) - heat * luck):
                swaps.swap(offers.only(np.flatnonzero(combinations[chosen])), source, sink)
                shortages[source], shortages[sink] = after[0][chosen], after[1][chosen]
                if (score := shortages.max() + 0.01 * np.maximum(shortages, 0).mean()) < least:
                    least, kept = score, swaps.snapshot()
        spend(effort.of_a_levelling_round(_STEPS_A_ROUND, len(self._season.rotas)))
        return kept()
