"""Checks on a week-types problem."""

from collections.abc import Iterator

from staffplan.solver_core import checks
from staffplan.solver_core.faults import Fault

from ..weekly.checks import check_holidays, check_weeks, check_who, check_work
from ..weekly.problem import entitlements
from .problem import FREE, HOLIDAY, JOINER, WeekTypesProblem

MOST_TYPES = 20


def find_faults(problem: WeekTypesProblem) -> Iterator[Fault]:
    yield from check_work(problem.weeks, problem.workers, problem.categories, problem.tasks)
    yield from checks.own_amounts(problem)
    if not checks.bad_amount(problem.worst_shortage_weight) and problem.worst_shortage_weight > 1:
        yield Fault("The weight is a share. Enter a number from 0 to 1.", "worst_shortage_weight")
    if problem.rolling_weeks == 0:
        yield Fault("A window has at least 1 week. Enter 1 or more, or leave it blank.", "rolling_weeks")
    for part, rows in (("week_types", problem.week_types), ("holidays", problem.holidays)):
        yield from check_who(part, [row.who for row in rows], problem.workers, problem.categories)
    yield from check_holidays(problem.holidays, problem.weeks, as_requested=False)
    for index, holiday in enumerate(problem.holidays):
        if holiday.name.casefold() == FREE.casefold():
            message = f'The results call the weeks that the plan leaves free "{FREE}". Choose another name.'
            yield Fault(message, "holidays", index, "name")
    yield from checks.unique("spikes", problem.spikes, "week", "week")
    for index, week in enumerate(problem.spikes):
        yield from check_weeks("spikes", index, {"week": week}, problem.weeks)
    yield from _check_week_types(problem)


def _check_week_types(problem: WeekTypesProblem) -> Iterator[Fault]:
    rows = problem.week_types
    yield from checks.not_empty("week_types", rows, "week type")
    yield from checks.all_amounts("week_types", rows)
    yield from checks.unique("week_types", ((row.who, row.name) for row in rows), "name", "week type")
    for index, row in enumerate(rows):
        if row.name.casefold() == HOLIDAY.casefold() or JOINER in row.name:
            message = f'The results use "{HOLIDAY}" and "{JOINER.strip()}" themselves. Choose another name.'
            yield Fault(message, "week_types", index, "name")
    for index, own in enumerate(entitlements(rows, problem.workers) if rows else []):
        name = problem.workers[index].name
        if not own:
            yield Fault(
                f"{name} has no week type. Add some for them, their category or All.", "workers", index
            )
        elif len(own) > MOST_TYPES:
            message = f"{name} has {len(own)} week types; at most {MOST_TYPES} are allowed. Merge some."
            yield Fault(message, "workers", index)
