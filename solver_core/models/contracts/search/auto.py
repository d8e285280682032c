"""The fast method: one thread looks for plans, the other for the proof."""

from staffplan.solver_core.engine.incumbent import Best
from staffplan.solver_core.engine.run import Deadline, Run, side_by_side

from ..plant import Draft, Plant
from ..problem import ContractsProblem
from .crews import FEW_LINES, CrewSearch
from .proof import Proof

# The states kept for a line in one period: at first, and at most.
_FIRST_WIDTH, _WIDEST = 100, 9000


def search(problem: ContractsProblem, run: Run[Draft]) -> None:
    plant, best = Plant.of(problem), Best(run)
    crews, proof, lines = CrewSearch(plant, best), Proof(plant, best), len(plant.lines)
    few = lines <= FEW_LINES
    best.begin("Finding the cheapest plan")
    crews.take_turns(_FIRST_WIDTH // (1 if few else 3), best.deadline.share(0.8))
    # The lines' bounds are only as good as the prices, which take a few rounds to settle.
    pricing = best.deadline.share(0.25)
    for growth in (1, 3, 5, 10, 10) if few else (1, 1, 1, 1):
        crews.plan_all(growth * _FIRST_WIDTH, pricing)
    prices = crews.prices
    proof.accept(prices, floors := crews.outlook_bounds(prices))

    def look_for_plans(deadline: Deadline) -> None:
        width = _FIRST_WIDTH * (20 if few else 1)
        if not few:
            crews.take_turns(width, deadline)
        while deadline.left:
            if few and width <= _WIDEST:
                crews.plan_all(width, deadline)
            if best.draft is None:
                crews.take_turns(min(width, _WIDEST), deadline)
            for _ in range(lines if best.draft else 0):
                crews.plan_some(min(width, _WIDEST // 4), deadline)
            width = min(width * 3 // 2, 2 * _WIDEST)

    def look_for_the_proof(deadline: Deadline) -> None:
        # The plain model settles easy plants at once, and shows soonest that there is no plan.
        proof.branch(
            deadline.share(1 if best.draft is None else 0.05, at_most=1e9 if best.draft is None else 1),
            tight=False,
        )
        proof.bound_each_line(prices, floors, deadline.share(0.6 if few else 0.95))
        proof.branch(deadline)

    side_by_side(best.deadline, look_for_plans, look_for_the_proof)
