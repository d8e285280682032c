"""Contracts problems after the PC assembly case of Al-Salamah (2011), section 5."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from staffplan import Contract, ContractsProblem, Product, Stage

from .sheets import write_sheets

_STAGES = (
    ("Assembly", 1.1, 11.7, 2000),
    ("Software", 1.05, 5, 1500),
    ("Packaging", 1.03, 3.5, 1200),
    ("Testing", 1.08, 7, 1700),
    ("Casing", 1.1, 9, 1400),
)
_PRODUCT_COLUMNS = (
    "Holding cost",
    "Backorder cost",
    "Stock limit",
    "Opening stock",
    "Unit cost",
    "Subcontract cost",
    "Closing stock",
)
_STOCK_COSTS = ((2, 4.5), (4, 7.2), (3, 6.3))


def paper_case(
    seed: int, products: int = 3, stages: int = 3, periods: int = 12, volume: int = 1
) -> ContractsProblem:
    """The paper's plant, with demand drawn from the range of its Table 1 times `volume`."""
    rng = np.random.default_rng(seed)
    used = _STAGES[:stages]
    return ContractsProblem(
        periods=range(1, periods + 1),
        products=[
            Product(
                f"PC {index + 1}",
                (10 * volume * rng.integers(20, 101, periods)).tolist(),
                {
                    name: round(time * (1 if products == 3 else rng.uniform(0.7, 1.3)), 1)
                    for name, _, time, _ in used
                },
                *_STOCK_COSTS[index % 3],
                stock_limit=1000 * volume,
            )
            for index in range(products)
        ],
        stages=[Stage(name, factor) for name, factor, _, _ in used],
        contracts=[Contract("Three months", name, 3, wage, wage / 2) for name, _, _, wage in used],
        working_time=8400,
        regular_workers=products * volume,
    )


def ordinary_case(seed: int) -> ContractsProblem:
    """A seasonal year with three contract lengths, and dozens of regular workers who cannot meet the peak."""
    rng = np.random.default_rng(seed)
    stages = [
        Stage(f"Step {index + 1}", float(rng.choice([1.0, 1.1, 1.25]))) for index in range(rng.integers(3, 5))
    ]
    peak = rng.integers(12)
    products = []
    for index in range(rng.integers(3, 6)):
        volume = int(rng.choice([200, 600, 2500]))
        season = np.cos((np.arange(12) - peak - rng.integers(-1, 2)) * np.pi / 6)
        demand = volume * (1 + rng.uniform(0.35, 0.7) * season) * rng.uniform(0.85, 1.15, 12)
        times = {stage.name: round(rng.uniform(160, 920) / volume, 2) for stage in stages}
        holding = round(rng.uniform(1200, 3200) / volume, 2)
        backorder = round(holding * rng.uniform(4, 9), 2) if rng.random() < 0.4 else None
        products.append(
            Product(
                f"Line {index + 1}",
                demand.round().astype(int).tolist(),
                times,
                holding,
                backorder,
                stock_limit=2 * volume,
                opening_stock=volume // 4,
            )
        )
    hours = sum(np.mean(p.demand) * sum(p.unit_times.values()) for p in products)
    training = {stage.name: 200 * int(rng.integers(2, 5)) for stage in stages}
    return ContractsProblem(
        periods=range(1, 13),
        products=products,
        stages=stages,
        contracts=[
            Contract(f"{length} months", stage.name, length, wage, training[stage.name])
            for stage in stages
            for length, wage in ((1, 3300), (3, 2650), (6, 2450))
        ],
        working_time=150,
        regular_workers=round(rng.uniform(0.7, 1.0) * hours / 150),
    )


