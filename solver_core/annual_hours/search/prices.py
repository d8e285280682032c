"""Weekly prices that prove a bound, by column generation over one worker's year.

Counts alone let one worker's holiday pay for another's heavy weeks. Pricing a worker once for each
start of their main holiday closes nearly all of that gap, and each pricing is a small linear program.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...basics import Floats
from ...highs import Answer, Solver
from ...run import SAME_COST, Deadline, in_parallel
from ..draft import Draft
from ..year import Year
from .bound import worth_of_demand
from .counts import Cut, counts_in
from .dealing import Portion
from .goal import NOISE, UNCOVERED_PRICE, Frame, Goal
from .teams import Team, branches, main_holiday
from .worker import WorkerModel

# The share of the best prices so far that each step keeps, and the first box as a share of the dearest hour.
_STEADINESS = 0.5
_BOX = 0.1
_ROUNDS_KEPT_AS_CUTS = 6
_PRICINGS_A_ROUND = 130


class TeamPricer:
    """Prices a team's typical worker."""

    def __init__(self, year: Year, team: Team, prices: Floats) -> None:
        self.team, self.contract = team, team.typical
        self._holiday = main_holiday(self.contract, prices)
        self._branches = branches(self.contract, self._holiday)
        self._model = WorkerModel(year, self.contract, Goal())
        self.group = self._model.group
        self._regret = np.zeros(len(self._branches))
        self._age = np.zeros(len(self._branches))

    def price(
        self, prices: Floats, option_prices: Floats, deadline: Deadline, most: int | None = None
    ) -> list[Answer]:
        """One answer a start. With `most`, only the starts that did best lately and the one seen longest ago."""
        chosen = np.arange(len(self._branches))
        if most is not None and most < len(chosen):
            chosen = np.union1d(np.argsort(self._regret, kind="stable")[: most - 1], [np.argmax(self._age)])
        self._model.set_prices(prices[self.contract.category])
        self._model.solver.set_costs(self.group.holidays.options, option_prices)
        answers = []
        for branch in chosen:
            self._model.fix(self._branches[branch])
            answers.append(self._model.solver.relaxation(deadline.left))
        costs = np.nan_to_num([answer.objective for answer in answers], posinf=1e18)
        self._regret[chosen] = costs - costs.min()
        self._age += 1
        self._age[chosen] = 0
        return answers

    def regrets(self) -> dict[tuple[int, int], float]:
        """How much dearer than the best each start of the main holiday was when last priced."""
        main = [option for option in self.contract.options if option[0] == self._holiday]
        return dict(zip(main, np.minimum(self._regret, 1e9).tolist(), strict=False))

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
        is_main = [holiday == self._holiday for holiday, _ in self.contract.options]
        floor[is_main] += np.where(np.isinf(bounds), bounds[np.isfinite(bounds)].max(), bounds)
        return [Cut(index, prices[self.contract.category], floor)]


def cuts_at(pricers: Sequence[TeamPricer], prices: Floats, deadline: Deadline) -> list[Cut]:
    cuts = []
    for index, pricer in enumerate(pricers):
        free = np.zeros(len(pricer.contract.options))
        cuts += pricer.cuts(index, prices, free, pricer.price(prices, free, deadline))
    return cuts


class Master:
    """The best mix of the years priced so far. Its prices are held in a box, or they would swing wildly."""

    def __init__(self, year: Year, pricers: Sequence[TeamPricer]) -> None:
        self.pricers = pricers
        self.frame = Frame(year, Goal())
        model, balance = self.frame.model, self.frame.cover.balance.ravel()
        self._size_rows = [model.rows(1, lower=p.team.size, upper=p.team.size) for p in pricers]
        self.option_rows = []
        for pricer in pricers:
            least, most = pricer.team.start_limits
            limited = (least > 0).any() or (most < pricer.team.size).any()
            rows = (
                model.rows(len(least), lower=least, upper=most)
                if limited and not pricer.team.uniform
                else model.rows(0)
            )
            for sign in (1, -1):
                stray = model.variables(len(rows))
                model.extend(rows, (stray, sign))
                model.minimise((stray, UNCOVERED_PRICE * year.dearest_hour))
            self.option_rows.append(rows)
        self._bought, self._sold = model.variables(len(balance)), model.variables(len(balance))
        model.extend(balance, (self._bought, -1), (self._sold, 1))
        self._solver = Solver.of(model, simplex_strategy=4)
        self._columns: list[tuple[int, int, Floats, Floats]] = []

    def add(self, index: int, hours: Floats, options: Floats) -> None:
        contract = self.pricers[index].contract
        rows = np.concatenate(
            [self.frame.cover.balance[contract.category], self._size_rows[index], self.option_rows[index]]
        )
        entries = np.concatenate([-hours, [1], options[: len(self.option_rows[index])]])
        used = np.abs(entries) > 1e-9
        variable = self._solver.add_variable(contract.overtime_cost(hours.sum()), rows[used], entries[used])
        self._columns.append((variable, index, hours, options))

    def solve(self, centre: Floats, width: float, deadline: Deadline) -> Answer:
        self._solver.set_costs(self._bought, centre.ravel() + width)
        self._solver.set_costs(self._sold, width - centre.ravel())
        return self._solver.relaxation(deadline.left)

    def leans_on_the_box(self, values: Floats) -> bool:
        return bool(values[self._bought].sum() + values[self._sold].sum() > 1e-3)

    def mix(self, values: Floats) -> list[list[Portion]]:
        """For each team, the years that its members work."""
        mix: list[list[Portion]] = [[] for _ in self.pricers]
        for variable, index, hours, options in self._columns:
            if variable < len(values) and values[variable] > NOISE:
                mix[index].append(Portion(values[variable], hours, options))
        return mix


