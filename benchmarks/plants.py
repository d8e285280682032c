"""The targets for `contracts`: any plant in 10 seconds, beside the other ways to solve it."""

import importlib.util
import math
from functools import partial
from pathlib import Path

from staffplan import read_workbook
from staffplan.actions.creating import new_workbook
from staffplan.solver_core.models.contracts.lines.plant import Plant
from staffplan.solver_core.models.contracts.literal.search import LiteralModel

from . import contracts_cases
from .contracts_rivals import RIVALS
from .measuring import Bench, Case, Measured, measure, print_heading, print_row
from .models import plant, reference

SECONDS = 10
_LIMIT = f"Time limit={SECONDS}"
_ORDINARY = [reference(f"plant-{name}") for name in (1, 4, 5, 7, 9, "furniture")]
# The method was tuned on seeds below 100.
_FAMILY = [
    Case(f"varied {seed}", partial(contracts_cases.write_workbook, contracts_cases.varied_case(seed)))
    for seed in range(100, 110)
]
_STAFFED = [
    Case(f"staffed {seed}", partial(contracts_cases.write_workbook, contracts_cases.staffed_case(seed)))
    for seed in range(100, 104)
]


def plants(bench: Bench) -> None:
    """Within four minutes: the named cases, a replan, and some of the family beside the sketch."""
    bench.tabulate(
        [
            Case("red-tomato", partial(_example, "contracts-red-tomato")),
            Case("PC assembly", partial(_example, "contracts"), ["Stop at gap=0.0001"]).given(_LIMIT),
            plant(0, 20, 5, 24),
            *(case.given(_LIMIT) for case in _ORDINARY),
        ]
    )
    _one_more_month(bench)
    _beside(bench, _FAMILY[:6], ["sketch"])


def plant_rivals(bench: Bench) -> None:
    """Beside every rival that is installed."""
    installed = [rival for rival, package in RIVALS.items() if importlib.util.find_spec(package)]
    _beside(bench, [*_ORDINARY, *_FAMILY, *_STAFFED], installed)


def write_the_literal_model(book: Path, path: Path) -> Path:
    model = LiteralModel(Plant.of(read_workbook(book).problem))
    model.problem.setObjective(model.cost())
    model.problem.writeMPS(str(path))
    return path


def _beside(bench: Bench, cases: list[Case], rivals: list[str]) -> None:
    print_heading("Case", "auto", "Its gap", "Total, s", *rivals, "Under the best of those")
    for case in bench.chosen(cases):
        ours = bench.solve(case.given(_LIMIT))
        model = write_the_literal_model(bench.plan, bench.folder / "literal.mps")
        costs = [measure("benchmarks.contracts_rivals", rival, model, SECONDS).answer for rival in rivals]
        cells = ours.cells()
        shown = [f"{cost:,.0f}" if math.isfinite(cost) else "no plan" for cost in costs]
        print_row(case.name, cells[0], cells[2], cells[5], *shown, _saving(ours, min(costs)))


def _saving(ours: Measured, cost: float) -> str:
    objective = ours.answer["objective"]
    return f"{1 - objective / cost:.1%}" if objective and math.isfinite(cost) else ""


def _one_more_month(bench: Bench) -> None:
    """The workbook holds a plan at 193,213, and one quiet month has been added to its demand."""
    for case in bench.chosen([reference("plant-furniture-one-more-month")]):
        book = Path(bench.workbooks or "", f"{case.book}.xlsx")
        found = measure("staffplan", "replan", book, "--from", "2027-02-01", "-o", bench.plan, "--json")
        print_row(f"{case.name}, replanned", *found.cells())


def _example(name: str, path: Path) -> Path:
    path.unlink(missing_ok=True)
    new_workbook(name, path, filled=True)
    return path
