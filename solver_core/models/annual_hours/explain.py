"""Why no plan exists, in a planner's words. Each statement here is proven, by arithmetic or by the solver."""

import functools
import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from staffplan.solver_core import words
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.faults import Fault

from ..weekly.fixed_hours import cells_of
from ..weekly.holidays import OVERLAPPING, HolidayChoice, holidays_fit
from ..weekly.steps import round_up
from .availability import rows_for_worker
from .calendar_causes import sum_in_words, suspects
from .formulation.employment import Employment
from .formulation.rows import add_group, keep_to_whole_steps
from .formulation.solution import Solution
from .formulation.year import Year
from .problem import AnnualHoursProblem

_SLACK = 1e-6


def impossible_employments(year: Year) -> list[Fault]:
    """Contracts whose annual hours no choice of working weeks can meet, by their weekly bounds alone."""
    budget = Budget.of(3)
    faults = []

    @functools.cache
    def reach(terms: Employment) -> tuple[int, float, float]:
        at_work = ~terms.empty_weeks
        weeks = max(terms.working_weeks - int(terms.empty_weeks.sum()), 0)
        most = float(np.sort(np.array(terms.upper)[at_work])[::-1][:weeks].sum())
        return weeks, float(np.sort(np.array(terms.lower)[at_work])[:weeks].sum()), most

    for employment, members in year.classes.items():
        weeks, least, most = reach(employment.weekly_terms)
        if most < employment.annual_hours - _SLACK or least > employment.most_hours + _SLACK:
            limit = f"{words.count(weeks, 'working week')} within the weekly bounds"
            found = _explain(year, employment, budget) or _out_of_reach(employment, least, most, limit, limit)
            faults += _for_each(year, members, found, budget)
    return faults


def explain_employments(year: Year, budget: Budget, first: Employment | None = None) -> list[Fault]:
    """The contracts that cannot be met whatever the demand. `first` is known to be one."""
    faults = []
    for employment in sorted(year.classes, key=lambda employment: employment != first):
        if employment == first or budget.left:
            found = _explain(year, employment, Budget.of(5) if employment == first else budget)
            if employment == first:
                found = found or _fault(
                    "cannot meet the contract under the rules. Ease a rule or the weekly bounds.", "name"
                )
            faults += _for_each(year, year.classes[employment], found, budget)
    return faults


def explain_demand(year: Year, closest: Solution | None) -> list[Fault]:
    """Every contract can be met, so it is the tasks without temporary staff that cannot be covered."""
    faults = []
    for task in np.flatnonzero(np.isnan(year.work.temporary_cost)).tolist():
        if emptied := _week_emptied_by_the_calendar(year, task):
            faults.append(emptied)
            continue
        message = f'The staff cannot cover "{year.problem.tasks[task].name}", which allows no temporary staff'
        if closest is None:
            message += ", together with the other tasks that allow none"
        elif len(short := np.flatnonzero(closest.shortfall[:, task] > _SLACK)):
            weeks = words.listing([words.label(year.problem.weeks[week]) for week in short.tolist()])
            hours = words.number(math.ceil(100 * closest.shortfall[:, task].sum()) / 100)
            message += (
                f": the closest plan found is {hours} hours short, in week{'s' * (len(short) > 1)} {weeks}"
            )
        else:
            continue
        remedy = "Enter a Temporary cost, lower the demand or add staff."
        faults.append(Fault(f"{message}. {remedy}", "tasks", task, "temporary_cost"))
    return faults or ([] if closest is None else explain_demand(year, None))


def _week_emptied_by_the_calendar(year: Year, task: int) -> Fault | None:
    """The first week in which those at work cannot cover the task, though all who can do it could."""
    problem = year.dues.problem
    speed = year.work.efficiency[year.category_of, task]
    able = np.flatnonzero(speed).tolist()
    demand = year.work.demand[:, task]
    most = speed @ np.array([employment.upper for employment in year.employments])
    short = np.flatnonzero((most < demand - _SLACK) & (year.available[able] < 1).any(axis=0))
    if not len(short):
        return None
    week = int(short[0])
    in_year = week + len(problem.weeks) - year.weeks
    for suspect in suspects(problem, able, range(in_year, in_year + 1)):
        freed = np.array([employment.upper[in_year] for employment in Year.of(suspect.without).employments])
        if speed[able] @ freed >= demand[week] - _SLACK:
            return suspect.blamed(
                f'the staff can give "{problem.tasks[task].name}" at most {words.number(most[week])} of the'
                f" {words.number(demand[week])} hours that it needs in week"
                f" {words.label(problem.weeks[in_year])}, and it allows no temporary staff. Lower that"
                " week's demand or enter a Temporary cost, unless this entry is wrong.",
                Fault("", "tasks", task, "temporary_cost"),
            )
    return None


