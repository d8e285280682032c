"""The rest of the horizon: cost first, then the fewest changes."""

import importlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from staffplan.solver_core.basics import Mask
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.engine.run import SAME_COST, Run, Update
from staffplan.solver_core.faults import Fault, Infeasible
from staffplan.solver_core.solving.revision import Replanning

from ..bounds.explain import impossible_lines
from ..lines.formulation import LineModel, share_the_regular_workers
from ..lines.plant import Crew, Plant, Solution
from ..lines.production import plan_cost
from ..model import CONTRACTS
from ..parameters import DEFAULT, Parameters
from ..plan import ContractsPlan, Hire, finish
from .restoring import old_plan, promised_hires, rest_of

# With promises, the method leaves the rest of its budget for a model that keeps to them.
_FIRST_SHARE = 0.5


def search(replanning: Replanning, run: Run[ContractsPlan], parameters: Parameters = DEFAULT) -> None:
    """Solve what is left as a problem of its own, by the workbook's method, to beat the old plan."""
    old = old_plan(replanning)
    start = replanning.start
    promised = promised_hires(replanning)
    rest = rest_of(old, start, promised)
    plant = Plant.of(rest)
    settled = _settled(plant, promised, start)
    signed = [*(hire for hire in old.hires if hire.period < start), *promised]
    spent = sum(hire.wages + hire.training for hire in signed)
    spent += sum(
        line.stock_cost(stock[:start]).sum() for line, stock in zip(plant.lines, old.net_stock.T, strict=True)
    )
    kept = _crews(replace(old, hires=[hire for hire in old.hires if hire not in promised]), plant, start)
    fits = (sum(crew.regular.sum(axis=1) for crew in kept) <= plant.regular_workers).all()
    best = kept
    least = plan_cost(plant, kept) if fits else np.inf
    # The methods may hire more where a promise allows no more. Such a solution is passed over.
    least_passed_over = np.inf

    def adopt(solution: Solution, cost: float) -> None:
        nonlocal best, least
        best = solution
        least = cost
        run.report(
            Update(solution=_keeping_what_it_can(finish(rest, solution), old, start), cost=cost + spent)
        )

    def hear(update: Update[Solution]) -> None:
        """An incumbent reports only what stands for both lanes, so this is never in a race."""
        nonlocal least_passed_over
        if update.solution is not None and update.cost < least - SAME_COST:
            if any(crew.hires[cells].any() for crew, cells in zip(update.solution, settled, strict=True)):
                least_passed_over = min(least_passed_over, update.cost)
            else:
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
        searching = run.budget.stage(1 - parameters.fewer_changes_share)
        getattr(importlib.import_module(module), function)(
            rest,
            Run(searching.stage(_FIRST_SHARE) if promised else searching, run.gap, run.seed, hear),
            parameters,
        )
        if least_passed_over < least - SAME_COST:
            start_from = best if np.isfinite(least) else None
            _as_promised(plant, settled, start_from, Run(searching, run.gap, run.seed, hear))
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
        nearest = _nearest(
            plant, settled, kept, best, least, run.budget.endless().share(at_most=for_fewer_changes)
        )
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


def _settled(plant: Plant, promised: Sequence[Hire], start: int) -> list[Mask]:
    """For each line, by period and option: where no more may be hired."""
    settled = [np.zeros((plant.periods, len(line.options)), dtype=bool) for line in plant.lines]
    for hire in promised:
        options = plant.lines[hire.product].options
        settled[hire.product][hire.period - start] |= np.array(
            [o.contract == hire.contract for o in options], bool
        )
    return settled


def _model(plant: Plant, settled: Sequence[Mask]) -> tuple[LinearModel, list[LineModel]]:
    model = LinearModel()
    lines = [LineModel(model, line, plant.regular_workers) for line in plant.lines]
    share_the_regular_workers(model, lines, plant.regular_workers)
    for line, cells in zip(lines, settled, strict=True):
        if cells.any():
            model.row((line.hires[cells], 1), upper=0)
    return model, lines


def _as_promised(plant: Plant, settled: Sequence[Mask], start: Solution | None, run: Run[Solution]) -> None:
    model, lines = _model(plant, settled)
    model.minimise(*(term for line in lines for term in line.costs))
    known = None
    if start is not None:
        variables, values = map(np.concatenate, zip(*map(LineModel.start, lines, start), strict=True))
        known = variables, values
    answer = Solver.of(model).solve(run.budget, run.gap, known)
    if answer.infeasible:
        raise Infeasible([Fault("No plan meets the demand with the hires that were typed.", "contracts")])
    if answer.values is not None:
        solution = tuple(line.crew(answer.values) for line in lines)
        run.report(Update(solution=solution, cost=plan_cost(plant, solution), bound=answer.bound))


def _nearest(
    plant: Plant, settled: Sequence[Mask], old: Solution, cheapest: Solution, cost: float, budget: Budget
) -> Solution:
    """Of the solutions at this cost, the one found that differs least from the old."""
    model, lines = _model(plant, settled)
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
