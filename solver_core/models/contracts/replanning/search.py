"""The rest of the horizon: cost first, then the fewest changes."""

import importlib
from dataclasses import replace

import numpy as np

from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.engine.run import SAME_COST, Run, Update
from staffplan.solver_core.faults import Infeasible
from staffplan.solver_core.solving.revision import Replanning

from ..bounds.explain import impossible_lines
from ..lines.formulation import LineModel, share_the_regular_workers
from ..lines.plant import Crew, Plant, Solution
from ..lines.production import plan_cost
from ..model import CONTRACTS
from ..parameters import DEFAULT, Parameters
from ..plan import ContractsPlan, finish
from .restoring import old_plan, rest_of


def search(replanning: Replanning, run: Run[ContractsPlan], parameters: Parameters = DEFAULT) -> None:
    """Solve what is left as a problem of its own, by the workbook's method, to beat the old plan."""
    old = old_plan(replanning)
    start = replanning.start
    rest = rest_of(old, start)
    plant = Plant.of(rest)
    signed = [hire for hire in old.hires if hire.period < start]
    spent = sum(hire.wages + hire.training for hire in signed)
    spent += sum(
        line.stock_cost(stock[:start]).sum() for line, stock in zip(plant.lines, old.net_stock.T, strict=True)
    )
    kept = _crews(old, plant, start)
    fits = (sum(crew.regular.sum(axis=1) for crew in kept) <= plant.regular_workers).all()
    best = kept
    least = plan_cost(plant, kept) if fits else np.inf

    def adopt(solution: Solution, cost: float) -> None:
        nonlocal best, least
        best = solution
        least = cost
        run.report(
            Update(solution=_keeping_what_it_can(finish(rest, solution), old, start), cost=cost + spent)
        )

    def hear(update: Update[Solution]) -> None:
        """An incumbent reports only what stands for both lanes, so this is never in a race."""
        if update.solution is not None and update.cost < least - SAME_COST:
            adopt(update.solution, update.cost)
        run.report(Update(update.stage, bound=update.bound + spent))

    if np.isfinite(least):
        adopt(kept, least)
    # Set aside now, since a run of the solver may overdraw the search's share.
    for_fewer_changes = min(parameters.fewer_changes_work, parameters.fewer_changes_share * run.budget.left)
    module, _, function = CONTRACTS.methods[replanning.method].partition(":")
    try:
        if faults := impossible_lines(plant):
            raise Infeasible(faults)
        getattr(importlib.import_module(module), function)(
            rest,
            Run(run.budget.stage(1 - parameters.fewer_changes_share), run.gap, run.seed, hear),
            parameters,
        )
    except Infeasible as proof:
        too_long = any(
            plant.periods < contract.length <= len(old.problem.periods) for contract in rest.contracts
        )
        advice = (
            " Some contracts no longer fit the periods left; adding periods to Demand makes room." * too_long
        )
        raise Infeasible(
            replace(f, message=f.message + advice, key=f.key + start if isinstance(f.key, int) else f.key)
            for f in proof.faults
        ) from None
    if np.isfinite(least) and best is not kept:
        nearest = _nearest(plant, kept, best, least, run.budget.endless().share(at_most=for_fewer_changes))
        if (cost := plan_cost(plant, nearest)) <= least + SAME_COST:
            adopt(nearest, cost)


def _crews(old: ContractsPlan, plant: Plant, start: int) -> Solution:
    """A plan's staff from `start` on, without hires that are no longer to be had."""
    crews = []
    for product, line in enumerate(plant.lines):
        hires = np.zeros((plant.periods, len(line.options)), dtype=int)
        options = [option.contract for option in line.options]
        for hire in old.hires:
            if (
                hire.product == product
                and hire.period >= start
                and hire.contract in options
                and hire.last < start + plant.periods
            ):
                hires[hire.period - start, options.index(hire.contract)] += hire.workers
        crews.append(Crew(hires, old.regular[start:, product, line.stages]))
    return tuple(crews)


def _nearest(plant: Plant, old: Solution, cheapest: Solution, cost: float, budget: Budget) -> Solution:
    """Of the solutions at this cost, the one found that differs least from the old."""
    model = LinearModel()
    lines = [LineModel(model, line, plant.regular_workers) for line in plant.lines]
    share_the_regular_workers(model, lines, plant.regular_workers)
    model.row(*(term for line in lines for term in line.costs), upper=cost + SAME_COST / 2)
    variables, before = map(np.concatenate, zip(*map(LineModel.start, lines, old), strict=True))
    up = model.variables(len(before))
    down = model.variables(len(before))
    model.rows(len(before), (variables, 1), (up, -1), (down, 1), lower=before, upper=before)
    model.minimise((up, 1), (down, 1))
    now = np.concatenate([line.start(crew)[1] for line, crew in zip(lines, cheapest, strict=True)])
    values = Solver.of(model).solve(budget, 0, (variables, now)).values
    return cheapest if values is None else tuple(line.crew(values) for line in lines)


def _keeping_what_it_can(plan: ContractsPlan, old: ContractsPlan, start: int) -> ContractsPlan:
    """Where a line's old production is as cheap, and its staff can make it, that stays."""
    produced = plan.produced.copy()
    for index, (line, crew) in enumerate(zip(plan.plant.lines, _crews(plan, plan.plant, 0), strict=True)):
        before = np.cumsum(old.produced[start:, index])
        now = np.cumsum(produced[:, index])
        if (
            (old.produced[start:, index] <= line.capacity(crew)).all()
            and ((line.least_made <= before) & (before <= line.most_made)).all()
            and line.stock_cost(before - line.due).sum() <= line.stock_cost(now - line.due).sum()
        ):
            produced[:, index] = old.produced[start:, index]
    return replace(plan, produced=produced)