def _for_each(year: Year, members: list[int], found: Fault | None, budget: Budget) -> list[Fault]:
    if found is None:
        return []
    faults = {worker: _for_worker(year.problem, worker, found) for worker in members}
    unfixed = Year.of(replace(year.problem, fixed_hours=())) if year.problem.fixed_hours else year
    return [
        _blaming_fixed_hours(year, unfixed, worker, _blaming_the_calendar(year, worker, fault, budget))
        for worker, fault in faults.items()
    ]


def _blaming_the_calendar(year: Year, index: int, found: Fault, budget: Budget) -> Fault:
    """Where the contract could be met without an entry of the calendar, that is the cause."""
    dues = year.dues
    if not (dues.attendance.days[index].any() or dues.opening[index]):
        return found
    name = dues.problem.workers[index].name
    in_words = sum_in_words(dues, index)
    cause = next((one for one in suspects(dues.problem, [index]) if _is_met_alone(one.without, budget)), None)
    if cause is None and found.field != "annual_hours":
        return found
    missed = what_is_missed(year, year.employments[index], Budget.of(3))
    remedy = "Ease the weekly bounds or the rules"
    if " hours short " in missed:
        remedy = "Raise Max weekly hours, or lower the annual hours, which are net of all leave"
    elif " hours over " in missed:
        remedy = "Lower Min weekly hours, or allow more overtime"
    message = f"{name} has {in_words}, and {missed}."
    if cause is None:
        return replace(found, message=f"{message} {remedy}.")
    contract = replace(found, message="", related=())
    return cause.blamed(f"{message} {remedy}, unless this entry is wrong.", contract, *found.related)


def _is_met_alone(problem: AnnualHoursProblem, budget: Budget) -> bool:
    return bool(budget.left and can_be_met(year := Year.of(problem), year.employments[0], budget))


def _blaming_fixed_hours(year: Year, free: Year, index: int, found: Fault) -> Fault:
    """Where the contract could be met without the worker's Fixed hours, they are the cause."""
    problem = year.problem
    worker = problem.workers[index]
    if not (cells := cells_of(problem.fixed_hours, worker.name)):
        return found
    employment = year.employments[index]
    budget = Budget.of(3)
    if can_be_met(free, free.employments[index], budget) is not True:
        return replace(found, related=(*found.related, *cells))
    message = (
        f"With these Fixed hours, {worker.name} {what_is_missed(year, employment, budget)}. "
        "Change the hours, or fix fewer weeks."
    )
    related = (*cells[1:], Fault("", "workers", index, "annual_hours"), *found.related)
    return replace(cells[0], message=message, related=related)


def can_be_met(year: Year, employment: Employment, budget: Budget) -> bool | None:
    """Whether the worker has any lawful year, whatever the demand. None if the budget ended first."""
    if not all(leave.starts for leave in employment.leaves):
        return False
    model = LinearModel()
    keep_to_whole_steps(model, add_group(model, year, employment, 1).hours, employment.steps)
    answer = Solver.of(model).solve(budget)
    return False if answer.infeasible else answer.values is not None or None


