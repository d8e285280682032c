"""The fast method. docs/contracts.md describes it."""

from functools import partial

from staffplan.solver_core.engine.budget import Budget, Patience, side_by_side
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.run import OPTIMAL_GAP, Run

from .bounds.branching import Branching
from .bounds.lagrangian import LagrangianBound
from .heuristics.decomposition import Decomposition
from .lines.plant import Plant, Solution
from .parameters import DEFAULT, Parameters
from .problem import ContractsProblem


def search(problem: ContractsProblem, run: Run[Solution], parameters: Parameters = DEFAULT) -> None:
    """Find a plan, see which kind of bound suits the plant, and spend the budget accordingly."""
    plant = Plant.of(problem)
    best = Incumbent(run)
    decomposition = Decomposition(plant, best, parameters)
    branching = Branching(plant, best, parameters)
    few = len(plant.lines) <= parameters.few_lines
    patience = parameters.patience * run.budget.left
    best.begin("Finding the cheapest plan")
    first_width = parameters.first_width if few else parameters.first_width_for_many
    decomposition.plan_in_turn(first_width, best.budget.endless())

    LagrangianBound(plant, best, decomposition.costs_to_go, decomposition.prices).prove()
    by_prices = best.bound
    branching.plain(best.budget.share(parameters.probe_share))
    if best.solution is None:
        # On a large plant a wider beam is far likelier to find one than the solver.
        wider = best.budget.share(parameters.plans_share)
        decomposition.widen_until_there_is_a_plan(first_width, wider)
    if best.solution is None:
        branching.until_there_is_a_plan()
    # So it is with a small staff, where the plain model gains most from fractions of workers.
    prices_bound_better = best.bound < (1 + OPTIMAL_GAP) * by_prices

    if prices_bound_better or not few:
        pricing = best.budget.share(parameters.pricing_share)
        for width in parameters.pricing_widths if few else parameters.pricing_widths_for_many:
            decomposition.plan_jointly(width, pricing)
    lagrangian = LagrangianBound(plant, best, decomposition.costs_to_go, decomposition.prices)
    lagrangian.prove()

    def branch_for_plans(budget: Budget, seed: int) -> None:
        branching.plain(budget, Patience(parameters.solver_patience * patience), seed)

    def improve_then_branch(budget: Budget) -> None:
        decomposition.improve(budget, Patience(patience), jointly=False)
        branch_for_plans(budget, seed=1)

    if prices_bound_better:
        decomposition.improve(best.budget.stage(parameters.plans_share), Patience(patience), jointly=few)
        lagrangian.branch_on_each_line(best.budget, parameters)
    else:
        side_by_side(best.budget, improve_then_branch, partial(branch_for_plans, seed=0))
    branching.on_the_staircase(best.budget, Patience(patience))
