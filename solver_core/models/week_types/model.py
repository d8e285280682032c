"""The week-types model's entry in the register."""

from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.solving.model import Model, Reviser

from .audit import audit
from .checks import find_faults
from .explain import impossible_rotas
from .finishing import finish
from .problem import WeekTypesProblem
from .replanning import restoring
from .season import Season
from .shortage import SAME_SHORTAGE, SMALL_SHORTAGE

WEEK_TYPES = Model(
    name="week-types",
    problem_type=WeekTypesProblem,
    methods={"auto": f"{__package__}.search.auto:search", "literal": f"{__package__}.literal:search"},
    default_gap=0.01,
    same_cost=SAME_SHORTAGE,
    find_faults=find_faults,
    find_impossibilities=lambda problem: impossible_rotas(Season.of(problem), Budget.of(3)),
    finish=finish,
    audit=audit,
    reviser=Reviser(
        restore=restoring.restore,
        find_faults=restoring.find_faults,
        search=f"{__package__}.replanning.search:search",
        finish=restoring.finish,
        small=SMALL_SHORTAGE,
    ),
    finishing_time=lambda problem: 0.9 + 6e-5 * len(problem.workers) * len(problem.weeks),
)
