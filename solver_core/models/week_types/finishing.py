"""From a solution to the plan that is shown."""

import numpy as np

from staffplan.solver_core.basics import Floats, Mask, runs
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver

from ..weekly.holidays import weeks_off
from ..weekly.plan import PlannedHoliday, TaskPlan, holiday_mask, planned_holidays
from .plan import WeekTypesPlan
from .problem import FREE, WeekTypesProblem
from .season import Season, Solution
from .shortage import Frame, Judge


def finish(problem: WeekTypesProblem, solution: Solution) -> WeekTypesPlan:
    season = Season.of(problem)
    agreed = planned_holidays(problem.holidays, problem.workers, solution.starts)
    tasks = share_out_the_tasks(season, season.supply(solution.choice))
    single = None if solution.single_supply is None else share_out_the_tasks(season, solution.single_supply)
    if not season.is_double(solution.choice).any():
        single = tasks
    return WeekTypesPlan(
        problem,
        season.worked(solution.choice),
        with_free_weeks(problem, agreed, solution.choice == 0),
        tasks,
        single,
        beyond_single_weeks(season),
    )


def with_free_weeks(
    problem: WeekTypesProblem, agreed: list[PlannedHoliday], off: Mask
) -> list[PlannedHoliday]:
    order = {worker.name: index for index, worker in enumerate(problem.workers)}
    free = off & ~holiday_mask(agreed, problem.workers, len(problem.weeks))
    further = [
        PlannedHoliday(name, FREE, first, last)
        for name, own in zip(order, free, strict=True)
        for first, last in runs(own)
    ]
    return sorted([*agreed, *further], key=lambda holiday: (order[holiday.worker], holiday.first))


def share_out_the_tasks(season: Season, supply: Floats) -> TaskPlan:
    """The least objective; then spare hours fill any shortage, and go to what each does best."""
    judge, problem = Judge(season), season.problem
    judge(supply)
    frame = Frame(season, supply)
    cover, solver = frame.cover, Solver.of(frame.model)
    shortfall = cover.shortfall.ravel()
    solver.set_bounds(shortfall, 0, np.maximum(judge.values[shortfall], 0) + 1e-9)
    solver.set_costs(shortfall, 1)
    solver.set_costs(cover.assigned.ravel(), np.tile(-1e-3 * cover.efficiency(season.work), season.weeks))
    values = solver.relaxation(Budget.of(60)).values
    hours = cover.hours(judge.values if values is None else values, season.work)
    return TaskPlan.rounded(problem.weeks, problem.categories, problem.tasks, hours)


def beyond_single_weeks(season: Season) -> list[int]:
    def most(doubling: bool) -> Floats:
        supply = np.zeros((season.work.categories, season.weeks))
        for rota, members in season.classes.items():
            fixed = [leave for leave in rota.leaves if len(leave.starts) == 1]
            present = ~weeks_off(fixed, [leave.starts[0] for leave in fixed], season.weeks)
            supply[rota.category] += (
                len(members) * present * rota.hours[: None if doubling else len(rota.kinds) + 1].max()
            )
        return supply

    single, double = (
        share_out_the_tasks(season, most(doubling)).shortfall.sum(axis=1) for doubling in (False, True)
    )
    return np.flatnonzero((double < single - 0.01) & ~season.spikes).tolist()
