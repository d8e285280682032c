"""Whether a row's figures are the sums or the means of other rows."""

from bisect import bisect
from collections.abc import Collection, Mapping, Sequence
from itertools import accumulate

# Subtotals begin after an earlier one; this many of those are tried.
_MOST_STARTS = 60
# Fewer rows than this add up to the next one by chance too often.
_FEWEST_ADDED = 3


class Sums:
    """Running totals of the rows that are surely data, to test the others against."""

    def __init__(self, data: Sequence[tuple[int, Mapping[int, float]]], suspects: Collection[int]) -> None:
        self._rows = [row for row, _ in data]
        self._last = dict(data[-1:])
        columns = {column for _, amounts in data for column in amounts}
        self._running = {c: [0.0, *accumulate(amounts.get(c, 0.0) for _, amounts in data)] for c in columns}
        self._largest = {c: max(amounts.get(c, 0.0) for _, amounts in data) for c in columns}
        self._breaks = sorted({bisect(self._rows, row) for row in suspects})

    def explain(self, row: int, amounts: Mapping[int, float]) -> tuple[bool, bool]:
        """Whether the amounts are the sums, and whether the means, of all rows or of a block beside it."""
        here, end = bisect(self._rows, row), len(self._rows)
        index = bisect(self._breaks, here)
        starts = self._breaks[max(0, index - _MOST_STARTS) : index]
        blocks = {(0, end), (0, here), *((start, here) for start in starts)}
        blocks.add((here, next(iter(self._breaks[index:]), end)))
        blocks = {(first, stop) for first, stop in blocks if stop - first >= 2}
        return (
            any(self._agree(amounts, first, stop, 1) for first, stop in blocks),
            any(self._agree(amounts, first, stop, stop - first) for first, stop in blocks),
        )

    def is_sum_of_all_before(self, row: int) -> bool:
        count = len(self._rows) - 1
        return row in self._last and count >= _FEWEST_ADDED and self._agree(self._last[row], 0, count, 1)

    def is_far_above(self, amounts: Mapping[int, float]) -> bool:
        """Whether some amount is as large as two of the largest in its column would nearly be."""
        return any(0 < 1.5 * self._largest.get(column, 0) < amount for column, amount in amounts.items())

    def _agree(self, amounts: Mapping[int, float], first: int, stop: int, divisor: int) -> bool:
        def agrees(column: int, amount: float) -> bool:
            running = self._running.get(column)
            exact = (running[stop] - running[first]) / divisor if running else 0.0
            # A typed total is often rounded.
            return abs(amount - exact) <= (0.5 if amount.is_integer() and amount >= 10 else 0.051)

        return any(amounts.values()) and all(agrees(column, amount) for column, amount in amounts.items())
