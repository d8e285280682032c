"""The problem in numbers: weeks by position, and one `Rota` per worker."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from staffplan.solver_core.basics import Floats, Ints, Label, Mask
from staffplan.solver_core.engine.lanes import spend

from ..weekly.cover import Work
from ..weekly.holidays import Leave
from ..weekly.problem import HOURS_IN_A_WEEK, entitlements, holidays_by_worker
from . import effort
from .parameters import DEFAULT, Parameters
from .problem import WeekTypesProblem

SLACK = 1e-7


class Kind(NamedTuple):
    name: str
    hours: float


Option = tuple[Kind, ...]
"""What is worked in one week: nothing, one type, or two."""


def hours_of(option: Option) -> float:
    return sum(kind.hours for kind in option)


@dataclass(frozen=True)
class Rota:
    """All that the rules know of a worker. `limits` holds the most hours in each rolling window."""

    category: int
    kinds: tuple[Kind, ...]
    counts: tuple[int, ...]
    doubles: tuple[Option, ...]
    leaves: tuple[Leave, ...]
    limits: tuple[float, ...]

    @cached_property
    def options(self) -> list[Option]:
        """A week off, then the types in order, then the double weeks. Solutions hold positions in this."""
        return [(), *((kind,) for kind in self.kinds), *self.doubles]

    @cached_property
    def hours(self) -> Floats:
        return np.array([hours_of(option) for option in self.options], dtype=float)

    @cached_property
    def movable(self) -> tuple[Leave, ...]:
        return tuple(leave for leave in self.leaves if len(leave.starts) > 1)


@dataclass(frozen=True)
class Solution:
    """`choice` is (workers, weeks). `single_supply` is that of the best plan found without double weeks."""

    choice: Ints
    starts: tuple[tuple[int, ...], ...]
    single_supply: Floats | None = None


@dataclass(frozen=True)
class Season:
    """`windows` has a row for each rolling window, with 1 in the weeks it spans.

    The objective is `worst_weight` × the worst relative shortage, plus `each_weight` × the sum of them all.
    `past` holds the hours, by category, of the weeks that are over.
    """

    problem: WeekTypesProblem
    work: Work
    rotas: tuple[Rota, ...]
    spikes: Mask
    windows: Floats
    worst_weight: float
    each_weight: float
    past: Floats | None = None
    parameters: Parameters = DEFAULT

    @classmethod
    def of(cls, problem: WeekTypesProblem, parameters: Parameters = DEFAULT) -> "Season":
        spend(effort.of_reading(len(problem.workers), len(problem.weeks)))
        weeks, work = len(problem.weeks), Work.of(problem.categories, problem.tasks)
        length, average = int(problem.rolling_weeks or 0), problem.rolling_average
        first = np.arange(weeks - length + 1 if length and average is not None else 0)[:, None]
        windows = ((first <= np.arange(weeks)) & (np.arange(weeks) < first + length)).astype(float)
        return cls(
            problem,
            work,
            _rotas(problem, (length * (average or 0.0),) * len(windows)),
            np.array([week in problem.spikes for week in problem.weeks]),
            windows,
            problem.worst_shortage_weight,
            (1 - problem.worst_shortage_weight) / work.demand.size,
            parameters=parameters,
        )

    @property
    def weeks(self) -> int:
        return len(self.spikes)

    @cached_property
    def classes(self) -> dict[Rota, list[int]]:
        classes: dict[Rota, list[int]] = {}
        for worker, rota in enumerate(self.rotas):
            classes.setdefault(rota, []).append(worker)
        return classes

    @cached_property
    def category_of(self) -> Ints:
        return np.array([rota.category for rota in self.rotas])

    @cached_property
    def allows_doubles(self) -> bool:
        return bool(self.spikes.any()) and any(rota.doubles for rota in self.rotas)

    def without_doubles(self) -> "Season":
        return replace(self, spikes=np.zeros_like(self.spikes))

    def hours(self, choice: Ints) -> Floats:
        return np.take_along_axis(self.option_hours, choice, axis=1)

    def is_double(self, choice: Ints) -> Mask:
        return np.asarray(choice > self.singles[:, None])

    def supply(self, choice: Ints, without: Sequence[int] = ()) -> Floats:
        spend(effort.of_summing(*choice.shape))
        return self.past_supply + self.work.supply(self.category_of, self.hours(choice), without)

    @property
    def past_supply(self) -> Floats:
        return np.zeros((self.work.categories, self.weeks)) if self.past is None else self.past

    def worked(self, choice: Ints) -> list[list[tuple[str, ...]]]:
        """The types' names, by worker and week."""
        names = {
            rota: [tuple(kind.name for kind in option) for option in rota.options] for rota in self.classes
        }
        return [
            list(map(names[rota].__getitem__, own))
            for rota, own in zip(self.rotas, choice.tolist(), strict=True)
        ]

    @cached_property
    def singles(self) -> Ints:
        """Each worker's last option that is not a double week."""
        return np.array([len(rota.kinds) for rota in self.rotas])

    @cached_property
    def halves(self) -> tuple[Ints, Ints]:
        """By worker: the two single options that make up each option, and the option that two make, or −1."""
        size = self.singles.max() + 1
        halves, whole = (
            np.zeros((*self.option_hours.shape, 2), dtype=int),
            np.full((len(self.rotas), size, size), -1),
        )
        for rota, members in self.classes.items():
            for index, option in enumerate(rota.options):
                first, second = [*(rota.kinds.index(kind) + 1 for kind in option), 0, 0][:2]
                halves[members, index] = first, second
                whole[members, first, second] = whole[members, second, first] = index
        return halves, whole

    @cached_property
    def option_hours(self) -> Floats:
        table = np.zeros((len(self.rotas), max(len(rota.options) for rota in self.classes)))
        for rota, members in self.classes.items():
            table[members, : len(rota.options)] = rota.hours
        return table


def _rotas(problem: WeekTypesProblem, limits: tuple[float, ...]) -> tuple[Rota, ...]:
    position: dict[Label | None, int] = {week: index for index, week in enumerate(problem.weeks)}
    category = {item.name: index for index, item in enumerate(problem.categories)}
    most = HOURS_IN_A_WEEK if problem.double_week_limit is None else problem.double_week_limit
    alike: dict[Rota, Rota] = {}
    rotas = []
    for worker, rows, holidays in zip(
        problem.workers,
        entitlements(problem.week_types, problem.workers),
        holidays_by_worker(problem.holidays, problem.workers),
        strict=True,
    ):
        kinds = tuple(Kind(row.name, float(row.hours)) for row in rows if row.weeks)
        rota = Rota(
            category[worker.category],
            kinds,
            tuple(int(row.weeks) for row in rows if row.weeks),
            tuple(pair for pair in combinations(kinds, 2) if hours_of(pair) <= most + SLACK),
            tuple(Leave.of(holiday, position, as_requested=False) for holiday in holidays),
            limits,
        )
        rotas.append(alike.setdefault(rota, rota))
    return tuple(rotas)
