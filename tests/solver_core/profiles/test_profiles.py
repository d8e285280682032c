import csv
import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.profiles_cases import random_case
from staffplan import InputError, Jobholder, Options, Process, ProfilesProblem, read_workbook, solve
from staffplan.actions.creating import new_workbook
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.models.profiles.audit import audit
from staffplan.solver_core.models.profiles.column_generation.pricing import best_profiles
from staffplan.solver_core.models.profiles.column_generation.search import generate_columns
from staffplan.solver_core.models.profiles.groups.forecast import workload
from staffplan.solver_core.models.profiles.groups.process_group import process_groups
from staffplan.solver_core.models.profiles.heuristics.reshuffling import Reshuffling
from staffplan.solver_core.models.profiles.parameters import DEFAULT
from tests.support.profiles import anneal_briefly
from tests.support.searching import search
from tests.support.tools import shared


def example(name, folder):
    new_workbook(name, folder / "example.xlsx", filled=True)
    return read_workbook(folder / "example.xlsx").problem


def one_group(*processes, **rest):
    """Processes are (wage, hours, backup); a year has 100 hours."""
    rows = [Process(f"P{i}", "G", wage, [hours], backup) for i, (wage, hours, backup) in enumerate(processes)]
    return ProfilesProblem(processes=rows, annual_hours=100, **rest)


def random_problem(seed, width=3):
    rng = random.Random(seed)
    rows = [
        (rng.choice([10, 14, 20]), rng.choice([0, 5, 30, 45, 50, 80, 110]), rng.randint(0, 2))
        for _ in range(width)
    ]
    return one_group(*rows, minimum_time=rng.choice([0, 0, 20, 40, 60]))


def cheapest_by_trying_everything(problem):
    processes = [p for p in problem.processes if p.workload[0]]
    profiles = [
        own
        for size in range(1, len(processes) + 1)
        for own in itertools.combinations(processes, size)
        if size * problem.minimum_time <= 100
    ]
    return min(
        sum(max(p.wage for p in own) for own in staffing)
        for people in range(7)
        for staffing in itertools.combinations_with_replacement(profiles, people)
        if all(
            sum(100 / len(own) for own in staffing if p in own) >= p.workload[0] - 1e-9
            and sum(p in own for own in staffing) >= p.backup
            for p in processes
        )
    )


@pytest.mark.parametrize("seed", range(4))
def test_reshuffling_offers_only_staffings_that_cover_the_work_each_cheaper_than_the_last(seed):
    (group,) = process_groups(replace(random_case(1, 6, seed), minimum_time=400 * (seed % 2)))
    start, offered = group.specialists(), []
    reshuffling = Reshuffling(group, start, len(start) - 1, np.random.default_rng(seed), DEFAULT)
    reshuffling.run(20_000, group.cost(start), Budget.of(600), offered.append)
    costs = [group.cost(staffing) for staffing in (start, *offered)]
    assert offered and all(map(group.is_covered, offered))
    assert costs == sorted(set(costs), reverse=True)


def test_the_papers_illustration(tmp_path):
    problem = example("profiles", tmp_path)
    assert (
        round(sum(generate_columns(group, Budget.of(60)).bound for group in process_groups(problem)), 2)
        == 10_881.99
    )
    found = search(problem)
    assert found.plan.objective == pytest.approx(found.bound) == 12_320
    flexible = search(replace(problem, time_split="flexible")).plan
    assert (flexible.objective, len(flexible.names)) == (10_820, 9)


def test_the_printing_company(tmp_path):
    problem = example("profiles-printing", tmp_path)
    found = search(problem)
    assert found.plan.objective == pytest.approx(found.bound) == 1_731_793
    assert search(replace(problem, time_split="flexible")).plan.objective == 1_652_144
    assert workload(problem)[:3].round(2).tolist() == [2851.28, 0, 0]


@pytest.mark.parametrize("path", shared("data/printing_company.csv"))
def test_the_forecast_is_the_papers(tmp_path, path):
    problem, rows = example("profiles-printing", tmp_path), list(csv.DictReader(path.open()))
    for year in (2005, 2006):
        assert workload(problem, year) == pytest.approx([float(row[str(year)]) for row in rows], abs=0.01)


