"""Contracts problems for tests."""

import random
from dataclasses import replace

from staffplan import Contract, ContractsProblem, PeriodTerms, Product, RunningContract, Stage


def one_line(demand, contracts=(("Two", 2, 100, 50),), product=None, **rest):
    """One stage, at which a worker makes 10 units a period. Contracts are (name, length, wage, training)."""
    return ContractsProblem(
        periods=list(range(1, len(demand) + 1)),
        products=[Product("P", demand, {"S": 1}, **{"holding_cost": 1, **(product or {})})],
        stages=[Stage("S")],
        contracts=[Contract(name, "S", *terms) for name, *terms in contracts],
        **{"working_time": 10, **rest},
    )


def random_problem(seed):
    """Small, with each extension on about as often as off. Some cannot be met."""
    rng = random.Random(seed)
    periods = rng.randint(3, 5)
    contracts = [
        Contract("Long", "A", rng.randint(2, 3), 90, 40),
        Contract("Long", "B", 2, 70, 30),
        Contract("Short", "A", 1, 120, 40),
        Contract("Long", "B", 3, 55, 0, "P0"),
    ]
    return ContractsProblem(
        periods=list(range(1, periods + 1)),
        products=[
            Product(
                f"P{index}",
                [rng.choice([0, 1, 1, 1]) * rng.randint(1, 30) for _ in range(periods)],
                {"A": rng.choice([3, 7.5]), "B": rng.choice([0, 2, 4.4])},
                rng.choice([0, 1, 3]),
                rng.choice([None, 0, 4, 9]),
                rng.choice([None, 0, 12, 40]),
                rng.choice([0, 0, 0, 9]),
            )
            for index in range(rng.randint(1, 3))
        ],
        stages=[Stage("A", 1.1, rng.choice([1, 1.3])), Stage("B", rng.choice([0.9, 1.05]))],
        contracts=[row for row in contracts if rng.random() < 0.75],
        working_time=100,
        regular_workers=rng.randint(0, 3),
        period_terms=[PeriodTerms(2, rng.choice([None, 0, 60]), rng.choice([None, 1]))],
        running_contracts=[RunningContract("P0", "A", rng.randint(0, 2), rng.choice([1, 2, 99]))],
    )


def random_aggregate_problem(seed):
    """The same, with each term of aggregate planning on about as often as off."""
    rng = random.Random(-seed - 1)
    problem = random_problem(seed)
    return replace(
        problem,
        products=[
            replace(
                product,
                opening_stock=0 if product.stock_limit == 0 else product.opening_stock,
                unit_cost=rng.choice([0, 2, 6]),
                subcontract_cost=rng.choice([None, None, 5, 14, 30]),
                closing_stock=rng.choice([0, 0, 7]),
            )
            for product in problem.products
        ],
        period_terms=[replace(problem.period_terms[0], overtime_limit=rng.choice([None, 0, 45]))],
        regular_wage=rng.choice([0, 60, 130]),
        hiring_cost=rng.choice([None, 0, 50]),
        layoff_cost=rng.choice([None, 0, 80]),
        overtime_limit=rng.choice([0, 12.5, 30]),
        overtime_cost=rng.choice([0, 0.9, 2.5]),
    )
