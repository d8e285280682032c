"""Checks a plan against the problem as it was given. It shares no code with the formulations."""

from collections.abc import Iterator, Sequence

from .. import words
from ..faults import Breach
from ..weekly.audit import (
    TOLERANCE,
    audit_holidays,
    audit_rolling_average,
    audit_tasks,
    rows_by_who,
    rows_for,
    window_sums,
)
from ..weekly.plan import PlannedHoliday
from .plan import AnnualHoursPlan
from .problem import Availability, Rules, Worker


def audit(plan: AnnualHoursPlan) -> list[Breach]:
    problem, rules, hours = plan.problem, plan.problem.rules, plan.hours.tolist()
    weeks, rows = list(problem.weeks), rows_by_who(problem.holidays)
    names = [words.label(week) for week in weeks]
    taken: dict[str, list[PlannedHoliday]] = {worker.name: [] for worker in problem.workers}
    for holiday in plan.holidays:
        taken[holiday.worker].append(holiday)
    spells: dict[str, dict[int, Availability]] = {worker.name: {} for worker in problem.workers}
    for spell in problem.availability:
        spells[spell.worker] |= dict.fromkeys(
            range(weeks.index(spell.first), weeks.index(spell.last) + 1), spell
        )
    breaches = list(audit_tasks(plan.tasks, problem.workers, hours))
    for index, task in enumerate(problem.tasks):
        if task.temporary_cost is None and plan.tasks.shortfall[:, index].any():
            breaches.append(Breach("temporary staff", f"{task.name} allows no temporary staff."))
    for worker, own in zip(problem.workers, hours, strict=True):
        holidays = taken[worker.name]
        off = [
            any(holiday.first <= week <= holiday.last for holiday in holidays) for week in range(len(weeks))
        ]
        breaches += audit_holidays(
            worker.name, rows_for(rows, worker), holidays, weeks, problem.holiday_mode == "requested"
        )
        breaches += _annual_hours(worker, own, rules)
        breaches += _weekly_bounds(worker, own, off, spells[worker.name], names)
        ignored = off if rules.rolling_average_ignores_holidays else ()
        breaches += audit_rolling_average(
            worker.name, own, weeks, rules.rolling_weeks, rules.rolling_average, ignored
        )
        breaches += _hard_blocks(worker, own, rules, names)
        breaches += _strong_and_weak_weeks(worker, own, off, rules)
    return breaches


def _annual_hours(worker: Worker, hours: Sequence[float], rules: Rules) -> Iterator[Breach]:
    share = rules.overtime_share_1 * (worker.overtime_cost_1 is not None)
    share += rules.overtime_share_2 * (worker.overtime_cost_2 is not None)
    total, most = sum(hours), worker.annual_hours * (1 + share)
    if not worker.annual_hours - TOLERANCE <= total <= most + TOLERANCE:
        allowed = f"{words.number(worker.annual_hours)} to {words.number(most)}"
        yield Breach("annual hours", f"{worker.name} works {words.number(total)} hours, outside {allowed}.")


def _weekly_bounds(
    worker: Worker,
    hours: Sequence[float],
    off: Sequence[bool],
    spells: dict[int, Availability],
    names: Sequence[str],
) -> Iterator[Breach]:
    for week, worked in enumerate(hours):
        least, most = worker.min_weekly_hours, worker.max_weekly_hours
        if off[week]:
            least = most = 0
        elif spell := spells.get(week):
            most = spell.max_hours if spell.max_hours is not None else max(most, spell.min_hours or 0)
            least = spell.min_hours if spell.min_hours is not None else min(least, most)
        if not least - TOLERANCE <= worked <= most + TOLERANCE:
            allowed = "a holiday" if off[week] else f"outside {words.number(least)} to {words.number(most)}"
            yield Breach(
                "weekly hours",
                f"{worker.name} works {words.number(worked)} hours in week {names[week]}, {allowed}.",
            )


def _hard_blocks(
    worker: Worker, hours: Sequence[float], rules: Rules, names: Sequence[str]
) -> Iterator[Breach]:
    if rules.hard_block_weeks is None or rules.hard_block_average is None:
        return
    if rules.rest_weeks is None or rules.rest_week_hours is None:
        return
    length = int(rules.hard_block_weeks)
    for first, total in enumerate(window_sums(hours, length)):
        if total > rules.hard_block_average * length + TOLERANCE:
            rest = hours[first + length : first + length + int(rules.rest_weeks)]
            if len(rest) < rules.rest_weeks or any(
                worked > rules.rest_week_hours + TOLERANCE for worked in rest
            ):
                yield Breach(
                    "rest", f"{worker.name} gets no rest after the hard block from week {names[first]}."
                )


def _strong_and_weak_weeks(
    worker: Worker, hours: Sequence[float], off: Sequence[bool], rules: Rules
) -> Iterator[Breach]:
    if rules.strong_week_hours is not None and rules.max_strong_weeks is not None:
        strong = sum(worked > rules.strong_week_hours + TOLERANCE for worked in hours)
        if strong > rules.max_strong_weeks:
            yield Breach(
                "strong weeks",
                f"{worker.name} has {strong} strong weeks; {rules.max_strong_weeks} are allowed.",
            )
    if rules.weak_week_hours is not None and rules.min_weak_weeks is not None:
        counted = [
            worked
            for worked, away in zip(hours, off, strict=True)
            if rules.holidays_count_as_weak or not away
        ]
        weak = sum(worked <= rules.weak_week_hours + TOLERANCE for worked in counted)
        if weak < rules.min_weak_weeks:
            yield Breach(
                "weak weeks", f"{worker.name} has {weak} weak weeks; {rules.min_weak_weeks} are owed."
            )