def what_is_missed(year: Year, employment: Employment, budget: Budget) -> str:
    """For an employment that cannot be met: words to follow the worker's name."""
    if not holidays_fit(employment.leaves, year.weeks):
        return "has no room left for a holiday"
    most = total_hours(year, employment, -1, budget)
    least = total_hours(year, employment, 1, budget)
    culprits = [
        rule.message
        for rule, other in _without_each_rule(year).items()
        if can_be_met(other, employment, budget)
    ]
    rules = words.listing(culprits, last="or")
    if most is not None and -math.inf < most < employment.annual_hours - _SLACK:
        short = words.number(math.ceil(100 * (employment.annual_hours - most) - _SLACK) / 100)
        return f"would end {short} hours short of the annual hours" + f", or else break {rules}" * bool(rules)
    if least is not None and employment.most_hours + _SLACK < least < math.inf:
        over = words.number(math.ceil(100 * (least - employment.most_hours) - _SLACK) / 100)
        if employment.step:
            return (
                f"would end {over} hours over the {words.number(employment.most_hours)} that the annual hours"
                f" and overtime allow{_in_steps(employment)}"
            )
        return f"would end {over} hours over the annual hours and the overtime that is allowed"
    return f"cannot keep to {rules or 'the rules together'}"


def _for_worker(problem: AnnualHoursProblem, index: int, found: Fault) -> Fault:
    worker = problem.workers[index]
    spells = {place: problem.availability[place] for place in rows_for_worker(problem, index)}
    related = [replace(other, index=index) if other.part == "workers" else other for other in found.related]
    if problem.step_of(worker):
        step = (
            Fault("", "hours_step")
            if worker.hours_step is None
            else Fault("", "workers", index, "hours_step")
        )
        related.insert(0, step)
    related += [Fault("", "availability", place) for place in spells]
    related += [Fault("", "previous_hours", key=worker.name)] * (worker.name in problem.previous_hours)
    fault = replace(found, message=f"{worker.name} {found.message}", index=index, related=tuple(related))
    least, place = max(((spell.min_hours or 0, place) for place, spell in spells.items()), default=(0, 0))
    if found.field == "min_weekly_hours" and least > worker.min_weekly_hours:
        return replace(fault, part="availability", index=place, field="min_hours")
    return fault


def _fault(message: str, field: str, related: Iterable[Fault] = ()) -> Fault:
    """`message` follows the worker's name."""
    return Fault(message, "workers", None, field, related=tuple(related))


def _explain(year: Year, employment: Employment, budget: Budget) -> Fault | None:
    if not holidays_fit(employment.leaves, year.weeks):
        return _fault(f"is not given room: {OVERLAPPING}", "name", [Fault("", "holidays")])
    eased = _without_each_rule(year)
    most = total_hours(year, employment, -1, budget)
    if most is None:
        return None
    if math.isinf(most):
        culprits = [
            rule for rule, other in eased.items() if _is_finite(total_hours(other, employment, -1, budget))
        ]
        rule = words.listing([rule.message for rule in culprits], last="or") or "the rules together"
        if (np.array(employment.lower) > employment.upper).any():
            rule = next(filter(None, (own.describe_crossed_bounds() for own in year.rules)), rule)
        cure = _lower_minimum(year, employment, budget)
        return _fault(
            f"cannot keep to {rule} at the minimum weekly hours{_in_steps(employment)}. {cure}.",
            "min_weekly_hours",
            culprits or eased,
        )
    least = total_hours(year, employment, 1, budget)
    if least is None:
        return None
    binding = [
        rule
        for rule, other in eased.items()
        if (total_hours(other, employment, -1, budget) or 0) > most + 0.01
    ]
    weeks = words.count(employment.working_weeks - int(employment.empty_weeks.sum()), "working week")
    limit = f"{weeks} under {words.listing(['the weekly maximum', *(rule.message for rule in binding)])}"
    return _out_of_reach(employment, least, most, f"{weeks} at the weekly minimum", limit, binding)


