"""Tiny profiles problems, and every small staff for them."""

import random
from itertools import combinations_with_replacement, product

import numpy as np

from staffplan import Process, ProfilesProblem
from staffplan.solver_core.models.profiles.audit import audit
from staffplan.solver_core.models.profiles.plan import ProfilesPlan

_YEAR = 6
_MOST_PEOPLE = 4


def tiny_problem(seed):
    rng = random.Random(seed)
    processes = [
        Process(
            f"P{index}",
            rng.choice("GGGGH"),
            rng.choice([0, 10, 10, 14, 14, 20, 20]),
            [rng.choice([0, 1, 2, 2, 3, 3, 4, 6, 8])],
            rng.choice([0, 1, 1, 2, 2, 3]),
        )
        for index in range(3)
    ]
    return ProfilesProblem(
        processes=processes,
        annual_hours=_YEAR,
        time_split=rng.choice(["equal", "flexible"]),
        minimum_time=rng.choice([0, 1, 2, 2, 3, 4]),
    )


def best_plan(problem):
    """Profiles across groups are tried too."""
    profiles = [own for own in product([False, True], repeat=len(problem.processes)) if any(own)]
    wage = {own: _plan(problem, [own], [own]).objective for own in profiles}
    splits = {
        own: [hours for hours in _full_years(own) if _suits_one(_plan(problem, [own], [hours]))]
        for own in profiles
    }
    teams = [
        team for size in range(_MOST_PEOPLE + 1) for team in combinations_with_replacement(profiles, size)
    ]
    for team in sorted(teams, key=lambda team: sum(map(wage.get, team))):
        # A team that fails with a whole year for each process fails with any split.
        tireless = _plan(problem, team, _YEAR * np.array(team))
        if all(breach.rule == "annual hours" for breach in audit(tireless)):
            for hours in _by_total([splits[own] for own in team], len(problem.processes)):
                if not audit(plan := _plan(problem, team, hours)):
                    return plan
    return None


def _plan(problem, knows, hours):
    shape = (len(knows), len(problem.processes))
    names = [f"J{index}" for index in range(len(knows))]
    return ProfilesPlan(
        problem, names, np.array(knows, bool).reshape(shape), np.array(hours, float).reshape(shape)
    )


def _full_years(profile):
    """The audit lets a process have more hours than it needs, so no one need be idle."""
    splits = product(*(range(_YEAR + 1 if known else 1) for known in profile))
    return [hours for hours in splits if sum(hours) == _YEAR]


def _suits_one(plan):
    return all(breach.rule not in ("annual hours", "minimum time") for breach in audit(plan))


def _by_total(splits_of_each, width):
    """One choice of splits for each total that the processes can get."""
    choices = {(0,) * width: ()}
    for splits in splits_of_each:
        choices = {
            tuple(map(sum, zip(total, hours, strict=True))): (*chosen, hours)
            for total, chosen in choices.items()
            for hours in splits
        }
    return choices.values()


def grid_holds(plan):
    return len(plan.names) <= _MOST_PEOPLE
