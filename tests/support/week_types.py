"""Week-types problems for tests."""

import random

from staffplan import Category, Holiday, StaffMember, Task, WeekType, WeekTypesProblem


def lone_worker(demand, types, **rest):
    """One worker and one task, in weeks numbered from 1. `types` maps a name to hours and weeks."""
    return WeekTypesProblem(
        weeks=list(range(1, len(demand) + 1)),
        workers=[StaffMember("W", "A")],
        categories=[Category("A", {"T": 1})],
        tasks=[Task("T", demand)],
        week_types=[WeekType("All", name, *terms) for name, terms in types.items()],
        **rest,
    )


def random_problem(seed):
    """Small, with each rule on about as often as off. Some cannot be met."""
    rng = random.Random(seed)
    weeks, size = rng.randint(5, 8), rng.randint(2, 3)
    types = [
        WeekType("All", "Short", 25, rng.randint(1, 2)),
        WeekType("All", "Normal", rng.choice([35, 37.5]), rng.randint(1, weeks - 4)),
        WeekType("All", "Long", 50, rng.randint(1, 2)),
        rng.choice(
            [WeekType("W0", "Long", 45, 1), WeekType("B", "Short", 20, 0), WeekType("W1", "Half", 17.5, 1)]
        ),
    ]
    holidays = [Holiday("All", "Break", 1, 1, rng.randint(1, weeks)), Holiday("W1", "Break", 2, 2, 4)]
    return WeekTypesProblem(
        weeks=list(range(1, weeks + 1)),
        workers=[StaffMember(f"W{i}", "AB"[i % 2]) for i in range(size)],
        categories=[Category("A", {"X": 1, "Y": 0.9}), Category("B", {"Y": 1, "X": rng.choice([0, 0.5])})],
        tasks=[
            Task(name, [rng.choice([0, 1, 1, 1, 1]) * size * rng.randint(8, 28) for _ in range(weeks)])
            for name in "XY"
        ],
        week_types=types,
        spikes=rng.sample(range(1, weeks + 1), rng.randint(1, 3)),
        holidays=holidays[: rng.randint(0, 2)],
        rolling_weeks=rng.choice([None, 2, 3]),
        rolling_average=rng.choice([33, 40, 44]),
        double_week_limit=rng.choice([None, 45, 60, 75]),
        worst_shortage_weight=rng.choice([0.99, 0.99, 0.5, 0, 1]),
    )
