"""Branch and bound over every worker, which settles a small problem outright."""

import numpy as np

from staffplan.solver_core.basics import Floats, Ints
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.false_proofs import log_false_infeasibility
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.faults import Infeasible

from ..explain import explain_demand
from ..formulation.cover_model import CoverModel
from ..formulation.group import Group
from ..formulation.pattern import Pattern
from ..formulation.requests import regret, repeated
from ..formulation.rows import keep_to_whole_steps
from ..formulation.worker_model import chosen_starts
from ..formulation.year import Year
from ..heuristics.hours import best_hours, patterns_of
from ..heuristics.stepping import rounded
from ..search.incumbent import StagedIncumbent


def is_tiny(year: Year) -> bool:
    """Branch and bound is the quickest way."""
    return len(year.employments) * year.weeks <= year.parameters.tiny


def is_small(year: Year) -> bool:
    """Branch and bound may finish."""
    return len(year.employments) * year.weeks <= year.parameters.small


def solve_exactly(best: StagedIncumbent, budget: Budget, gap: float) -> None:
    year = best.year
    goal = best.goal
    solution = best.solution
    cover_model = CoverModel(year, goal)
    groups = []
    for worker, employment in enumerate(year.employments):
        if solution is not None and not goal.moves_holidays:
            employment = employment.starting(solution.starts[worker])
        groups.append(group := cover_model.add_group(employment, 1))
        if goal.request:
            _weigh_requests(cover_model, group, year.requests[worker])
        if best.in_steps:
            keep_to_whole_steps(cover_model.model, group.hours, employment.steps)
    if best.in_steps:
        keep_to_whole_steps(cover_model.model, cover_model.cover.shortfall, year.work.temporary_step)
    cover_model.forbid_uncovered_demand()
    start = None
    if solution is not None and best.has_plan:
        start = _as_start(list(zip(groups, patterns_of(year, solution), strict=True)))
        if not goal.only_cost:
            cover_model.spend_no_more_than(solution, range(len(groups)))
    solver = Solver.of(cover_model.model, mip_abs_gap=1e-7)
    answer = solver.solve(budget, gap, start)
    if answer.infeasible and not best.has_plan:
        raise Infeasible(explain_demand(year, solution))
    if answer.infeasible and goal.only_cost and start is not None:
        log_false_infeasibility("The annual-hours problem", best.score.cost)
    if (values := answer.values) is None:
        return
    # Solving the hours again clears the solver's tolerance on whole numbers.
    hours = np.array([values[group.hours] for group in groups])
    patterns = [
        Pattern.around(year, employment, chosen_starts(group, values), own)
        for employment, group, own in zip(year.employments, groups, hours, strict=True)
    ]
    if best.in_steps:
        best.offer(rounded(year, cover_model.solution(values, [p.starts for p in patterns], hours)))
    elif found := best_hours(
        year, patterns, hours, goal, best.run_budget, None if goal.only_cost else solution
    ):
        best.offer(found.solution)
    if goal.only_cost:
        best.prove(answer.bound)


def _weigh_requests(cover_model: CoverModel, group: Group, requests: tuple[int | None, ...]) -> None:
    model = cover_model.model
    wishes = [(requests[index], start) for index, start in group.employment.options]
    regrets = np.array([0.0 if wish is None else regret(start - wish) for wish, start in wishes])
    again = model.variables(1)
    for refusals in range(1, len(requests)):
        slope = repeated(refusals + 1) - repeated(refusals)
        model.row(
            (again, 1),
            (group.holidays.options, -slope * (regrets > 0)),
            lower=repeated(refusals) - slope * refusals,
        )
    model.minimise((group.holidays.options, regrets), (again, 1.0), weight=cover_model.goal.request)


def _as_start(chosen: list[tuple[Group, Pattern]]) -> tuple[Ints, Floats]:
    """The holidays and caps of these patterns; the solver fills in the rest."""
    variables = []
    values = []
    for group, pattern in chosen:
        variables.append(group.holidays.options)
        values.append([pattern.starts[index] == start for index, start in group.employment.options])
        for cap, workers in group.capped.items():
            variables.append(workers)
            values.append((pattern.upper <= cap).tolist())
    return np.concatenate(variables), np.concatenate(values).astype(float)