@pytest.mark.parametrize("seed", range(25))
def test_every_method_against_trying_everything(seed, monkeypatch):
    anneal_briefly(monkeypatch, 2000)
    problem = random_problem(seed)
    least = cheapest_by_trying_everything(problem)
    for method in ("auto", "literal"):
        found = search(problem, method)
        assert found.plan.objective == least == pytest.approx(found.bound)
    paper, flexible = search(problem, "column generation"), search(replace(problem, time_split="flexible"))
    assert paper.bound - 1e-6 <= least <= paper.plan.objective <= paper.plan.figures["UB1"]
    assert flexible.plan.objective == pytest.approx(flexible.bound) and flexible.bound <= least + 1e-6
    for plan in (found.plan, flexible.plan):
        needed = np.maximum(plan.workload, problem.minimum_time * plan.knows.sum(axis=0))
        assert plan.hours.sum(axis=0) == pytest.approx(needed)


@pytest.mark.parametrize("seed", range(15))
def test_pricing_against_trying_everything(seed):
    (group,), rng = process_groups(random_problem(seed, width=7)), np.random.default_rng(seed)
    time_prices, backup_prices = rng.random((2, group.width)) * [[30], [4]]

    def reduced_cost(own):
        return group.wages[own].max() - (time_prices[own] / len(own) + backup_prices[own]).sum()

    for size, (profile, cost) in enumerate(
        zip(*best_profiles(group, time_prices, backup_prices), strict=True), 1
    ):
        least = min(reduced_cost(list(own)) for own in itertools.combinations(range(group.width), size))
        assert profile.sum() == size and cost == pytest.approx(least) == reduced_cost(np.flatnonzero(profile))


def test_minimum_times_can_need_more_people_than_the_hours_do():
    problem = one_group(*[(10, 60, 1)] * 3, minimum_time=60, time_split="flexible")
    assert search(problem).plan.objective == 30


def test_literal_refuses_a_wide_group():
    with pytest.raises(InputError, match="Set Method to auto"):
        solve(one_group(*[(10, 5, 1)] * 16), Options(method="literal"))


def test_the_transition_hires_fewest_and_then_trains_least():
    staff = [
        Jobholder("Half A", 6, ["P0"], 50),
        Jobholder("Half B", 6, [], 50),
        Jobholder("Expert", 30, ["P0", "P1"]),
        Jobholder("Quarter", 3, ["P1"], 25),
    ]
    plan = search(one_group((10, 100, 1), (20, 200, 1), current_staff=staff)).plan
    actions = [(row[1], row[3]) for row in plan.tables()["Plan Transition"].rows]
    # One hire is needed whatever is done. Then only one half-timer need train, and the quarter is not needed.
    assert plan.transition.is_proven and [action for action, _ in actions].count("Hired") == 1
    assert sum(len(move.training) for move in plan.transition.moves) == 1
    assert sum(hours or 0 for _, hours in actions) == 300


@pytest.mark.parametrize("seed", range(10))
def test_the_transition_against_trying_everything(seed):
    rng = random.Random(seed)
    staff = [
        Jobholder(f"J{i}", 1, rng.sample(["P0", "P1", "P2"], rng.randint(0, 2)), rng.choice([40, 60, 100]))
        for i in range(5)
    ]
    plan = search(replace(random_problem(seed), current_staff=staff)).plan
    posts = [frozenset(f"P{i}" for i in np.flatnonzero(row)) for row in plan.knows]

    def effort(choice):
        hours = {
            own: sum(p.annual_hours for p, taken in zip(staff, choice, strict=True) if taken == own)
            for own in posts
        }
        hires = sum(max(0, posts.count(own) - given // 100) for own, given in hours.items())
        return hires, sum(len(own - set(p.qualified)) for p, own in zip(staff, choice, strict=True) if own)

    moves = plan.transition.moves
    found = sum(move.person is None for move in moves), sum(len(move.training) for move in moves)
    assert found == min(map(effort, itertools.product([None, *set(posts)], repeat=len(staff))))


@pytest.mark.parametrize(
    ("hours", "rule"),
    [
        ([[95, 10], [0, 50]], "annual hours"),
        ([[60, 5], [0, 55]], "minimum time"),
        ([[50, 10], [0, 50]], "workload"),
        ([[60, 0], [0, 60]], "backup"),
        ([[60, 10], [0, 50]], "equal split"),
    ],
)
def test_the_audit_catches_each_breach(hours, rule):
    plan = search(one_group((10, 60, 1), (10, 60, 2), minimum_time=10)).plan
    edited = replace(plan, names=["A", "B"], knows=np.array(hours) > 0, hours=np.array(hours, dtype=float))
    assert rule in {breach.rule for breach in audit(edited)}
