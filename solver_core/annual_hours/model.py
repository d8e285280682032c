"""The annual-hours model's entry in the register."""

from ..model import Model
from .audit import audit
from .checks import find_faults
from .explain import impossible_contracts
from .problem import AnnualHoursProblem
from .rounding import finish
from .year import Year

ANNUAL_HOURS = Model(
    name="annual-hours",
    problem_type=AnnualHoursProblem,
    methods={"auto": f"{__package__}.search.auto:search", "literal": f"{__package__}.literal.stages:search"},
    default_gap=0.01,
    find_faults=find_faults,
    find_impossibilities=lambda problem: impossible_contracts(Year.of(problem)),
    finish=finish,
    audit=audit,
    finishing_time=lambda problem: 0.9 + 3.5e-5 * len(problem.workers) * len(problem.weeks),
)
