"""Candidates and seasonal contracts: the checks, the audit, and the literal model."""

import math
import random
from dataclasses import replace
from itertools import chain, combinations

import numpy as np
import pytest

from staffplan import Absence, Holiday
from staffplan.solver_core.models.annual_hours.audit import audit
from staffplan.solver_core.models.annual_hours.checks import find_faults
from staffplan.solver_core.models.annual_hours.hires import Hires, Intake, staffed
from tests.support.annual_hours import random_problem
from tests.support.calendars import dated_problem
from tests.support.hiring import SUMMER, candidate, peak
from tests.support.searching import search


@pytest.mark.parametrize(
    ("problem", "cost", "rows"),
    [
        (peak(SUMMER), 750, [["Summer", "A", 3, 3, 4, 750]]),
        (peak(replace(SUMMER, most=2)), 900, [["Summer", "A", 2, 3, 4, 500]]),
        (peak(replace(SUMMER, most=0)), 1200, []),
        (peak(replace(SUMMER, latest=3)), 1200, []),
        (peak(replace(SUMMER, earliest=4, wage=40)), 990, [["Summer", "A", 3, 4, 5, 390]]),
        (peak(workers=[candidate(700)]), 1100, [["New", "A", 1, 1, 6, 700]]),
        (peak(workers=[candidate(801)]), 1200, []),
        # Half a year's hours, at the whole cost.
        (peak(workers=[candidate(300, start=4)]), 1100, [["New", "A", 1, 4, 6, 300]]),
        (peak(workers=[candidate(0, annual_hours=900)]), 1200, []),
        (
            peak(SUMMER, workers=[candidate(450)]),
            700,
            [["New", "A", 1, 1, 6, 450], ["Summer", "A", 1, 3, 4, 250]],
        ),
    ],
)
def test_the_literal_model_hires_as_worked_out_by_hand(problem, cost, rows):
    found = search(problem, "literal")
    assert (found.plan.objective, found.plan.hiring.rows) == (cost, rows)
    assert (found.bound, found.plan.appraisal.cost_without) == pytest.approx((cost, 1200))


def test_hiring_can_be_the_only_way():
    plan = search(peak(SUMMER, temporary=None), "literal").plan
    assert (plan.objective, plan.appraisal.bound_without) == (750, math.inf)
    assert search(peak(replace(SUMMER, most=2), temporary=None), "literal").faults


@pytest.mark.parametrize(("leave", "cost"), [((), 400), ([Absence("New", 1)], 1200)])
def test_leave_that_a_candidate_booked_counts_only_if_they_are_hired(leave, cost):
    problem = replace(
        peak(workers=[candidate(0)], holidays=[Holiday("W", "Break", 1, 1, 1)]),
        absences=leave,
        max_on_holiday={"A": 1},
    )
    work = replace(problem.tasks[0], demand=[0, 30, 90, 90, 30, 30])
    problem = replace(
        problem, tasks=[work], workers=[replace(problem.workers[0], annual_hours=150), candidate(0)]
    )
    assert search(problem, "literal").plan.objective == cost


@pytest.mark.parametrize(
    ("intakes", "rule"),
    [
        ([Intake(SUMMER, 2, 2), Intake(SUMMER, 3, 2)], "most at once"),
        ([Intake(SUMMER, 0, 1)], "contract window"),
        ([Intake(SUMMER, 5, 1)], "contract window"),
        ([Intake(SUMMER, 2, 1.5)], "whole people"),
        ([Intake(SUMMER, 2, 2)], "task hours"),
    ],
)
def test_the_audit_finds_each_wrong_hire(intakes, rule):
    contract = replace(SUMMER, most=3, earliest=2)
    plan = search(problem := peak(contract), "literal").plan
    hires = Hires(intakes=tuple(replace(own, contract=contract) for own in intakes))
    assert rule in {breach.rule for breach in audit(replace(plan, problem=staffed(problem, hires)))}


def test_the_audit_finds_work_that_is_not_paid_for_and_holds_a_hire_to_the_rules():
    plan = search(peak(workers=[candidate(700)]), "literal").plan
    unpaid = replace(plan, problem=replace(plan.problem, hires=Hires()))
    assert [breach.message for breach in audit(unpaid)] == ["New works, and is not hired."]
    idle = replace(plan, hours=plan.hours * np.array([[1], [0.5]]))
    assert "annual hours" in {breach.rule for breach in audit(idle)}


@pytest.mark.parametrize(
    ("terms", "field", "text"),
    [
        ({"length": 7}, "length", "do not fit the 6 weeks"),
        ({"length": 0}, "length", "at least one week"),
        ({"length": 1.5}, "length", "whole"),
        ({"earliest": 4, "latest": 4}, "length", "by which it is over"),
        ({"earliest": 4, "latest": 2}, "latest", "Swap"),
        ({"latest": 9}, "latest", "no week"),
        ({"weekly_hours": 0}, "weekly_hours", "above 0"),
        ({"wage": -1}, "wage", "not an amount"),
        ({"category": "B"}, "category", "no category"),
        ({"name": "New"}, "name", "also a candidate"),
    ],
)
def test_a_contract_that_makes_no_sense_is_refused(terms, field, text):
    (fault,) = find_faults(peak(replace(SUMMER, **terms), workers=[candidate(1)]))
    assert (fault.part, fault.index, fault.field) == (
        "seasonal_contracts",
        0,
        field,
    ) and text in fault.message


@pytest.mark.parametrize("seed", [1, *(pytest.param(own, marks=pytest.mark.slow) for own in (0, 2, 3, 6, 7))])
def test_the_literal_model_agrees_with_trying_every_set_of_candidates(seed):
    rng = random.Random(seed)
    problem = (dated_problem if seed % 2 else random_problem)(seed, "keep holidays" if seed == 0 else "none")
    staff, offered = problem.workers[:1], problem.workers[1:3]
    offered = [replace(own, hiring_cost=rng.uniform(15, 40) * own.annual_hours) for own in offered]
    problem = replace(problem, workers=[*offered, *staff, *problem.workers[3:]])
    names = [own.name for own in offered]
    costs = []
    for chosen in chain.from_iterable(combinations(names, size) for size in range(len(names) + 1)):
        plan = search(staffed(problem, Hires(frozenset(chosen))), "literal").plan
        costs += [plan.objective] if plan else []
    plan = search(problem, "literal").plan
    assert (plan and plan.objective) == (pytest.approx(min(costs), abs=0.6) if costs else None)