@dataclass(frozen=True)
class Round:
    """All teams priced once. With uniform teams, the `value` of a `complete` round is a bound."""

    prices: Floats
    duals: Floats
    value: float
    complete: bool
    cuts: list[Cut]


@dataclass(frozen=True)
class Pricing:
    prices: Floats
    value: float
    mix: list[list[Portion]]
    cuts: list[Cut]

    @property
    def counts(self) -> list[Floats]:
        return [np.sum([portion.workers * portion.options for portion in team], axis=0) for team in self.mix]


def find_prices(
    year: Year,
    pricers: Sequence[TeamPricer],
    prices: Floats,
    draft: Draft | None,
    deadline: Deadline,
    tolerance: float,
    on_bound: Callable[[float], None],
) -> Pricing | None:
    """Improve on `prices` until no more than `tolerance` of their value is left to gain."""
    master = Master(year, pricers)
    for index, pricer in enumerate(pricers):
        if draft is not None and pricer.team.uniform:
            master.add(
                index,
                draft.hours[pricer.team.members].mean(axis=0),
                counts_in(draft, pricer.team) / pricer.team.size,
            )
    width = _BOX * year.dearest_hour * min(1, 10 / len(pricers)) ** 0.5
    most = max(4, _PRICINGS_A_ROUND // len(pricers))
    best = _price_all(year, master, prices, np.zeros(master.frame.model.row_count), None, deadline)
    rounds, values = [best], None
    while True:
        if rounds[-1].complete and all(pricer.team.uniform for pricer in pricers):
            on_bound(rounds[-1].value)
        answer = master.solve(best.prices, width, deadline)
        if answer.values is None:
            break
        values = answer.values
        if answer.objective - best.value <= tolerance * abs(best.value) + SAME_COST:
            if not master.leans_on_the_box(values) or width > UNCOVERED_PRICE * year.dearest_hour:
                break
            width *= 3
        if not deadline.left:
            break
        prices = _between(best.prices, np.maximum(master.frame.prices(answer), 0))
        rounds.append(
            _price_all(year, master, prices, _between(best.duals, answer.row_duals), most, deadline)
        )
        best = max(best, rounds[-1], key=lambda priced: priced.value)
    if values is None:
        return None
    strongest = sorted(rounds, key=lambda priced: -priced.value)[:_ROUNDS_KEPT_AS_CUTS]
    return Pricing(best.prices, best.value, master.mix(values), [cut for r in strongest for cut in r.cuts])


def _between(centre: Floats, target: Floats) -> Floats:
    return _STEADINESS * centre + (1 - _STEADINESS) * target


def _price_all(
    year: Year, master: Master, prices: Floats, duals: Floats, most: int | None, deadline: Deadline
) -> Round:
    pricers = master.pricers
    option_prices = [
        -duals[rows] if len(rows) else np.zeros(len(pricer.contract.options))
        for pricer, rows in zip(pricers, master.option_rows, strict=True)
    ]
    priced = in_parallel(
        lambda i: pricers[i].price(prices, option_prices[i], deadline, most), range(len(pricers))
    )
    value, cuts = worth_of_demand(year, prices), []
    for index, (pricer, answers) in enumerate(zip(pricers, priced, strict=True)):
        value += pricer.team.size * min(answer.bound for answer in answers)
        if len(rows := master.option_rows[index]):
            value += np.where(duals[rows] > 0, *pricer.team.start_limits) @ duals[rows]
        cuts += pricer.cuts(index, prices, option_prices[index], answers)
        for answer in sorted(answers, key=lambda a: a.objective)[: max(4, _PRICINGS_A_ROUND // len(pricers))]:
            if answer.values is not None:
                master.add(
                    index, answer.values[pricer.group.hours], answer.values[pricer.group.holidays.options]
                )
    complete = all(map(TeamPricer.priced_all, pricers, priced))
    return Round(prices, duals, value if np.isfinite(value) else -np.inf, complete, cuts)
