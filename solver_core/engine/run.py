"""What a search is told, and how it reports back."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from .threads import claim_thread

OPTIMAL_GAP = 1e-4
# Costs this close are equal: half a cent, so that a cost of 0 can meet a bound of 0.
SAME_COST = 0.005

D = TypeVar("D")
R = TypeVar("R")


@dataclass(frozen=True, kw_only=True)
class Options:
    """How to solve. `stop_at_gap` is a fraction; None takes the model's default."""

    time_limit: float = 30.0
    stop_at_gap: float | None = None
    method: str = "auto"
    seed: int = 0


@dataclass(frozen=True)
class Deadline:
    """A moment to stop at, or sooner once cancelled."""

    at: float
    cancelled: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def after(cls, seconds: float) -> "Deadline":
        return cls(time.monotonic() + seconds)

    @property
    def left(self) -> float:
        return 0.0 if self.cancelled.is_set() else max(0.0, self.at - time.monotonic())

    def share(self, fraction: float, at_most: float = math.inf) -> "Deadline":
        """A deadline for one stage, which may use that fraction of the time left."""
        return replace(self, at=time.monotonic() + min(fraction * self.left, at_most))


@dataclass(frozen=True)
class Update(Generic[D]):
    """News from a search. A draft replaces the one before; a bound holds for the whole problem."""

    stage: str | None = None
    draft: D | None = None
    cost: float = math.inf
    bound: float = 0.0
    # The search ends because what is left to gain does not matter, whatever the gap.
    settled: bool = False
    # One of the search's bounds has turned out false, so none of them counts.
    refuted: bool = False


@dataclass(frozen=True)
class Run(Generic[D]):
    """One search's orders."""

    deadline: Deadline
    gap: float
    seed: int
    report: Callable[[Update[D]], None]


def relative_gap(cost: float, bound: float, same: float = SAME_COST) -> float:
    """The share of the cost that a better plan might still save."""
    if math.isinf(cost):
        return math.inf
    return 0.0 if cost - bound <= same else (cost - bound) / cost


def in_parallel(work: Callable[[D], R], items: Iterable[D]) -> list[R]:
    """Map on two threads, which pays because the solver runs outside Python's lock."""
    with ThreadPoolExecutor(2, initializer=claim_thread) as pool:
        return list(pool.map(work, items))


def side_by_side(deadline: Deadline, *jobs: Callable[[Deadline], None]) -> None:
    """Run jobs that each go on until the deadline. If one fails, the others stop."""

    def run(job: Callable[[Deadline], None]) -> None:
        try:
            job(deadline)
        except BaseException:
            deadline.cancelled.set()
            raise

    in_parallel(run, jobs)
