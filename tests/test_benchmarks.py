"""The suites on tiny cases, so that they still run when their figures are next wanted."""

import sys
from dataclasses import replace
from functools import partial

import pytest

from benchmarks import (
    annual_hours_cases,
    contracts_cases,
    families,
    options,
    profiles_cases,
    release,
    replan,
    rivals,
    week_types_cases,
)
from benchmarks.__main__ import SUITES, main
from benchmarks.literal_models import literal_models
from benchmarks.measuring import Bench, Case, measure
from benchmarks.rival_solvers import RIVALS
from staffplan import Holiday, Rules, read_workbook
from staffplan.solver_core.engine.run import Options
from staffplan.solver_core.solving.driver import find_faults
from tests.support.searching import search

OFFICE = replace(
    annual_hours_cases.paper_case(3, 1, 1.05),
    holidays=[Holiday("All", "Summer", 6, 30, 35)],
    rules=Rules(overtime_share_1=0.03),
)
TINY = {
    "annual-hours": OFFICE,
    "week-types": replace(week_types_cases.paper_case(1), rolling_weeks=None, rolling_average=None),
    "contracts": contracts_cases.paper_case(0, 1, 1, 4),
    "profiles": profiles_cases.random_case(2, 3),
}
FIRM = Case("Firm", partial(profiles_cases.write_workbook, TINY["profiles"]))


def rows(capsys):
    lines = capsys.readouterr().out.strip().splitlines()
    headings, *others = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    return [dict(zip(headings, cells, strict=True)) for cells in others][1:]


@pytest.mark.parametrize("model", families.BY_MODEL)
def test_a_family_gives_workbooks_without_faults(model, tmp_path):
    (case,) = families.BY_MODEL[model].reported(1)
    assert list(find_faults(read_workbook(case.book(tmp_path / "book.xlsx")).problem, Options())) == []


def test_the_suites_save_their_tables(tmp_path):
    suites = ["release", "rivals", "papers", "replan", "options", "grid"]
    main([*suites, "--against", "staffplan", "--only", "no such case", "--save", str(tmp_path)])
    assert set(suites) <= SUITES.keys()
    assert all("|---|" in (tmp_path / f"{name}.md").read_text(encoding="utf-8") for name in suites)


@pytest.mark.slow
@pytest.mark.parametrize("rival", RIVALS)
@pytest.mark.parametrize("model", TINY)
def test_a_rival_reaches_the_same_objective(model, rival, tmp_path):
    if excuse := rivals.why_not(rival, problem := TINY[model]):
        pytest.skip(excuse)
    models = list(literal_models(problem))
    paths = [own.write(tmp_path / f"{index}.mps") for index, own in enumerate(models)]
    found = measure("benchmarks.rival_solvers", rival, 60, *paths).answer
    cost = sum(own.cost_of(values) for own, values in zip(models, found, strict=True))
    assert cost == pytest.approx(search(problem, gap=1e-3, seconds=2).plan.objective, rel=2e-3)


@pytest.mark.slow
def test_a_release_costs_the_same_as_itself_and_as_a_rival(tmp_path, capsys):
    bench = Bench(tmp_path, None, "")
    release.compare(bench, [FIRM], [sys.executable, "-m", "staffplan"])
    assert [row["Cost ratio"] for row in rows(capsys)] == ["1.000", "**1.000**", "1.000"]
    rivals.compare(bench, [FIRM])
    assert rows(capsys)[0]["Best rival ÷ Staffplan"] == "1.000"


@pytest.mark.slow
def test_a_replan_moves_fewer_cells_than_a_fresh_solve(tmp_path, capsys):
    replan.compare(Bench(tmp_path, None, ""), {"Office": (OFFICE, 0)})
    row, _ = rows(capsys)
    assert float(row["Replan moves"][:-1]) < float(row["Fresh moves"][:-1])


@pytest.mark.slow
def test_a_dated_workplace_is_planned(tmp_path, capsys):
    options.compare(Bench(tmp_path, None, "dated"), {"Office": OFFICE})
    assert float(rows(capsys)[0]["Swing, h"]) > 0
