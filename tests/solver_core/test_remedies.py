"""Doing what an explanation suggests makes the problem solvable."""

import re
from dataclasses import replace

import pytest

from tests.support import annual_hours, contracts, week_types
from tests.support.searching import search


def figure(pattern, fault):
    return (found := re.search(pattern + r" ([\d,.]*\d)", fault.message)) and float(found[1].replace(",", ""))


def changed(problem, part, index, **changes):
    items = list(getattr(problem, part))
    items[index] = replace(items[index], **changes)
    return replace(problem, **{part: items})


def hard_annual_hours(seed):
    problem = annual_hours.random_problem(seed)
    scale = (0.5, 1.35)[seed % 2]
    return replace(
        problem, workers=[replace(w, annual_hours=scale * w.annual_hours) for w in problem.workers]
    )


def mend_annual_hours(problem, fault):
    if fault.part == "tasks":
        return changed(problem, "tasks", fault.index, temporary_cost=50)
    if fault.part == "max_on_holiday":
        return replace(problem, max_on_holiday={fault.key: int(figure("Raise this to", fault))})
    if fault.part == "holidays":
        return replace(
            problem, max_on_holiday={fault.related[0].key: int(figure("raise the limit to", fault))}
        )
    if fault.message.endswith("Ease the rule."):
        return replace(problem, rules=replace(problem.rules, **{fault.related[0].field: None}))
    assert fault.related and fault.message.startswith("W")
    return changed(problem, fault.part, fault.index, **{fault.field: figure("(?:hours|minimum) to", fault)})


def hard_week_types(seed):
    problem = week_types.random_problem(seed)
    return changed(problem, "week_types", 2, weeks=4)


def mend_week_types(problem, fault):
    who = re.findall(r"W\d", fault.message)
    rows = {(row.who, row.name): row for row in problem.week_types}
    for name, weeks in re.findall(r"(\w+) to (\d+) week", fault.message):
        for worker in (worker for worker in problem.workers if worker.name in who):
            row = next(
                rows[key, name] for key in (worker.name, worker.category, "All") if (key, name) in rows
            )
            rows[worker.name, name] = replace(row, who=worker.name, weeks=int(weeks))
    return replace(problem, week_types=list(rows.values()))


def hard_contracts(seed):
    problem = contracts.random_problem(seed)
    products = [replace(p, demand=[3 * units for units in p.demand]) for p in problem.products]
    return replace(
        problem,
        contracts=[row for row in problem.contracts if row.stage == "B"],
        products=products,
        period_terms=(),
    )


def mend_contracts(problem, fault):
    if more := figure("It would do to add", fault):
        return replace(problem, regular_workers=problem.regular_workers + int(more))
    demand, less = list(problem.products[fault.index].demand), int(figure("Lower its demand by", fault))
    for period in range(fault.key, -1, -1):
        demand[period], less = max(0, demand[period] - less), max(0, less - demand[period])
    return changed(problem, "products", fault.index, demand=demand)


@pytest.mark.parametrize(
    ("make", "mend"),
    [
        (hard_annual_hours, mend_annual_hours),
        (hard_week_types, mend_week_types),
        (hard_contracts, mend_contracts),
    ],
)
@pytest.mark.slow
def test_each_remedy_cures_its_own_fault_and_together_they_give_a_plan(make, mend):
    mended = 0
    for problem in map(make, range(7)):
        seen = set()
        while faults := search(problem, gap=0.9, seconds=5).faults:
            place = (
                faults[0].part,
                faults[0].index,
                faults[0].field,
                faults[0].key,
                faults[0].message.split()[0],
            )
            assert place not in seen, faults[0].message
            seen.add(place)
            problem = mend(problem, faults[0])
        mended += bool(seen)
    assert mended >= 4
