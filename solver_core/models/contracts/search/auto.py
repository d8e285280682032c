"""The fast method: one thread looks for plans, the other for the proof."""

from staffplan.solver_core.engine.budget import Budget, Patience, side_by_side
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.run import Run

from ..parameters import DEFAULT, Parameters
from ..plant import Plant, Solution
from ..problem import ContractsProblem
from .crews import FEW_LINES, CrewSearch
from .proof import Proof

# The states kept for a line in one period: at first, and at most.
_FIRST_WIDTH, _WIDEST = 100, 9000


def search(problem: ContractsProblem, run: Run[Solution], parameters: Parameters = DEFAULT) -> None:
    plant, best = Plant.of(problem), Incumbent(run)
    crews, proof, lines = (
        CrewSearch(plant, best, parameters),
        Proof(plant, best, parameters),
        len(plant.lines),
    )
    few = lines <= FEW_LINES
    waiting = parameters.patience * run.budget.left
    best.begin("Finding the cheapest plan")
    crews.take_turns(_FIRST_WIDTH // (1 if few else 3), best.budget.endless())
    proof.accept(crews.prices, crews.outlook_bounds(crews.prices))
    lagrangian = best.bound
    proof.branch(best.budget.share(parameters.plain_share), tight=False)
    if best.solution is None:
        proof.find_a_plan(best.budget.endless())
    lumpy = best.bound < 1.0001 * lagrangian
    # The lines' bounds are only as good as the prices, which take a few rounds to settle.
    pricing = best.budget.share(parameters.pricing_share * (lumpy or not few))
    for growth in (1, 3, 5, 10, 10) if few else (1, 1, 1, 1):
        crews.plan_all(growth * _FIRST_WIDTH, pricing)
    prices = crews.prices
    proof.accept(prices, floors := crews.outlook_bounds(prices))
    patience = Patience(waiting)

    def look_for_plans(budget: Budget) -> None:
        budget = budget.within(patience)
        patience.note(best.cost, 0)
        width = _FIRST_WIDTH * (20 if few and lumpy else 1)
        if not few:
            crews.take_turns(width, budget)
        while budget.left:
            if few and lumpy and width <= _WIDEST:
                crews.plan_all(width, budget)
                patience.note(best.cost, 0)
            for _ in range(lines):
                crews.plan_some(min(width, _WIDEST // 4), budget)
                patience.note(best.cost, 0)
            width = min(width * 3 // 2, 2 * _WIDEST)

    def branch(budget: Budget, seed: int = 0) -> None:
        proof.branch(budget, tight=False, patience=Patience(parameters.plain_patience * waiting), seed=seed)

    def look_then_branch(budget: Budget) -> None:
        look_for_plans(budget)
        branch(budget, 1)

    if lumpy:
        look_for_plans(best.budget.stage(0.5))
        proof.bound_each_line(prices, floors, best.budget)
    else:
        side_by_side(best.budget, look_then_branch, branch)
    proof.branch(best.budget, patience=Patience(waiting))
