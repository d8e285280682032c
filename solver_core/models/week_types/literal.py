"""Equations (1) to (10) as printed, with any number of spikes."""

from typing import Any

import numpy as np
import pulp

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.pulp_model import PulpModel, Reader
from staffplan.solver_core.engine.run import Run
from staffplan.solver_core.faults import Infeasible

from ..weekly.literal import LiteralHolidays, cover_the_demand
from .explain import unexplained
from .problem import WeekTypesProblem
from .search.auto import best_without_doubles
from .season import Rota, Season, Solution
from .shortage import SAME_SHORTAGE, SCALE, Judge


class LiteralWorker:
    def __init__(self, model: PulpModel, season: Season, name: str, rota: Rota) -> None:
        self._model, self._season, self.rota = model, season, rota
        self.works = [
            model.variables(f"y{k}_{name}", season.weeks, 1, whole=True) for k in range(len(rota.kinds))
        ]
        self.holidays = LiteralHolidays(model, name, rota.leaves, season.weeks)
        self.hours = [
            pulp.lpSum(kind.hours * y[week] for kind, y in zip(rota.kinds, self.works, strict=True))
            for week in range(season.weeks)
        ]
        self.work_each_type_as_often_as_agreed()
        self.work_one_type_or_two_in_a_spike()
        self.keep_to_the_rolling_average()

    def work_each_type_as_often_as_agreed(self) -> None:
        """(3)."""
        for weeks, count in zip(self.works, self.rota.counts, strict=True):
            self._model.require(pulp.lpSum(weeks) == count)

    def work_one_type_or_two_in_a_spike(self) -> None:
        """(4) and (5).

        The limit bars pairs only, so that a spike never forbids a week that is otherwise allowed.
        """
        kinds = list(zip(self.rota.kinds, self.works, strict=True))
        for week, (spike, away) in enumerate(
            zip(self._season.spikes.tolist(), self.holidays.away, strict=True)
        ):
            self._model.require(pulp.lpSum(y[week] for y in self.works) <= (1 + spike) * (1 - away))
            for index, (first, y) in enumerate(kinds if spike else ()):
                for second, z in kinds[index + 1 :]:
                    if (first, second) not in self.rota.doubles:
                        self._model.require(y[week] + z[week] <= 1)

    def keep_to_the_rolling_average(self) -> None:
        """(8)."""
        for window, limit in zip(self._season.windows, self.rota.limits, strict=True):
            self._model.require(pulp.lpSum(self.hours[week] for week in np.flatnonzero(window)) <= limit)

    def choice(self, read: Reader) -> list[int]:
        worked = np.reshape([read(weeks) > 0.5 for weeks in self.works], (-1, self._season.weeks)).T
        return [
            self.rota.options.index(tuple(kind for kind, on in zip(self.rota.kinds, week, strict=True) if on))
            for week in worked
        ]


def _shortage(model: PulpModel, season: Season, workers: list[LiteralWorker]) -> Any:
    """(1), (2), (6) and (7)."""
    demand = season.work.demand
    short = {task: model.variables(f"s_{task}", season.weeks) for task in range(demand.shape[1])}
    staff = [
        *((worker.rota.category, worker.hours) for worker in workers),
        *enumerate(season.past_supply.tolist()),
    ]
    cover_the_demand(model, season.work, staff, short)
    (worst,) = model.variables("S", 1)
    relative = [
        short[task][week] * (1 / demand[week, task]) for week, task in np.argwhere(demand > 0).tolist()
    ]
    for share in relative:
        model.require(worst >= share)
    return season.worst_weight * worst + season.each_weight * pulp.lpSum(relative)


def search(problem: WeekTypesProblem, run: Run[Solution]) -> None:
    season, best = Season.of(problem), Incumbent(run, SAME_SHORTAGE)
    best.begin("Placing the weeks")
    single = best_without_doubles(season, run.budget.share(0.1, at_most=2), run.gap, run.seed)
    search_as_printed(season, best, None if single is None else season.supply(single.choice))


def search_as_printed(season: Season, best: Incumbent[Solution], single_supply: Floats | None = None) -> None:
    model = PulpModel("week_types")
    workers = [LiteralWorker(model, season, f"w{index}", rota) for index, rota in enumerate(season.rotas)]
    judge = Judge(season)

    def adopt(read: Reader) -> None:
        choice = np.array([worker.choice(read) for worker in workers])
        starts = tuple(worker.holidays.chosen(read) for worker in workers)
        best.offer(Solution(choice, starts, single_supply), judge(season.supply(choice)))

    if not model.minimise(_shortage(model, season, workers), best, adopt, SCALE):
        raise Infeasible(unexplained(season, Budget.of(5)))
