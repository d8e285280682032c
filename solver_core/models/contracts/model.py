"""The contracts model's entry in the register."""

from staffplan.solver_core.solving.model import Model, Reviser

from . import restoring
from .audit import audit
from .checks import find_faults
from .explain import impossible_lines
from .plan import finish
from .plant import Plant
from .problem import ContractsProblem

CONTRACTS = Model(
    name="contracts",
    problem_type=ContractsProblem,
    methods={
        "auto": f"{__package__}.search.auto:search",
        "literal": f"{__package__}.literal:search",
        "annealing": f"{__package__}.annealing.moves:search",
    },
    default_gap=1e-4,
    find_faults=find_faults,
    find_impossibilities=lambda problem: impossible_lines(Plant.of(problem)),
    finish=finish,
    audit=audit,
    reviser=Reviser(
        restore=restoring.restore,
        find_faults=restoring.find_faults,
        search=f"{__package__}.replanning:search",
        finish=restoring.finish,
    ),
    finishing_time=lambda problem: (
        0.9 + 2.5e-4 * len(problem.periods) * len(problem.products) * len(problem.stages)
    ),
)
