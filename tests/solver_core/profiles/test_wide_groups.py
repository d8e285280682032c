"""The beam, and the bound from the best-paid processes, beside the exact model."""

import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.profiles_cases import even_case, random_case
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.run import Run
from staffplan.solver_core.models.profiles.bounds.counts import branch, relax
from staffplan.solver_core.models.profiles.bounds.top_down import TopDown
from staffplan.solver_core.models.profiles.groups.incumbents import GroupIncumbents
from staffplan.solver_core.models.profiles.groups.process_group import process_groups
from staffplan.solver_core.models.profiles.heuristics.beam import Beam
from staffplan.solver_core.models.profiles.parameters import DEFAULT


def beam(group, width, to_beat=math.inf, seed=0):
    return Beam(group, width, np.random.default_rng(seed), DEFAULT).staffing(to_beat, Budget.of())


@pytest.mark.parametrize("seed", range(12))
def test_the_beam_covers_any_work_and_backups(seed):
    rng = np.random.default_rng(seed)
    problem = random_case(1, int(rng.choice([1, 2, 9, 35])), seed)
    scale, most = rng.choice([0.01, 1, 20]), rng.choice([1, 3, 12])
    processes = [
        replace(p, workload=[scale * p.workload[0]], backup=int(rng.integers(most + 1)))
        for p in problem.processes
    ]
    problem = replace(problem, processes=processes, minimum_time=int(rng.choice([0, 0, 300, 1000])))
    (group,) = process_groups(problem)
    knows = beam(group, 5, seed=seed)
    assert group.is_covered(knows) and group.cost(knows) <= group.cost(group.specialists())


def test_the_beam_fits_a_wide_group_into_the_fewest_jobholders():
    (group,) = process_groups(even_case(25, 1))
    assert len(beam(group, 200)) == math.ceil(group.work.sum()) == 11
    assert beam(group, 20, to_beat=group.lower_bound) is None


@pytest.mark.parametrize("seed", [0, 2, 7, 9])
def test_the_partial_bounds_lie_between_the_head_counts_and_the_optimum(seed):
    problem = replace(random_case(1, 5, seed), minimum_time=500 * (seed % 2))
    exact, top_down, relaxed = (
        GroupIncumbents(problem, Run(Budget.of(), 0, 0, lambda update: None)) for _ in range(3)
    )
    branch(exact, 0, exact.budget)
    TopDown(top_down, 0, widest=5).run(top_down.budget)
    relax(relaxed, 0, relaxed.budget)
    assert not exact.is_open(0)
    assert exact.groups[0].lower_bound < top_down.bounds[0] <= exact.costs[0] + 1e-6
    assert exact.groups[0].lower_bound < relaxed.bounds[0] <= exact.costs[0]
