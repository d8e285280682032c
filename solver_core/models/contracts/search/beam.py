"""Build a line's network: a dynamic program over time, cut to the most promising states.

A state is the units made and the contracts still running. Wages are counted as the periods pass, at the
going rate, and the rest of a contract's cost on signing; so plans compare fairly whenever they signed.
"""

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.lanes import spend

from ..parameters import Parameters
from ..plant import NOISE
from .network import Arcs, Network, least
from .outlook import Outlook

_PERIODS_AHEAD = 4
_ARCS_A_STATE = 4
_MOST_MIXES = 5


class Beam:
    def __init__(
        self, outlook: Outlook, prices: Floats, regular_workers: Ints, width: int, parameters: Parameters
    ) -> None:
        self._parameters = parameters
        self._outlook, self._line, self._width = outlook, outlook.line, width
        self._prices, self._regular_workers = prices, regular_workers
        self._rates = np.nan_to_num(self._line.going_rate, posinf=0)
        self._longest = max((offer.length for offer in self._line.offers), default=1)
        outlook.price(prices, regular_workers)

    def network(self) -> Network | None:
        line, stages, width = self._line, len(self._line.stages), self._width
        made, spent = np.zeros(1), np.zeros(1)
        ahead = np.zeros((1, stages, self._longest), dtype=int)
        mix = np.random.default_rng(0).random(stages * self._longest + 1)
        lengths, periods = np.array([*(offer.length for offer in line.offers), 0]), []
        for period in range(line.periods):
            parent, output, estimates, hope = self._outputs(period, made, spent, ahead[:, :, 0])
            kept, regular, hired, offer, cost = self._staff(
                period, output, estimates, hope, ahead[parent, :, 0]
            )
            if not len(kept):
                return None
            parent = parent[kept]
            made = made[parent] + output[kept]
            cost += line.stock_cost(made - line.due[period])
            spent = spent[parent] + cost
            later = (
                np.arange(1, self._longest + 1)
                < np.minimum(lengths[offer], line.periods - period)[:, :, None]
            )
            ahead = np.pad(ahead[:, :, 1:], ((0, 0), (0, 0), (0, 1)))[parent] + hired[:, :, None] * later
            key = (ahead.reshape(len(made), -1) @ mix[:-1] + mix[-1] * made).round(7)
            order = np.argsort(spent + self._outlook.after(period, made))
            _, first, state = np.unique(key[order], return_index=True, return_inverse=True)
            target = np.argsort(np.argsort(first))[state]
            need = regular.sum(axis=1)
            arcs = Arcs(parent, order, cost - self._prices[period] * need, need, regular, hired, offer).only(
                order
            )
            arcs = arcs._replace(target=target).only(np.flatnonzero(target < width))
            periods.append(arcs.only(np.argsort(arcs.source)))
            spend(4e-4 + 4.8e-7 * len(made) + 2.6e-8 * ahead.size)
            kept = order[np.sort(first)[:width]]
            made, spent, ahead = made[kept], spent[kept], ahead[kept]
        return Network(line, periods)

    def _outputs(
        self, period: int, made: Floats, spent: Floats, present: Ints
    ) -> tuple[Ints, Floats, Floats, Floats]:
        """Make a level's worth, or just enough to reach a total that is worth stopping at."""
        line, levels = self._line, self._outlook.levels[period]
        squares = line.due[max(period - 1, 0) : period + _PERIODS_AHEAD]
        stops = np.unique(
            [*squares, line.most_made[period], *self._outlook.landings(period, self._parameters.landings)]
        )
        after = np.hstack([made[:, None] + levels, np.broadcast_to(stops, (len(made), len(stops)))])
        parent, choice = np.nonzero(
            (after >= np.maximum(made, line.least_made[period])[:, None]) & (after <= line.most_made[period])
        )
        after = after[parent, choice]
        output = after - made[parent]
        estimates = self._outlook.stage_costs(period, output)
        estimates = np.maximum(estimates, (present * self._rates)[parent])
        hope = (
            spent[parent]
            + line.stock_cost(after - line.due[period])
            + self._outlook.after(period, after)
            + estimates.sum(axis=1)
        )
        kept = least(hope, _ARCS_A_STATE * self._width)
        spend(
            2.4e-4
            + 1.6e-8 * len(made) * (len(levels) + len(stops))
            + 2.2e-8 * len(parent) * (len(line.stages) + 3)
        )
        return parent[kept], output[kept], estimates[kept], hope[kept]

    def _staff(
        self, period: int, output: Floats, estimates: Floats, hope: Floats, present: Ints
    ) -> tuple[Ints, Ints, Ints, Ints, Floats]:
        """Stage by stage, try each number of regular workers, and each contract for the rest."""
        line, price = self._line, self._prices[period]
        source, spent = np.arange(len(output)), np.zeros(len(output))
        free = np.full(len(output), self._regular_workers[period])
        choices = np.zeros((len(output), 3, len(line.stages)), dtype=int)
        for stage in range(len(line.stages)):
            temporary_rate, regular_rate = (
                max(r[period, stage], 1e-12) for r in (line.temporary_rate, line.regular_rate)
            )
            here = present[source, stage]
            work = np.maximum(
                output[source] - (here + line.running[period, stage]) * temporary_rate - NOISE, 0
            )
            most = np.minimum(np.ceil(work / regular_rate), free)
            regular = np.arange(int(min(most.max(initial=0), _MOST_MIXES - 1)) + 1)
            regular = np.ceil(regular * np.maximum(most / (_MOST_MIXES - 1), 1)[:, None])
            hired = np.ceil(np.maximum(work[:, None] - regular * regular_rate, 0) / temporary_rate)
            offers = np.array([i for i, offer in enumerate(line.offers) if offer.stage == stage] or [-1])
            signing = np.array([self._signing_cost(period, index) for index in offers])
            cost = (self._rates[stage] * (here[:, None] + hired) + price * regular)[:, :, None] + hired[
                :, :, None
            ] * signing
            cost[(regular > most[:, None])[:, :, None] | ((hired > 0)[:, :, None] & (offers < 0))] = np.inf
            cost[:, :, 1:][hired == 0] = np.inf
            hopes = (hope - estimates[source, stage])[:, None, None] + cost
            kept = np.unravel_index(least(hopes.ravel(), _ARCS_A_STATE * self._width), hopes.shape)
            plan, mix = kept[0], kept[:2]
            source, hope, spent = source[plan], hopes[kept], spent[plan] + cost[kept]
            free, choices = free[plan] - regular[mix], choices[plan]
            choices[:, :, stage] = np.column_stack([regular[mix], hired[mix], offers[kept[2]]])
            spend(2e-4 + 5e-8 * hopes.size + 1.5e-7 * len(plan))
        return source, choices[:, 0], choices[:, 1], choices[:, 2], spent

    def _signing_cost(self, period: int, index: int) -> float:
        """A contract that would outlast the horizon is signed earlier, and stands idle until now."""
        if index < 0:
            return 0.0
        offer = self._line.offers[index]
        return float(offer.cost - self._rates[offer.stage] * min(offer.length, self._line.periods - period))
