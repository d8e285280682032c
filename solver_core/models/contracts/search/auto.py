"""The fast method: one thread looks for plans, the other for the proof."""

from staffplan.solver_core.engine.budget import Budget, side_by_side
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.run import Run

from ..plant import Plant, Solution
from ..problem import ContractsProblem
from .crews import FEW_LINES, CrewSearch
from .proof import Proof

# The states kept for a line in one period: at first, and at most.
_FIRST_WIDTH, _WIDEST = 100, 9000


def search(problem: ContractsProblem, run: Run[Solution]) -> None:
    plant, best = Plant.of(problem), Incumbent(run)
    crews, proof, lines = CrewSearch(plant, best), Proof(plant, best), len(plant.lines)
    few = lines <= FEW_LINES
    best.begin("Finding the cheapest plan")
    crews.take_turns(_FIRST_WIDTH // (1 if few else 3), best.budget.share(0.8))
    # The lines' bounds are only as good as the prices, which take a few rounds to settle.
    pricing = best.budget.share(0.25)
    for growth in (1, 3, 5, 10, 10) if few else (1, 1, 1, 1):
        crews.plan_all(growth * _FIRST_WIDTH, pricing)
    prices = crews.prices
    proof.accept(prices, floors := crews.outlook_bounds(prices))

    def look_for_plans(budget: Budget) -> None:
        width = _FIRST_WIDTH * (20 if few else 1)
        if not few:
            crews.take_turns(width, budget)
        while budget.left:
            if few and width <= _WIDEST:
                crews.plan_all(width, budget)
            if best.solution is None:
                crews.take_turns(min(width, _WIDEST), budget)
            for _ in range(lines if best.solution else 0):
                crews.plan_some(min(width, _WIDEST // 4), budget)
            width = min(width * 3 // 2, 2 * _WIDEST)

    def look_for_the_proof(budget: Budget) -> None:
        # The plain model settles easy plants at once, and shows soonest that there is no plan.
        proof.branch(
            budget.share(1 if best.solution is None else 0.05, at_most=1e9 if best.solution is None else 1),
            tight=False,
        )
        proof.bound_each_line(prices, floors, budget.share(0.6 if few else 0.95))
        proof.branch(budget)

    side_by_side(best.budget, look_for_plans, look_for_the_proof)
