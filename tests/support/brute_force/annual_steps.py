"""Tiny annual-hours problems with steps that divide few of their limits."""

import random
from dataclasses import replace

from tests.support.brute_force import annual_hours


def tiny_problem(seed):
    problem = annual_hours.tiny_problem(seed)
    rng = random.Random(-seed - 1)
    workers = [
        replace(
            w,
            annual_hours=w.annual_hours + rng.choice([0, 0.5, 1]),
            hours_step=rng.choice([None, None, 1, 3]),
        )
        for w in problem.workers
    ]
    return replace(problem, workers=workers, hours_step=2)


best_plan = annual_hours.best_plan


def grid_holds(plan):
    return not (plan.tasks.hours % 1).any()
