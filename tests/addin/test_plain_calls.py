"""`solve` and `replan` start without Typer where they can, and must mean the same."""

import inspect
import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from staffplan.cli import commands, planning
from tests.support.books import save, small_book


@pytest.mark.parametrize(
    "line",
    [
        "solve book.xlsx",
        "solve --json -o out.xlsx book.xlsx --time-limit=2.5 --set Seed=1 --set Smoothing=none",
        "replan book.xlsx --from 2027-03-01 --output out.xlsx --time-limit 3 --time-limit 4",
    ],
)
def test_a_plain_call_is_read_as_typer_reads_it(line, monkeypatch):
    def named(*arguments, **keywords):
        given = inspect.signature(planning.plan).bind(*arguments, **keywords)
        given.apply_defaults()
        return given.arguments | {"changes": given.arguments["changes"] or []}

    calls = []
    monkeypatch.setattr(commands, "plan", lambda *arguments: calls.append(named(*arguments)))
    CliRunner().invoke(commands.app, line.split())
    assert calls == [named(**planning.plain_call(line.split()).keywords)]


@pytest.mark.parametrize(
    "line",
    [
        "",
        "check book.xlsx",
        "solve",
        "solve book.xlsx --help",
        "solve book.xlsx --time 3",
        "solve book.xlsx --time-limit soon",
        "solve book.xlsx --set Seed",
        "solve book.xlsx --from 3",
        "solve *.xlsx",
        "replan book.xlsx",
    ],
)
def test_all_else_is_left_to_typer(line):
    assert planning.plain_call(line.split()) is None


def test_a_solve_imports_only_what_it_needs(tmp_path):
    program = (
        "import atexit, json, sys; atexit.register(lambda: print(json.dumps(list(sys.modules))));"
        "from staffplan.cli import main; main()"
    )
    book = save(small_book(), tmp_path / "book.xlsx")
    done = subprocess.run([sys.executable, "-c", program, "solve", book], capture_output=True, check=True)
    loaded = set(json.loads(done.stdout.splitlines()[-1]))
    others = (
        f"staffplan.solver_core.models.{name}.model" for name in ("week_types", "contracts", "profiles")
    )
    assert "staffplan.solver_core.models.annual_hours.model" in loaded
    assert loaded.isdisjoint(["typer", "pandas", "pulp", "holidays", "openpyxl", *others])
