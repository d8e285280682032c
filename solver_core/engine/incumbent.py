"""The best draft and bound so far, for a search with one objective. Its threads share it."""

import math
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from .run import SAME_COST, Deadline, Run, Update, relative_gap

D = TypeVar("D")


class Best(Generic[D]):
    """`deadline` is cancelled the moment the gap is met. Costs within `same` of each other are equal."""

    def __init__(self, run: Run[D], same: float = SAME_COST) -> None:
        self.run, self.same = run, same
        self.draft: D | None = None
        self.cost, self.bound = math.inf, 0.0
        self.deadline = Deadline(run.deadline.at)
        self._lock = threading.Lock()

    @property
    def is_close_enough(self) -> bool:
        return relative_gap(self.cost, self.bound, self.same) <= 0.999 * self.run.gap

    def begin(self, stage: str) -> None:
        self.run.report(Update(stage=stage))

    def offer(self, draft: D, cost: float, or_equal: bool = False) -> bool:
        with self._lock:
            if not cost < self.cost + (1 if or_equal else -1) * self.same / 100:
                return False
            self.draft, self.cost = draft, cost
            self.run.report(Update(draft=draft, cost=cost))
            self._stop_if_close_enough()
            return True

    def prove(self, bound: float) -> None:
        with self._lock:
            if self.bound < bound < math.inf:
                self.bound = bound
                self.run.report(Update(bound=bound))
                self._stop_if_close_enough()

    def proving(self, deadline: Deadline, scale: float = 1.0) -> Callable[[float], bool]:
        """A `go_on` for a solver whose model relaxes the whole problem, with costs times `scale`."""

        def go_on(bound: float) -> bool:
            self.prove(bound / scale)
            return bool(deadline.left)

        return go_on

    def _stop_if_close_enough(self) -> None:
        if self.is_close_enough:
            self.deadline.cancelled.set()
