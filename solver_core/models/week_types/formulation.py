"""The rules for a group of workers, as counts of who works what in each week. Exact for a group of one."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.lanes import spend
from staffplan.solver_core.engine.linear import LinearModel, Term

from ..weekly.holidays import HolidayChoice, Leave, weeks_off
from . import effort
from .season import SLACK, Option, Rota, Season, hours_of


class Group:
    """The members' movable holidays must be equally long.

    Each entry of `working` is for one week and option.
    """

    def __init__(self, model: LinearModel, season: Season, rotas: Sequence[Rota]) -> None:
        self._model, self._season, self.rotas = model, season, rotas
        self._alike = Counter(rotas)
        spend(effort.of_a_team(len(rotas), len(self._alike)))
        self.options: list[Option] = list(dict.fromkeys(o for rota in self._alike for o in rota.options[1:]))
        present, able, most = self._who_can_work()
        self.week, self.option = np.nonzero(able)
        self.working = model.variables(len(self.week), upper=able[self.week, self.option], integer=True)
        self.doubles = self.working[np.array([len(option) > 1 for option in self.options], bool)[self.option]]
        self.hours = model.variables(season.weeks, upper=most)
        self.leaves = [
            Leave(alike[0].weeks, tuple(sorted({start for leave in alike for start in leave.starts})))
            for alike in zip(*(rota.movable for rota in self._alike), strict=True)
        ]
        size = model.variables(1, len(rotas), len(rotas))
        self.holidays = HolidayChoice.add_to(model, self.leaves, season.weeks, size)
        self._add_up_the_hours()
        self._work_one_option_or_be_away(present)
        self.count_rows = self._work_each_type_as_often_as_agreed()
        if len(season.windows):
            self._keep_to_the_rolling_average()

    def choice(self, values: Floats) -> Ints:
        """For a group of one."""
        choice, taken = np.zeros(self._season.weeks, dtype=int), values[self.working] > 0.5
        choice[self.week[taken]] = self.option[taken] + 1
        return choice

    def starts(self, values: Floats) -> tuple[int, ...]:
        """For a group of one."""
        chosen = (
            leave.starts[np.argmax(values[v])]
            for leave, v in zip(self.leaves, self.holidays.by_leave, strict=True)
        )
        return tuple(
            next(chosen) if len(leave.starts) > 1 else leave.starts[0] for leave in self.rotas[0].leaves
        )

    def counts_in(self, choices: Ints, starts: Sequence[Sequence[int]]) -> tuple[Ints, Floats]:
        """This group's whole-number variables, and their values where its members do this."""
        spend(effort.of_counting(len(self.rotas)))
        place = {option: index for index, option in enumerate(self.options)}
        working = np.zeros((self._season.weeks, len(self.options) + 1))
        taken: Counter[tuple[int, int]] = Counter()
        for rota, choice, own in zip(self.rotas, choices, starts, strict=True):
            working[
                np.arange(len(choice)), np.array([place.get(option, -1) for option in rota.options])[choice]
            ] += 1
            taken.update(
                enumerate(s for s, leave in zip(own, rota.leaves, strict=True) if len(leave.starts) > 1)
            )
        away = [taken[index, start] for index, leave in enumerate(self.leaves) for start in leave.starts]
        return np.append(self.working, self.holidays.options), np.append(
            working[self.week, self.option], away
        )

    def changes_from(self, choice: Ints, starts: Sequence[int]) -> Term:
        """For a group of one: but for a constant, the number of weeks and holidays that differ from these."""
        variables, before = self.counts_in(choice[None], [starts])
        was_off = np.append(choice[self.week] == 0, np.zeros(len(self.holidays.options)))
        return variables, was_off - before

    def _who_can_work(self) -> tuple[Floats, Floats, Floats]:
        """By week: how many are there, how many may work each option, and their most hours."""
        season, place = self._season, {option: index for index, option in enumerate(self.options)}
        present, most, able = (
            np.zeros(season.weeks),
            np.zeros(season.weeks),
            np.zeros((season.weeks, len(self.options))),
        )
        for rota, count in self._alike.items():
            # Fixed holidays that overlap take the week below zero, which no plan can meet.
            here = np.ones(season.weeks)
            for leave in rota.leaves:
                if len(leave.starts) == 1:
                    here -= weeks_off([leave], leave.starts, season.weeks)
            present += count * here
            longest = np.where(season.spikes, rota.hours.max(), rota.hours[: len(rota.kinds) + 1].max())
            most += count * np.maximum(here, 0) * longest
            able[:, [place[option] for option in rota.options[1:]]] += count * np.maximum(here, 0)[:, None]
        able[np.ix_(~season.spikes, np.array([len(option) > 1 for option in self.options], bool))] = 0
        return present, able, most

    def _add_up_the_hours(self) -> None:
        rows = self._model.rows(self._season.weeks, (self.hours, -1), lower=0, upper=0)
        hours = np.array([hours_of(option) for option in self.options])
        self._model.extend(rows[self.week], (self.working, hours[self.option]))

    def _work_one_option_or_be_away(self, present: Floats) -> None:
        """(4) and (5)."""
        rows = self._model.rows(
            self._season.weeks, (self.holidays.options, self.holidays.covers), upper=present
        )
        self._model.extend(rows[self.week], (self.working, 1))

    def _work_each_type_as_often_as_agreed(self) -> Ints:
        """(3)."""
        owed: Counter[object] = Counter()
        for rota, count in self._alike.items():
            owed.update({kind: count * weeks for kind, weeks in zip(rota.kinds, rota.counts, strict=True)})
        weeks = list(owed.values())
        uses = np.reshape(
            [[kind in option for option in self.options] for kind in owed], (len(owed), len(self.options))
        )
        return self._model.rows(len(owed), (self.working, uses[:, self.option]), lower=weeks, upper=weeks)

    def _keep_to_the_rolling_average(self) -> None:
        """(8)."""
        limits = sum(count * np.array(rota.limits) for rota, count in self._alike.items())
        self._model.rows(len(self._season.windows), (self.hours, self._season.windows), upper=limits + SLACK)