def varied_case(seed: int) -> ContractsProblem:
    """Any plant: its size, head count, contract lengths, units, stock limits and backorders all vary."""
    rng = np.random.default_rng([16, seed])
    periods = int(rng.choice([8, 12, 12, 12, 18]))
    stages = [
        Stage(f"Step {index + 1}", float(rng.choice([1.0, 1.1, 1.15, 1.25])))
        for index in range(rng.integers(2, 6))
    ]
    working_time = float(rng.choice([150, 160, 8400]))
    heads = rng.choice([1.2, 2.5, 4, 4, 9])  # at a typical stage
    room = rng.choice([0.5, 1, 2, 2, 0])  # for stock, in periods of demand; 0 is no limit
    late_share = rng.choice([0, 0.4, 1])
    peak = rng.integers(12)
    products = []
    for index in range(rng.integers(2, 8)):
        volume = int(rng.choice([40, 200, 600, 2500, 30_000]))
        season = np.cos((np.arange(periods) - peak - rng.integers(-1, 2)) * np.pi / 6)
        demand = volume * (1 + rng.uniform(0.3, 0.7) * season) * rng.uniform(0.8, 1.2, periods)
        times = {
            stage.name: float(f"{rng.uniform(0.3, 1.6) * heads * working_time / volume:.3g}")
            for stage in stages
            if stage is stages[0] or rng.random() < 0.9
        }
        holding = float(f"{rng.uniform(300, 1100) * heads / volume:.3g}")
        backorder = float(f"{holding * rng.uniform(3, 9):.3g}") if rng.random() < late_share else None
        products.append(
            Product(
                f"Line {index + 1}",
                demand.round().astype(int).tolist(),
                times,
                holding,
                backorder,
                stock_limit=int(room * volume) or None,
                opening_stock=volume // 4,
            )
        )
    work = sum(np.mean(p.demand) * sum(p.unit_times.values()) for p in products)
    lengths = [(1, 3, 6), (1, 3, 6), (3,), (2, 4), (1, 6), (3, 6)][rng.integers(6)]
    training = {stage.name: 200 * int(rng.integers(1, 6)) for stage in stages}
    return ContractsProblem(
        periods=range(1, periods + 1),
        products=products,
        stages=stages,
        contracts=[
            Contract(
                f"{length} months", stage.name, length, round(2300 + 1000 / length), training[stage.name]
            )
            for stage in stages
            for length in lengths
        ],
        working_time=working_time,
        regular_workers=round(rng.uniform(0.45, 1.0) * work / working_time),
    )


def staffed_case(seed: int) -> ContractsProblem:
    """A varied plant with every term of aggregate planning too."""
    plant = varied_case(seed)
    rng = np.random.default_rng([17, seed])
    time = plant.working_time or 1
    products = []
    for product in plant.products:
        labour = 2400 * sum(product.unit_times.values()) / time
        dearer = round(labour * rng.uniform(2.2, 2.8), 2) if rng.random() < 0.5 else None
        products.append(
            replace(
                product,
                unit_cost=round(labour, 2),
                subcontract_cost=dearer,
                closing_stock=product.opening_stock,
            )
        )
    return replace(
        plant,
        products=products,
        contracts=plant.contracts if rng.random() < 0.7 else [],
        regular_wage=2200,
        hiring_cost=float(rng.choice([1500, 4000])),
        layoff_cost=float(rng.choice([2000, 6000])),
        overtime_limit=time * float(rng.choice([0, 0.06, 0.15])),
        overtime_cost=round(1.5 * 2200 / time, 2),
    )


def write_workbook(problem: ContractsProblem, path: Path) -> Path:
    products = problem.products
    stages = [stage.name for stage in problem.stages]
    settings = {
        "Model": "contracts",
        "Regular workers": problem.regular_workers,
        "Working time": problem.working_time,
        "Regular wage": problem.regular_wage or None,
        "Hiring cost": problem.hiring_cost,
        "Layoff cost": problem.layoff_cost,
        "Overtime limit": problem.overtime_limit or None,
        "Overtime cost": problem.overtime_cost if problem.overtime_limit else None,
    }
    # What is not used is left out, so that an earlier release can read the workbook.
    fields = {column: column.lower().replace(" ", "_") for column in _PRODUCT_COLUMNS}
    fields = {
        column: name for column, name in fields.items() if any(getattr(p, name) is not None for p in products)
    }
    return write_sheets(
        path,
        {
            "Settings": [["Setting", "Value"], *(row for row in settings.items() if row[1] is not None)],
            "Demand": [
                ["Period", *(p.name for p in products)],
                *zip(problem.periods, *(p.demand for p in products), strict=True),
            ],
            "Products": [
                ["Product", *fields],
                *([p.name, *(getattr(p, name) for name in fields.values())] for p in products),
            ],
            "Stages": [
                ["Stage", "Temporary time factor"],
                *([s.name, s.temporary_time_factor] for s in problem.stages),
            ],
            "Unit times": [
                ["Product", *stages],
                *([p.name, *map(p.unit_times.get, stages)] for p in products),
            ],
            "Contracts": [
                ["Contract", "Stage", "Length", "Wage", "Training cost"],
                *([c.name, c.stage, c.length, c.wage, c.training_cost] for c in problem.contracts),
            ],
        },
    )
