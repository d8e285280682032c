"""Each model's family of ordinary inputs, by seed. Tune on seeds below 100, and report on the others."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from . import annual_hours_cases, contracts_cases, profiles_cases, week_types_cases
from .measuring import Case

FIRST_REPORTED_SEED = 100


class Family(NamedTuple):
    name: str
    problem: Callable[[int], Any]
    write: Callable[[Any, Path], Path]
    # The problem's part whose length is its size.
    counted: str

    def case(self, seed: int) -> Case:
        problem = self.problem(seed)
        size = f"{len(getattr(problem, self.counted))} {self.counted}"
        return Case(f"{self.name} {seed}, {size}", partial(self.write, problem))

    def reported(self, count: int) -> list[Case]:
        return [self.case(FIRST_REPORTED_SEED + index) for index in range(count)]


WORKPLACES = Family(
    "Workplace", annual_hours_cases.workplace_case, annual_hours_cases.write_workbook, "workers"
)
DEPOTS = Family("Depot", week_types_cases.ordinary_case, week_types_cases.write_workbook, "workers")
PLANTS = Family("Plant", contracts_cases.ordinary_case, contracts_cases.write_workbook, "products")
FIRMS = Family("Firm", profiles_cases.ordinary_case, profiles_cases.write_workbook, "processes")
BY_MODEL = {"annual-hours": WORKPLACES, "week-types": DEPOTS, "contracts": PLANTS, "profiles": FIRMS}

STAFFED_PLANTS = Family(
    "Staffed plant", contracts_cases.staffed_case, contracts_cases.write_workbook, "products"
)
EVEN_GROUPS = Family(
    "Even group", partial(profiles_cases.even_case, 25), profiles_cases.write_workbook, "processes"
)
UNEVEN_GROUPS = Family(
    "Uneven group", partial(profiles_cases.random_case, 1, 25), profiles_cases.write_workbook, "processes"
)
