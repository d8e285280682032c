"""Local search over holidays and patterns."""

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget

from ..solution import Solution, Starts, refusals
from ..year import Year
from .goal import NOISE, Goal
from .hours import best_hours, patterns_of
from .incumbent import StagedIncumbent
from .neighbourhood import Neighbourhood

_WORKERS_AT_ONCE = 45


def wander(
    best: StagedIncumbent,
    rng: np.random.Generator,
    budget: Budget,
    start: Solution | None = None,
    tries: int = 250,
) -> None:
    """One spell of random moves among some workers. Moves that change nothing are kept, to cross plateaus."""
    year, goal, solution = best.year, best.goal, start or best.solution
    assert solution is not None
    workers = rng.permutation(len(year.contracts))[:_WORKERS_AT_ONCE].tolist()
    around = Neighbourhood(year, solution, workers, goal, rng, budget)
    if not around.usable:
        return
    repatterns = (
        [{worker: solution.starts[worker]} for worker in workers] if start or not goal.only_cost else []
    )
    best.offer(around.solution())
    least = around.objective
    for attempt in range(tries):
        if not budget.left:
            break
        move = repatterns[attempt] if attempt < len(repatterns) else _random_move(year, around, goal, rng)
        if (
            around.try_move(move, NOISE, gently=attempt >= len(repatterns) and rng.random() < 0.3)
            and around.objective < least - NOISE
        ):
            least = around.objective
            best.offer(around.solution())
    best.offer(around.solution(), or_equal=True)


def refit(best: StagedIncumbent, budget: Budget, prices: Floats | None = None) -> Floats | None:
    """Everyone's best hours for the goal, within the solution's patterns. Returns their prices."""
    solution = best.solution
    assert solution is not None
    found = best_hours(
        best.year, patterns_of(best.year, solution, prices), solution.hours, best.goal, budget, cap=solution
    )
    if found is None:
        return None
    best.offer(found.solution, or_equal=True)
    return found.prices


def grant_requests(best: StagedIncumbent, rng: np.random.Generator, budget: Budget) -> None:
    """Try each refused request once, alone or in exchange with whoever holds that week unasked."""
    year, solution = best.year, best.solution
    assert solution is not None
    order = rng.permutation(len(year.contracts))
    for workers in np.array_split(order, -(-len(order) // _WORKERS_AT_ONCE)):
        if not budget.left or not any(refusals(year.requests[w], solution.starts[w]) for w in workers):
            continue
        around = Neighbourhood(year, best.solution or solution, workers.tolist(), best.goal, rng, budget)
        if not around.usable:
            continue
        for worker in around.workers:
            for index, wish in enumerate(year.requests[worker]):
                now = around.starts(worker)
                if wish != now[index] and wish in year.contracts[worker].leaves[index].starts and budget.left:
                    alone = {worker: with_start(now, index, wish)}
                    moves = [
                        alone,
                        *(alone | m for m in _counter_moves(year, around, worker, index, wish, 0)),
                    ]
                    if any(
                        around.try_move(move, 0.0, gently) for move in moves[:2] for gently in (True, False)
                    ):
                        best.offer(around.solution())


def _random_move(
    year: Year, around: Neighbourhood, goal: Goal, rng: np.random.Generator
) -> dict[int, Starts]:
    worker = around.workers[rng.integers(len(around.workers))]
    now, leaves = around.starts(worker), year.contracts[worker].leaves
    movable = [index for index, leave in enumerate(leaves) if len(leave.starts) > 1]
    if not movable or not goal.moves_holidays or rng.random() < 0.2:
        return {worker: now}
    index = movable[rng.integers(len(movable))]
    options = np.array([start for start in leaves[index].starts if start != now[index]])
    odds = 1 / np.abs(options - now[index])
    start = int(rng.choice(options, p=odds / odds.sum()))
    move = {worker: with_start(now, index, start)}
    if rng.random() < 0.5 and (counters := _counter_moves(year, around, worker, index, start, 1)):
        move |= counters[rng.integers(len(counters))]
    return move


def _counter_moves(
    year: Year, around: Neighbourhood, worker: int, index: int, start: int, reach: int
) -> list[dict[int, Starts]]:
    """Moves the opposite way, by those whose holiday starts within `reach` of where the worker's is going."""
    shift = around.starts(worker)[index] - start
    return [
        {other: with_start(starts, index, starts[index] + shift)}
        for other in around.workers
        if other != worker
        and index < len(starts := around.starts(other))
        and abs(starts[index] - start) <= reach
        and starts[index] + shift in year.contracts[other].leaves[index].starts
    ]


def with_start(starts: Starts, index: int, start: int) -> Starts:
    return (*starts[:index], start, *starts[index + 1 :])
