"""What a team's typical worker would do at given weekly prices."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Answer

from ..formulation.count_model import Cut
from ..formulation.goal import NOISE, Goal
from ..formulation.teams import Team, branches, main_holiday
from ..formulation.worker_model import WorkerModel
from ..formulation.year import Year
from .branching import open_nodes


class TeamPricer:
    """Prices a team's typical worker, once for each start of one `holiday`: by default the main one."""

    def __init__(self, year: Year, team: Team, prices: Floats, holiday: int | None = None) -> None:
        self._year = year
        self.team = team
        self.employment = team.typical
        self._holiday = main_holiday(self.employment, prices) if holiday is None else holiday
        self._branches = branches(self.employment, self._holiday)
        self._model = WorkerModel(year, self.employment, Goal())
        self.group = self._model.group
        self._regret = np.zeros(len(self._branches))
        self._age = np.zeros(len(self._branches))

    def price(
        self, prices: Floats, option_prices: Floats, budget: Budget, most: int | None = None
    ) -> list[Answer]:
        """One answer a start. With `most`, only those that did best lately and the one seen longest ago."""
        chosen = np.arange(len(self._branches))
        if most is not None and most < len(chosen):
            chosen = np.union1d(np.argsort(self._regret, kind="stable")[: most - 1], [np.argmax(self._age)])
        self._model.set_prices(prices[self.employment.category])
        self._model.solver.set_costs(self.group.holidays.options, option_prices)
        answers = []
        for branch in chosen:
            self._model.fix(self._branches[branch])
            answers.append(self._model.solver.relaxation(budget))
        costs = np.nan_to_num([answer.objective for answer in answers], posinf=1e18)
        self._regret[chosen] = costs - costs.min()
        self._age += 1
        self._age[chosen] = 0
        return answers

    def price_exactly(
        self, prices: Floats, option_prices: Floats, budget: Budget
    ) -> tuple[float, list[Answer]]:
        """A bound that sees the rules' switches whole, and the whole years found on the way."""
        self._model.set_prices(prices[self.employment.category])
        self._model.solver.set_costs(self.group.holidays.options, option_prices)
        nodes = open_nodes(self._year, self._model, self._holiday, budget)
        whole = [node.answer for node in nodes if node.is_whole] or [node.answer for node in nodes[:1]]
        return min((node.answer.bound for node in nodes), default=np.inf), whole

    def priced_all(self, answers: Sequence[Answer]) -> bool:
        return len(answers) == len(self._branches)

    def cuts(self, index: int, prices: Floats, option_prices: Floats, answers: Sequence[Answer]) -> list[Cut]:
        bounds = np.array([answer.bound for answer in answers])
        if (
            self._holiday is None
            or not self.priced_all(answers)
            or np.isneginf(bounds).any()
            or np.isinf(bounds).all()
        ):
            return []
        floor = -option_prices - NOISE
        is_main = [holiday == self._holiday for holiday, _ in self.employment.options]
        floor[is_main] += np.where(np.isinf(bounds), bounds[np.isfinite(bounds)].max(), bounds)
        return [Cut(index, prices[self.employment.category], floor)]

    def cuts_at(self, index: int, prices: Floats, budget: Budget, exactly: bool = False) -> list[Cut]:
        free = np.zeros(len(self.employment.options))
        answers = self.price(prices, free, budget)
        if exactly:
            least, _ = self.price_exactly(prices, free, budget)
            answers = [replace(answer, bound=max(answer.bound, least)) for answer in answers]
        return self.cuts(index, prices, free, answers)


def cuts_at(
    pricers: Sequence[TeamPricer], prices: Floats, budget: Budget, exactly: bool = False
) -> list[Cut]:
    return [
        cut for index, pricer in enumerate(pricers) for cut in pricer.cuts_at(index, prices, budget, exactly)
    ]
