"""From a solution to the plan that is shown: as few decimals as keep every rule, the cover and the cost."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from staffplan.solver_core.basics import DECIMALS, Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.linear import evaluate

from ..weekly.plan import TaskPlan, planned_holidays
from .audit import audit
from .crumbs import Sweeper, is_crumb
from .plan import AnnualHoursPlan
from .problem import AnnualHoursProblem
from .search.goal import Frame, Goal
from .search.pattern import Pattern, PatternedYear
from .solution import Solution
from .year import Year

_ROUNDING_MAY_ADD = 2e-5  # of the cost
_CUSHIONERS = 6  # workers in each category
_COST_FIRST = 1e4
_SWEEPS = 3
_SECONDS = 60.0


def finish(problem: AnnualHoursProblem, solution: Solution) -> AnnualHoursPlan:
    year = Year.of(problem)
    cost = solution.score(year).cost
    cap = affordable(cost)
    # Half of the allowance is left for the last decimal.
    sweeper = Sweeper(year, solution, (cost + cap) / 2, _COST_FIRST)
    for hours, may_keep_crumbs in _roundings(year, solution, sweeper):
        plan = _plan(year, solution, hours)
        if may_keep_crumbs:
            crumbs = sweeper.new_crumbs(hours, plan.tasks.shortfall)
        else:
            crumbs = is_crumb(plan.tasks.shortfall).sum() + is_crumb(plan.overtime).sum()
        if not crumbs and plan.objective <= cap and not audit(plan):
            return plan
    return _plan(year, solution, round_running_totals(solution.hours, DECIMALS))


def affordable(cost: float) -> float:
    """The most that a plan of this cost may come to once it is rounded."""
    return cost * (1 + _ROUNDING_MAY_ADD) + 1e-4


def _roundings(year: Year, solution: Solution, sweeper: Sweeper) -> Iterator[tuple[Floats, bool]]:
    """Roundest first. With each, whether the solution's own crumbs have been swept as far as they can be."""
    hundredths = round_running_totals(solution.hours, 2)
    yield hundredths, False
    yield _with_a_cushion(year, solution, hundredths, 2), False
    for decimals, movers in ((2, 12), (2, 40), (4, 40)):
        hours = round_running_totals(solution.hours, decimals)
        weights = np.ones(hours.shape)
        if swept := sweeper.nearest(hours, weights, sweeper.movers(hours, weights, movers)):
            yield swept.hours, True


def round_running_totals(hours: Floats, decimals: int) -> Floats:
    """Round each worker's running total instead of each week.

    The sum of any run of weeks then moves by less than one step, so a limit that is a whole number of
    steps still holds: weekly bounds, rolling windows, blocks and annual hours alike.
    """
    fine = 10 ** (9 - decimals)
    running = np.rint(np.cumsum(np.maximum(hours, 0), axis=1) * 1e9).astype(np.int64)
    # Offsets spread over the step, so that workers with equal hours do not all round the same way.
    offset = ((0.05 + 0.9 * ((0.5 + 0.618034 * np.arange(len(hours))) % 1)) * fine).astype(np.int64)
    return np.asarray(np.diff((running + offset[:, None]) // fine, axis=1, prepend=0) / 10**decimals)


def _with_a_cushion(year: Year, solution: Solution, rounded: Floats, decimals: int) -> Floats:
    """Shift a few workers' hours so that tightly covered weeks stay covered once those are rounded too."""
    by_category = [np.flatnonzero(year.category_of == category) for category in range(year.work.categories)]
    chosen = [members[:: -(-len(members) // _CUSHIONERS)].tolist() for members in by_category if len(members)]
    workers = [worker for members in chosen for worker in members]
    frame = Frame(year, Goal(cost=Goal.break_ties(year).cost), year.supply(rounded, without=workers))
    model, rows = frame.model, frame.cover.demand_rows.ravel()
    cushion = model.variables(len(rows), upper=max(map(len, chosen)) * 10.0**-decimals)
    model.extend(rows, (cushion, -1))
    model.minimise((cushion, -10.0))
    variables = []
    for worker in workers:
        contract, hours = year.contracts[worker], solution.hours[worker]
        pattern = Pattern.around(year, contract, solution.starts[worker], hours)
        variables.append(PatternedYear(frame, contract, pattern, 1, changeable=False).hours)
        shift = model.variables(2 * year.weeks).reshape(-1, 2)
        model.rows(year.weeks, (variables[-1], 1), (shift, [1, -1]), lower=hours, upper=hours)
        model.minimise((shift, 1.0))
    cushioned = rounded.copy()
    if (values := Solver.of(model).relaxation(Budget.of(_SECONDS)).values) is not None:
        cushioned[workers] = round_running_totals(values[np.array(variables)], decimals)
    return cushioned


def _plan(year: Year, solution: Solution, hours: Floats) -> AnnualHoursPlan:
    problem = year.problem
    holidays = planned_holidays(problem.holidays, problem.workers, solution.starts)
    return AnnualHoursPlan(
        problem, hours, holidays, share_out_the_tasks(year, hours), solution.irregularity_before
    )


def share_out_the_tasks(year: Year, hours: Floats) -> TaskPlan:
    problem, work = year.problem, year.work
    goal = Goal.break_ties(year) if problem.smoothing == "none" else Goal.smooth(year, moves_holidays=False)
    frame = Frame(year, replace(goal, cost=10 * goal.cost), year.supply(hours))
    # Hours to spare go to what a category does best, unless penalties say otherwise.
    frame.model.minimise((frame.cover.assigned, -1e-6 * frame.cover.efficiency(work)))
    values = Solver.of(frame.model).sure_relaxation(Budget.of(_SECONDS)).values
    if values is None:
        raise RuntimeError("The hours could not be shared among the tasks.")
    values = _with_fewer_crumbs(frame, values)
    return TaskPlan.rounded(problem.weeks, problem.categories, problem.tasks, frame.cover.hours(values, work))


def _with_fewer_crumbs(frame: Frame, values: Floats) -> Floats:
    """A crumb of one task can join the temporary hours of another, for next to nothing."""
    shortfall = frame.cover.shortfall
    cap = affordable(evaluate(frame.costs, values))
    latest = values
    for _ in range(_SWEEPS):
        if not (crumbs := is_crumb(latest[shortfall])).any():
            break
        frame.model.minimise((shortfall[crumbs], frame.goal.cost * frame.year.dearest_hour))
        if (swept := Solver.of(frame.model).relaxation(Budget.of(_SECONDS)).values) is None:
            break
        fewer = is_crumb(swept[shortfall]).sum() < is_crumb(values[shortfall]).sum()
        if fewer and evaluate(frame.costs, swept) <= cap:
            values = swept
        if (is_crumb(swept[shortfall]) <= crumbs).all():
            break
        latest = swept
    return values
