"""Tiny contracts problems, and every plan for them with a few hires."""

import random
from dataclasses import replace
from itertools import combinations_with_replacement, product

import numpy as np

from staffplan import Annealing, Contract, ContractsProblem, PeriodTerms, Product, RunningContract, Stage
from staffplan.solver_core.models.contracts.audit import audit
from staffplan.solver_core.models.contracts.plan import ContractsPlan, Hire

_PERIODS = [1, 2, 3]
_MOST_HIRES = 3


def tiny_problem(seed):
    rng = random.Random(seed)
    lines, stages = rng.choice([(1, "A"), (1, "A"), (1, "AB"), (2, "A")])
    products = [
        Product(
            f"P{index}",
            [rng.randint(0, 4 // lines) for _ in _PERIODS],
            {stage: rng.choice([2, 3, 3, 4, 0 if stage == "B" else 2]) for stage in stages},
            rng.choice([0, 1, 3]),
            rng.choice([None, None, 0, 2, 5]),
            rng.choice([None, 0, 1, 2]),
            rng.choice([0, 0, 1, 5]),
        )
        for index in range(lines)
    ]
    contracts = [
        Contract("Long", "A", rng.choice([2, 2, 3, 4]), 5, 3),
        Contract("Short", stages[-1], 1, 9, rng.choice([0, 2])),
    ]
    own = Contract("Long", "A", 2, rng.choice([3, 8]), 0, "P0")
    running = RunningContract("P0", rng.choice(stages), 1, rng.choice([0, 1, 2, 9]))
    terms = PeriodTerms(rng.choice(_PERIODS), rng.choice([None, 0, 4, 12]), rng.choice([None, 0, 2]))
    return ContractsProblem(
        periods=_PERIODS,
        products=products,
        stages=[Stage(name, rng.choice([1, 1, 1.5]), rng.choice([1, 1, 0.75, 1.5])) for name in stages],
        contracts=[row for row in contracts if rng.random() < 0.75] + [own] * (rng.random() < 0.2),
        working_time=6,
        regular_workers=rng.choice([0, 1, 1]),
        period_terms=[terms] * (rng.random() < 0.4),
        running_contracts=[running] * (rng.random() < 0.3),
        annealing=Annealing(outer_iterations=30),
    )


def best_plan(problem):
    """Output, hires and placings are each sifted by the audit, and then tried together from the cheapest."""
    shape = (len(_PERIODS), len(problem.products), len(problem.stages))
    empty = ContractsPlan(problem, [], np.zeros(shape, dtype=int), np.zeros(shape[:2]))
    slots = [
        Hire(period, line, contract, 1)
        for period, line, contract in product(range(shape[0]), range(shape[1]), problem.contracts)
    ]
    slots = [hire for hire in slots if _keeps(replace(empty, hires=[hire]), "contracts", "horizon")]
    hirings = [own for count in range(_MOST_HIRES + 1) for own in combinations_with_replacement(slots, count)]
    hirings.sort(key=_wages)
    placings = _placings(empty)
    best = None
    for made in sorted(_outputs(empty), key=lambda plan: plan.objective):
        possible = [
            own for own in placings if not audit(replace(made, regular=own, hires=_MOST_HIRES * slots))
        ]
        for hires in hirings:
            if best and made.objective + _wages(hires) >= best.objective:
                break
            plans = (replace(made, hires=hires, regular=regular) for regular in possible)
            best = next((plan for plan in plans if not audit(plan)), best)
    return best


def _wages(hires):
    return sum(hire.wages + hire.training for hire in hires)


def _keeps(plan, *rules):
    return all(breach.rule not in rules for breach in audit(plan))


def _outputs(empty):
    """Of each product, just what the opening stock leaves to make."""
    totals = [max(0, sum(row.demand) - row.opening_stock) for row in empty.problem.products]
    splits = [
        [own for own in product(range(total + 1), repeat=len(_PERIODS)) if sum(own) == total]
        for total in totals
    ]
    plans = (replace(empty, produced=np.array(made, dtype=float).T) for made in product(*splits))
    return [plan for plan in plans if _keeps(plan, "stock limit", "backorders")]


def _placings(empty):
    """In each period, as many regular workers as the audit allows, in every way."""
    places = empty.regular[0].size
    by_period = []
    for period in range(len(_PERIODS)):
        regular = empty.regular.copy()
        while _keeps(replace(empty, regular=regular), "regular workers"):
            regular[period, 0, 0] += 1
        chosen = combinations_with_replacement(range(places), regular.sum() - 1)
        by_period.append([[own.count(place) for place in range(places)] for own in chosen])
    return [np.reshape(own, empty.regular.shape) for own in product(*by_period)]


def grid_holds(plan):
    return sum(hire.workers for hire in plan.hires) <= _MOST_HIRES
