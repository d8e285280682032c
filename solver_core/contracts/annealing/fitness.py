"""What a line costs, given its production and its regular workers."""

import math
import random
from collections.abc import Sequence

import numpy as np

from ..plant import NOISE, Crew, Line


class LineJudge:
    """Sections 4.5 to 4.8 for one line, in plain Python, which at this size is faster than arrays."""

    def __init__(self, line: Line, penalty: float) -> None:
        self.line, self._penalty, self.periods = line, penalty, range(line.periods)
        self.due, self._least, self._most = (
            line.due.tolist(),
            line.least_made.tolist(),
            line.most_made.tolist(),
        )
        self._holding, self._late = line.product.holding_cost, line.product.backorder_cost or 0
        self._typical = max(1.0, line.total / line.periods)
        self._rates = [
            list(zip(temporary, regular, running, strict=True))
            for temporary, regular, running in zip(
                line.temporary_rate.T.tolist(),
                line.regular_rate.T.tolist(),
                line.running.T.tolist(),
                strict=True,
            )
        ]
        self._offers = [
            [(i, o.length, o.cost) for i, o in enumerate(line.offers) if o.stage == stage]
            for stage in range(len(line.stages))
        ]
        self._covers: list[dict[tuple[int, ...], float]] = [{} for _ in line.stages]

    def cost(self, output: Sequence[int], regular: Sequence[Sequence[int]]) -> float:
        """What breaks a rule is charged a penalty, so that the search can pass through it."""
        cost = made = 0.0
        for units, due, least, most in zip(output, self.due, self._least, self._most, strict=True):
            made += units
            cost += self._holding * (made - due) if made > due else self._late * (due - made)
            if not least <= made <= most:
                cost += self._penalty * (0.2 + max(least - made, made - most) / self._typical)
        for stage, known in enumerate(self._covers):
            needs = self._needs(stage, output, regular[stage])
            if needs not in known:
                if len(known) > 200_000:
                    known.clear()
                known[needs] = self._hire(stage, needs)[0]
            cost += known[needs]
        return cost

    def crew(self, output: Sequence[int], regular: Sequence[Sequence[int]]) -> Crew:
        hires = np.zeros((self.line.periods, len(self.line.offers)), dtype=int)
        for stage, placed in enumerate(regular):
            for period, offer, workers in self._hire(stage, self._needs(stage, output, placed))[1]:
                hires[period, offer] += workers
        return Crew(hires, np.array(regular, dtype=int).reshape(-1, self.line.periods).T)

    def step_near(
        self, period: int, units: int, regular: Sequence[Sequence[int]], rng: random.Random, up: bool
    ) -> int:
        """How far this output is from the next whole worker's worth, at some stage."""
        stage = rng.randrange(len(self._rates))
        temporary_rate, regular_rate, _ = self._rates[stage][period]
        if not temporary_rate:
            return 0 if up else units
        base = regular[stage][period] * regular_rate
        workers = (
            math.floor((units + 1 - base) / temporary_rate) + 1
            if up
            else math.ceil((units - 1 - base) / temporary_rate) - 1
        )
        return (
            abs(units - int(base + max(workers, 0) * temporary_rate + NOISE)) if up or units > base else units
        )

    def _needs(self, stage: int, output: Sequence[int], regular: Sequence[int]) -> tuple[int, ...]:
        """(3.6) and (3.7) reversed.

        A period without working time needs a number that no contract can bring.
        """
        return tuple(
            [
                0
                if (work := units - placed * regular_rate - NOISE) <= 0
                else max(0, math.ceil(work / rate) - running)
                if rate
                else -1 - units // 50
                for units, placed, (rate, regular_rate, running) in zip(
                    output, regular, self._rates[stage], strict=True
                )
            ]
        )

    def _hire(self, stage: int, needs: Sequence[int]) -> tuple[float, list[tuple[int, int, int]]]:
        """Hire when those under contract fall short, on the contract that is cheapest per period used."""
        periods, cost, signed = self.line.periods, 0.0, []
        left = list(needs)
        for period in self.periods:
            if needs[period] < 0 or (left[period] > 0 and not self._offers[stage]):
                cost += self._penalty * abs(needs[period])
                continue
            while left[period] > 0:
                _, offer, length, price = min(
                    (price / sum(need > 0 for need in left[period : period + length]), offer, length, price)
                    for offer, length, price in self._offers[stage]
                )
                workers = min(need for need in left[period : period + length] if need > 0)
                left[period : period + length] = [need - workers for need in left[period : period + length]]
                signed.append((min(period, periods - length), offer, workers))
                cost += workers * price
        return cost, signed