def impossible_steps(problem: AnnualHoursProblem, start: int = 0) -> list[Fault]:
    """Workers with a week, from that position on, whose bounds hold no multiple and that is no holiday."""
    steps = np.array([problem.step_of(worker) for worker in problem.workers])
    least, most = np.array([(w.min_weekly_hours, w.max_weekly_hours) for w in problem.workers]).T
    if not (steps.any() and (problem.availability or (round_up(least, steps) > most).any())):
        return []
    year = Year.without_history(problem)
    faults = []
    for employment, members in year.classes.items():
        stepped = employment.weeks_in_steps()
        weeks = [week for week in range(start, year.weeks) if stepped.lower[week] > stepped.upper[week]]
        if not weeks or _can_be_holidays(stepped, weeks):
            continue
        labels = words.listing([words.label(problem.weeks[week]) for week in weeks])
        when = "any week" if len(weeks) == year.weeks - start else f"week{'s' * (len(weeks) > 1)} {labels}"
        message = (
            f"has no lawful hours in {when}: steps of {words.number(employment.step)} go from "
            f"{words.number(stepped.upper[weeks[0]])}, which is too few, to "
            f"{words.number(stepped.lower[weeks[0]])}, which is too many. "
            "Allow one of the two, or give this worker another Hours step on Staff."
        )
        found = _fault(message, "min_weekly_hours", [_fault("", "max_weekly_hours")])
        faults += [_for_worker(problem, member, found) for member in members]
    return faults


def _can_be_holidays(employment: Employment, weeks: list[int]) -> bool:
    if len(weeks) > employment.holiday_weeks:
        return False
    model = LinearModel()
    holidays = HolidayChoice.add_to(model, employment.leaves, len(employment.lower), model.variables(1, 1, 1))
    model.rows(len(weeks), (holidays.options, holidays.covers[weeks]), lower=1)
    return not Solver.of(model).solve(Budget.of(3)).infeasible


def _in_steps(employment: Employment) -> str:
    return f", in steps of {words.number(employment.step)}" * bool(employment.step)


def _lower_minimum(year: Year, employment: Employment, budget: Budget) -> str:
    """The highest weekly minimum that leaves room for the annual hours, or else for any."""
    unit = employment.step or 0.5

    def most_with(units: int) -> float:
        lowered = replace(employment, lower=tuple(min(least, units * unit) for least in employment.lower))
        return -math.inf if (most := total_hours(year, lowered, -1, budget)) is None else most

    if (wanted := min(employment.annual_hours, most_with(0))) < 0:
        return "Ease the rule"
    low, high = 0, math.ceil(max(employment.lower) / unit)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if most_with(middle) >= wanted - _SLACK else (low, middle)
    fewer = f" and the annual hours to {words.number(math.floor(100 * wanted + _SLACK) / 100)}"
    return (
        "Lower the minimum to "
        f"{words.number(low * unit)}{fewer * (wanted < employment.annual_hours)}, "
        "or ease the rule"
    )


def _out_of_reach(
    employment: Employment, least: float, most: float, floor: str, ceiling: str, binding: Iterable[Fault] = ()
) -> Fault | None:
    hours = words.number(employment.annual_hours)
    if most < employment.annual_hours - _SLACK:
        allowed = words.number(math.floor(100 * most + _SLACK) / 100)
        remedy = f"Lower the annual hours to {allowed} or less, or ease one of those limits."
        message = (
            f"must work {hours} hours{_in_steps(employment)}, but {ceiling} allow at most {allowed}. {remedy}"
        )
        return _fault(message, "annual_hours", [_fault("", "max_weekly_hours"), *binding])
    if least > employment.most_hours + _SLACK:
        needed = words.number(math.ceil(100 * least - _SLACK) / 100)
        remedy = f"Raise the annual hours to {needed} or lower the minimum."
        message = (
            f"may work {words.number(employment.most_hours)} hours in all{_in_steps(employment)}, but "
            f"{floor} come to {needed}. {remedy}"
        )
        return _fault(message, "annual_hours", [_fault("", "min_weekly_hours")])
    return None


def _without_each_rule(year: Year) -> dict[Fault, Year]:
    return {Fault(rule.describe(), "rules", None, rule.setting): year.without(rule) for rule in year.rules}


def total_hours(year: Year, employment: Employment, sign: int, budget: Budget) -> float | None:
    """A limit on a year's least (sign 1) or most (−1) hours: infinite if none exists, None if unknown."""
    if not budget.left:
        return None
    model = LinearModel()
    hours = add_group(model, year, employment.for_any_total(), 1).hours
    keep_to_whole_steps(model, hours, employment.steps)
    model.minimise((hours, float(sign)))
    answer = Solver.of(model).solve(budget, gap=0)
    return sign * answer.bound if answer.infeasible or answer.values is not None else None


def _is_finite(total: float | None) -> bool:
    return total is not None and math.isfinite(total)
