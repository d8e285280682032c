"""One line's rules for the solver: the plain model, and the staircase that tightens it."""

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.linear import LinearModel

from ..parameters import Parameters
from .plant import NOISE, Crew, Line


class LineModel:
    """Adds a line to a model. `costs` are its terms for the objective, and `balance` its stock rows."""

    def __init__(
        self, model: LinearModel, line: Line, regular_workers: Ints, whole_units: bool = True
    ) -> None:
        self._model = model
        self.line = line
        periods, stages = line.running.shape
        most = line.most_in_a_period[:, None]
        useful = np.ceil(most / np.maximum(line.temporary_rate, NOISE)).max(axis=0, initial=0) * (
            line.temporary_rate.max(axis=0) > 0
        )
        lengths = np.array([option.length for option in line.options], dtype=int)
        fits = np.arange(periods)[:, None] + lengths <= periods
        upper = np.minimum(fits * useful[[option.stage for option in line.options]], 1e9)
        self.hires = model.variables(upper.size, upper=upper.ravel(), integer=True).reshape(upper.shape)
        upper = np.minimum(regular_workers[:, None], np.ceil(most / np.maximum(line.regular_rate, NOISE)))
        self.regular = model.variables(upper.size, upper=upper.ravel(), integer=True).reshape(periods, stages)
        self.made = model.variables(periods, upper=line.most_in_a_period, integer=whole_units)
        self._temporary = model.variables(periods * stages).reshape(periods, stages)
        self.costs = [(self.hires, np.broadcast_to(line.option_costs, self.hires.shape))]
        self._honour_the_contracts()
        self._staff_each_stage()
        self.balance = self._balance_the_stock()

    def crew(self, values: Floats) -> Crew:
        """The line's staff in a solution of the model."""
        return Crew(values[self.hires].round().astype(int), values[self.regular].round().astype(int))

    def start(self, crew: Crew) -> tuple[Ints, Floats]:
        """The variables of the line's staff, and this crew's values for them."""
        return np.append(self.hires, self.regular), np.append(crew.hires, crew.regular).astype(float)

    def _honour_the_contracts(self) -> None:
        """(3.2)."""
        line = self.line
        age = np.arange(self.line.periods)[:, None] - np.arange(self.line.periods)
        for stage, running in enumerate(line.running.T):
            signed = [
                (self.hires[:, index], -1.0 * ((age >= 0) & (age < option.length)))
                for index, option in enumerate(line.options)
                if option.stage == stage
            ]
            self._model.rows(
                line.periods, (self._temporary[:, stage], 1), *signed, lower=running, upper=running
            )

    def _staff_each_stage(self) -> None:
        """(3.5) to (3.7)."""
        line = self.line
        self._model.rows(
            line.running.size,
            (self._temporary.ravel(), line.temporary_rate.ravel()),
            (self.regular.ravel(), line.regular_rate.ravel()),
            (np.repeat(self.made, len(line.stages)), -1),
            lower=0,
        )

    def _balance_the_stock(self) -> Ints:
        """(3.3) and (3.4)."""
        line = self.line
        model = self._model
        product = self.line.product
        self._stock = model.variables(line.periods, upper=np.maximum(line.most_made - line.due, 0))
        self._late = model.variables(line.periods, upper=np.maximum(line.due - line.least_made, 0))
        self.costs += [
            (self._stock, np.full(line.periods, product.holding_cost)),
            (self._late, np.full(line.periods, product.backorder_cost or 0)),
        ]
        demand = np.diff(line.due, prepend=0)
        rows = model.rows(
            line.periods, (self.made, 1), (self._stock, -1), (self._late, 1), lower=demand, upper=demand
        )
        model.extend(rows[1:], (self._stock[:-1], 1), (self._late[:-1], -1))
        return rows

    def add_the_staircase(self, parameters: Parameters) -> None:
        """A fraction of a worker at each stage is all that the plain rows ask for a small batch.

        Here output climbs a staircase, each step of which needs whole workers, and is split by the period
        whose demand it serves.
        """
        if not self.line.stages:
            return
        line = self.line
        model = self._model
        periods = self.line.periods
        demand = np.diff(np.maximum(line.due, 0), prepend=0)
        split = periods <= parameters.most_periods_split
        if split:
            serves = self._split_by_the_period_served(demand)
        for period, most in enumerate(line.most_in_a_period):
            rates = np.maximum(line.temporary_rate[period], line.regular_rate[period])
            if most == 0 or rates.min() == 0:
                continue
            heights = np.unique(np.floor(np.outer(rates, np.arange(1, parameters.steps + 1)) + NOISE))
            heights = np.append(heights[(heights > 0) & (heights < most)][: parameters.steps - 1], most)
            heads = np.ceil((np.append(0, heights[:-1]) + 1) / rates[:, None] - NOISE)
            steps = model.variables(len(heights), upper=1, integer=True)
            model.rows(len(steps) - 1, (steps[:-1], 1), (steps[1:], -1), lower=0)
            model.row((steps, np.diff(heights, prepend=0)), (self.made[period, None], -1), lower=0)
            model.rows(
                len(rates),
                (self._temporary[period], 1),
                (self.regular[period], 1),
                (steps, -np.diff(heads, prepend=0)),
                lower=0,
            )
            if split:
                model.rows(
                    periods,
                    (steps, np.diff(np.minimum(heights, demand[:, None]), prepend=0)),
                    (serves[period], -1),
                    lower=0,
                )

    def _split_by_the_period_served(self, demand: Floats) -> Ints:
        """The facility-location form of lot sizing. Returns variables: (period made, period served)."""
        line = self.line
        model = self._model
        periods = self.line.periods
        lead = np.arange(periods) - np.arange(periods)[:, None]
        # First in, first out: a period serves no demand beyond the stock limit, nor late where barred.
        owed = np.maximum(line.due, 0)
        possible = (owed - demand < line.most_made[:, None]) & (
            owed > np.append(0, line.least_made[:-1])[:, None]
        )
        serves = model.variables(periods**2, upper=(possible * demand).ravel()).reshape(periods, periods)
        model.rows(periods, (serves, 1), (self.made, -1), lower=0, upper=0)
        model.rows(periods, (serves.T, 1), lower=demand, upper=demand)
        model.row((self._stock, 1), (serves, -np.maximum(lead, 0)), lower=np.maximum(-line.due, 0).sum())
        model.row((self._late, 1), (serves, -np.maximum(-lead, 0)), lower=0)
        return serves


def share_the_regular_workers(model: LinearModel, lines: list[LineModel], regular_workers: Ints) -> Ints:
    """(3.8)."""
    return model.rows(len(regular_workers), *((line.regular, 1) for line in lines), upper=regular_workers)
