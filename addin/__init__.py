"""Staffplan: workforce plans from Excel workbooks. The names in `__all__` are the public API."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .api import Workbook, read_workbook, solve, solve_workbook
    from .solver_core.annual_hours.problem import AnnualHoursProblem, Availability, Rules, Worker
    from .solver_core.contracts.problem import (
        Annealing,
        Contract,
        ContractsProblem,
        PeriodTerms,
        Product,
        RunningContract,
        Stage,
    )
    from .solver_core.profiles.problem import Jobholder, Process, ProfilesProblem
    from .solver_core.result import Progress, Result
    from .solver_core.run import Options
    from .solver_core.week_types.problem import StaffMember, WeekType, WeekTypesProblem
    from .solver_core.weekly.problem import Category, Holiday, Task
    from .workbook_templates.problems import InputError, InputProblem

__all__ = [
    "Annealing",
    "AnnualHoursProblem",
    "Availability",
    "Category",
    "Contract",
    "ContractsProblem",
    "Holiday",
    "InputError",
    "InputProblem",
    "Jobholder",
    "Options",
    "PeriodTerms",
    "Process",
    "Product",
    "ProfilesProblem",
    "Progress",
    "Result",
    "Rules",
    "RunningContract",
    "StaffMember",
    "Stage",
    "Task",
    "WeekType",
    "WeekTypesProblem",
    "Workbook",
    "Worker",
    "read_workbook",
    "solve",
    "solve_workbook",
]

# Loaded on first use: every search process imports this package, and needs no workbook library.
_HOMES = (
    *(
        f"solver_core.{part}.problem"
        for part in ("weekly", "annual_hours", "week_types", "contracts", "profiles")
    ),
    "api",
)


def _load(name: str) -> object:
    if name in __all__:
        for home in _HOMES:
            if hasattr(module := import_module(f"{__name__}.{home}"), name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


if not TYPE_CHECKING:
    __getattr__ = _load


def __dir__() -> list[str]:
    return list(__all__)
