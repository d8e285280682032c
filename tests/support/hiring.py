"""Annual-hours problems with offers, and every set of hires that they allow."""

import random
from dataclasses import replace
from itertools import combinations, combinations_with_replacement, product

from staffplan import SeasonalContract, Worker
from staffplan.solver_core.models.annual_hours.hires import Hires, Intake
from tests.support.annual_hours import lone_worker

# One costs 250, for 40 hours that cost 400 to buy.
SUMMER = SeasonalContract("Summer", "A", 2, 20, 100, 50)


def peak(*contracts, workers=(), **more):
    """With nobody hired, 60 hours are bought in each of weeks 3 and 4, for 1,200."""
    problem = lone_worker([30, 30, 90, 90, 30, 30], 180, 30, 30, **more)
    return replace(problem, workers=[*problem.workers, *workers], seasonal_contracts=contracts)


def candidate(cost, **terms):
    return Worker("New", "A", **{"annual_hours": 80, "max_weekly_hours": 40} | terms, hiring_cost=cost)


def with_offers(problem, seed, late=False):
    """A busier year in which one or two workers are candidates, and perhaps a contract with a few starts.

    With `late`, the candidates start in its second half.
    """
    rng = random.Random(seed + 1717)
    weeks = list(problem.weeks)
    workers = list(problem.workers)
    for index in rng.sample(range(len(workers)), min(rng.choice([1, 2, 2]), len(workers) - 1)):
        worker = replace(workers[index], start=weeks[len(weeks) // 2], end=None) if late else workers[index]
        cost = round(rng.uniform(10, 36) * worker.annual_hours / (1 + late))
        workers[index] = replace(worker, hiring_cost=cost)
    length = rng.randint(2, 4)
    first = rng.randint(len(weeks) // 3 * late, len(weeks) - length - 1)
    hours = rng.choice([12, 22.5, 38])
    contract = SeasonalContract(
        "Season",
        rng.choice(problem.categories).name,
        length,
        hours,
        round(hours * rng.uniform(15, 30)),
        rng.choice([0, 150]),
        rng.choice([1, 2]),
        weeks[first],
        weeks[first + length],
    )
    busier = rng.uniform(1, 1.25)
    tasks = [replace(task, demand=[round(busier * own, 1) for own in task.demand]) for task in problem.tasks]
    return replace(problem, workers=workers, tasks=tasks, seasonal_contracts=[contract] * (seed % 3 > 0))


def every_set_of_hires(problem):
    """For contracts whose starts all overlap, so that Most limits their total."""
    names = [worker.name for worker in problem.candidates]
    candidates = [frozenset(own) for size in range(len(names) + 1) for own in combinations(names, size)]
    seasons = [
        [
            tuple(Intake(contract, first, starts.count(first)) for first in sorted(set(starts)))
            for people in range(contract.most + 1)
            for starts in combinations_with_replacement(problem.starts_of(contract), people)
        ]
        for contract in problem.seasonal_contracts
    ]
    return [Hires(own, sum(intakes, ())) for own, *intakes in product(candidates, *seasons)]
