"""The annual-hours model's entry in the register."""

from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.faults import Fault
from staffplan.solver_core.solving.model import Model, Reviser

from .audit import audit
from .checks import find_faults
from .explain import impossible_employments, impossible_steps
from .finishing.staffing import finish
from .formulation.year import Year
from .hires import Hires, staffed
from .hiring.faults import as_offered
from .problem import AnnualHoursProblem
from .replanning import hired_remarks, past, promises, restoring


def _impossibilities(problem: AnnualHoursProblem) -> list[Fault]:
    """Of the staff alone. A candidate who fits no plan is not hired."""
    staff = staffed(problem, Hires()) if problem.has_offers else problem
    if not staff.workers:
        return []
    if not (faults := impossible_steps(staff)):
        year = Year.of(staff)
        faults = [
            *impossible_employments(year),
            *year.impossible_holidays(Budget.of(3), "widen the holiday windows"),
        ]
    return as_offered(faults, problem)


ANNUAL_HOURS = Model(
    name="annual-hours",
    problem_type=AnnualHoursProblem,
    methods={
        "auto": f"{__package__}.hiring.search:search",
        "literal": f"{__package__}.literal.stages:search",
    },
    default_gap=0.01,
    find_faults=find_faults,
    find_impossibilities=_impossibilities,
    finish=finish,
    audit=audit,
    reviser=Reviser(
        restore=restoring.restore,
        find_faults=lambda replanning: [
            *past.find_faults(replanning),
            *hired_remarks.find_faults(replanning),
        ],
        search=f"{__package__}.hiring.replan:search",
        finish=restoring.finish,
        comfort=lambda problem: problem.allowed_for_smoothing,
        keeper=promises.KEEPER,
    ),
    finishing_time=lambda problem: 0.9 + 3.5e-5 * len(problem.workers) * len(problem.weeks),
)
