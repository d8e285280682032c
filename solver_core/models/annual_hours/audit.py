"""Checks a plan against the problem as it was given. It shares no code with the formulations."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from staffplan.solver_core import words
from staffplan.solver_core.faults import Breach, Place

from ..weekly.audit import (
    TOLERANCE,
    audit_holidays,
    audit_rolling_average,
    audit_tasks,
    rows_by_who,
    rows_for,
    window_sums,
)
from ..weekly.fixed_hours_audit import audit_fixed_hours, fixed_hours_of
from ..weekly.plan import PlannedHoliday
from .plan import AnnualHoursPlan
from .problem import AnnualHoursProblem, Availability, Worker

_UNDER_A_STEP = 1e-7


def audit(plan: AnnualHoursPlan) -> list[Breach]:
    problem = plan.problem
    hours = plan.hours.tolist()
    weeks = list(problem.weeks)
    rows = rows_by_who(problem.holidays)
    rules = problem.rules
    taken: dict[str, list[PlannedHoliday]] = {worker.name: [] for worker in problem.workers}
    for holiday in plan.holidays:
        taken[holiday.worker].append(holiday)
    spells: dict[str, dict[int, Availability]] = {worker.name: {} for worker in problem.workers}
    for spell in problem.availability:
        spells[spell.worker] |= dict.fromkeys(
            range(weeks.index(spell.first), weeks.index(spell.last) + 1), spell
        )
    fixed = fixed_hours_of(problem.fixed_hours, weeks)
    breaches = [
        *audit_tasks(plan.tasks, problem.workers, hours),
        *_temporary_staff(plan),
        *_temporary_steps(plan),
        *_holidays_at_once(plan),
    ]
    absences = [[False] * len(weeks)] * len(hours) if plan.absent is None else plan.absent.tolist()
    for worker, own, absent in zip(problem.workers, hours, absences, strict=True):
        name = worker.name
        previous = list(problem.previous_hours.get(worker.name, ()))
        off = [
            any(holiday.first <= week <= holiday.last for holiday in taken[name])
            for week in range(len(weeks))
        ]
        away = [(off[week] or absent[week]) and own[week] <= TOLERANCE for week in range(len(weeks))]
        ignored = (
            [worked == 0 for worked in previous] + away if rules.rolling_average_ignores_holidays else ()
        )
        year = _WorkedYear(problem, worker, own, off, fixed.get(name, {}))
        breaches += audit_holidays(
            name, rows_for(rows, worker), taken[name], weeks, problem.holiday_mode == "requested"
        )
        breaches += year.annual_hours(plan.credited.get(name, 0))
        breaches += year.weekly_bounds(spells[name])
        breaches += audit_fixed_hours(name, year.fixed, own, off, weeks)
        breaches += year.whole_steps()
        breaches += audit_rolling_average(
            name, previous + own, weeks, rules.rolling_weeks, rules.rolling_average, ignored
        )
        breaches += year.hard_blocks(previous)
        breaches += year.strong_and_weak_weeks(away)
    return breaches


def _temporary_staff(plan: AnnualHoursPlan) -> Iterator[Breach]:
    for task, short in zip(plan.problem.tasks, plan.tasks.shortfall.T.tolist(), strict=True):
        for week, label in enumerate(plan.problem.weeks if task.temporary_cost is None else ()):
            if short[week]:
                message = (
                    f"{task.name} is {words.number(short[week])} hours short in week "
                    f"{words.label(label)}, and allows no temporary staff."
                )
                yield Breach(
                    "temporary staff", message, Place("Plan Cover", (label, task.name), "Temporary"), week
                )


def _is_multiple(hours: float, step: float | None) -> bool:
    return not step or abs(hours - step * round(hours / step)) <= TOLERANCE


def _temporary_steps(plan: AnnualHoursPlan) -> Iterator[Breach]:
    for task, bought in zip(plan.problem.tasks, plan.tasks.shortfall.T.tolist(), strict=True):
        for week, label in enumerate(() if task.temporary_cost is None else plan.problem.weeks):
            if not _is_multiple(bought[week], task.temporary_step):
                message = (
                    f"{task.name} has {words.number(bought[week])} temporary hours in week"
                    f" {words.label(label)}, which is no multiple of"
                    f" {words.number(task.temporary_step or 0)}."
                )
                yield Breach(
                    "temporary step", message, Place("Plan Cover", (label, task.name), "Temporary"), week
                )


def _holidays_at_once(plan: AnnualHoursPlan) -> Iterator[Breach]:
    category = {worker.name: worker.category for worker in plan.problem.workers}
    for name, most in plan.problem.max_on_holiday.items():
        own = [holiday for holiday in plan.holidays if category[holiday.worker] == name]
        for week, label in enumerate(plan.problem.weeks):
            if len(away := [holiday for holiday in own if holiday.first <= week <= holiday.last]) > most:
                message = (
                    f"{len(away)} of {name} are on holiday in week "
                    f"{words.label(label)}; at most {most} may be."
                )
                yield Breach(
                    "holidays at once",
                    message,
                    Place("Plan Holidays", (away[-1].worker, away[-1].name), "First week"),
                    week,
                )


@dataclass(frozen=True)
class _WorkedYear:
    problem: AnnualHoursProblem
    worker: Worker
    hours: Sequence[float]
    off: Sequence[bool]
    fixed: Mapping[int, float]

    @property
    def step(self) -> float:
        own = self.worker.hours_step
        return (self.problem.hours_step or 0) if own is None else own

    def annual_hours(self, credited: float) -> Iterator[Breach]:
        worker = self.worker
        rules = self.problem.rules
        share = rules.overtime_share_1 * (worker.overtime_cost_1 is not None)
        share += rules.overtime_share_2 * (worker.overtime_cost_2 is not None)
        total = sum(self.hours) + credited
        most = worker.annual_hours * (1 + share)
        if rules.max_overtime_hours is not None:
            most = min(most, worker.annual_hours + rules.max_overtime_hours)
        # With a step, the year may end less than one short.
        if worker.annual_hours - total > max(TOLERANCE, self.step - _UNDER_A_STEP):
            lacking = words.number(worker.annual_hours - total)
            yield self._breach(
                "annual hours",
                f"is {lacking} hours short of the {words.number(worker.annual_hours)} contracted",
            )
        if total > most + TOLERANCE:
            yield self._breach(
                "annual hours", f"is {words.number(total - most)} hours over the {words.number(most)} allowed"
            )

    def weekly_bounds(self, spells: dict[int, Availability]) -> Iterator[Breach]:
        for week, worked in enumerate(self.hours):
            least, most = self.worker.min_weekly_hours, self.worker.max_weekly_hours
            if self.off[week]:
                least = most = 0
            elif week in self.fixed:
                continue
            elif spell := spells.get(week):
                most = spell.max_hours if spell.max_hours is not None else max(most, spell.min_hours or 0)
                least = spell.min_hours if spell.min_hours is not None else min(least, most)
            if not least - TOLERANCE <= worked <= most + TOLERANCE:
                allowed = (
                    "a holiday"
                    if self.off[week]
                    else f"outside {words.number(least)} to {words.number(most)}"
                )
                yield self._breach(
                    "weekly hours",
                    f"works {words.number(worked)} hours in {self._week(week)}, {allowed}",
                    week,
                )

    def whole_steps(self) -> Iterator[Breach]:
        for week, worked in enumerate(self.hours):
            if week not in self.fixed and not _is_multiple(worked, self.step):
                fault = (
                    f"works {words.number(worked)} hours in {self._week(week)}, "
                    f"which is no multiple of {words.number(self.step)}"
                )
                yield self._breach("hours step", fault, week)

    def hard_blocks(self, previous: Sequence[float]) -> Iterator[Breach]:
        rules = self.problem.rules
        if rules.hard_block_weeks is None or rules.hard_block_average is None:
            return
        if not rules.rest_weeks or rules.rest_week_hours is None:
            return
        length = int(rules.hard_block_weeks)
        most = rules.rest_week_hours
        for after, total in enumerate(window_sums([*previous, *self.hours], length), length - len(previous)):
            if total <= rules.hard_block_average * length + TOLERANCE:
                continue
            rest = range(max(after, 0), after + int(rules.rest_weeks))
            if rest.stop > len(self.hours) and after > 0:
                yield self._breach(
                    "rest", f"ends a hard block in {self._week(after - 1)}, too late for its rest", after - 1
                )
            for week in (
                week for week in rest if week < len(self.hours) and self.hours[week] > most + TOLERANCE
            ):
                owed = (
                    f"is owed rest in {self._week(week)} after a hard block: at "
                    f"most {words.number(most)} hours"
                )
                yield self._breach("rest", owed, week)

    def strong_and_weak_weeks(self, away: Sequence[bool]) -> Iterator[Breach]:
        rules = self.problem.rules
        if rules.strong_week_hours is not None and rules.max_strong_weeks is not None:
            strong = sum(worked > rules.strong_week_hours + TOLERANCE for worked in self.hours)
            if strong > rules.max_strong_weeks:
                yield self._breach(
                    "strong weeks", f"has {strong} strong weeks; {rules.max_strong_weeks} are allowed"
                )
        if rules.weak_week_hours is not None and rules.min_weak_weeks is not None:
            counted = [
                worked
                for worked, is_away in zip(self.hours, away, strict=True)
                if rules.holidays_count_as_weak or not is_away
            ]
            weak = sum(worked <= rules.weak_week_hours + TOLERANCE for worked in counted)
            if weak < rules.min_weak_weeks:
                yield self._breach("weak weeks", f"has {weak} weak weeks; {rules.min_weak_weeks} are owed")

    def _week(self, week: int) -> str:
        return f"week {words.label(self.problem.weeks[week])}"

    def _breach(self, rule: str, fault: str, week: int | None = None) -> Breach:
        column = None if week is None else self.problem.weeks[week]
        return Breach(
            rule, f"{self.worker.name} {fault}.", Place("Plan Hours", (self.worker.name,), column), week
        )
