"""The week-types model's entry in the register."""

from staffplan.solver_core.solving.model import Model, Reviser

from .audit import audit
from .checks import find_faults
from .explain import explaining_budget, impossible_agreements
from .finishing import finish
from .formulation.cover import SAME_SHORTAGE, SMALL_SHORTAGE
from .formulation.instance import Instance
from .problem import WeekTypesProblem
from .replanning import promises, restoring

WEEK_TYPES = Model(
    name="week-types",
    problem_type=WeekTypesProblem,
    methods={
        "auto": f"{__package__}.search.auto:search",
        "literal": f"{__package__}.literal.search:search",
    },
    default_gap=0.01,
    same_cost=SAME_SHORTAGE,
    find_faults=find_faults,
    find_impossibilities=lambda problem: impossible_agreements(Instance.of(problem), explaining_budget()),
    finish=finish,
    audit=audit,
    reviser=Reviser(
        restore=restoring.restore,
        find_faults=restoring.find_faults,
        search=f"{__package__}.replanning.search:search",
        finish=restoring.finish,
        keeper=promises.KEEPER,
        small=SMALL_SHORTAGE,
    ),
    finishing_time=lambda problem: 0.9 + 6e-5 * len(problem.workers) * len(problem.weeks),
)
