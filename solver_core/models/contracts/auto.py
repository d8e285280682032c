"""The fast method. docs/contracts.md describes it."""

import math

from staffplan.solver_core.engine.budget import Patience
from staffplan.solver_core.engine.incumbent import Incumbent
from staffplan.solver_core.engine.run import Run

from .bounds.branching import Branching
from .bounds.lagrangian import Pricing
from .heuristics.reopening import Reopening
from .heuristics.rounding import round_the_relaxation
from .lines.plant import Plant, Solution
from .parameters import DEFAULT, Parameters
from .paths.decomposition import Decomposition
from .problem import ContractsProblem


def search(problem: ContractsProblem, run: Run[Solution], parameters: Parameters = DEFAULT) -> None:
    improve(Plant.of(problem), Incumbent(run), parameters)


def improve(plant: Plant, best: Incumbent[Solution], parameters: Parameters) -> None:
    """From the incumbent's solution, if it has one."""
    best.begin("Finding the cheapest plan")
    budget = best.budget
    work = budget.left
    cells = plant.periods * sum(len(line.stages) for line in plant.lines)
    is_small = cells <= parameters.most_cells_probed
    crew = sum(line.workers_needed.sum() for line in plant.lines) / max(cells, 1)
    has_large_crews = crew > parameters.large_crew
    branching = Branching(plant, best, parameters)

    pricing = Pricing(plant, parameters)
    at_most = parameters.pricing_work_a_cell * cells if is_small else math.inf
    pricing.improve(budget.share(parameters.pricing_share, at_most))
    reopening = Reopening(plant, best, pricing, parameters)
    reopening.start(budget.share(parameters.start_share))
    bound = pricing.bound(parameters.bound_share * work)
    best.prove(bound.total)
    if has_large_crews:
        share = parameters.rounding_share * min(1, crew / parameters.huge_crew)
        round_the_relaxation(plant, best, budget.share(share), parameters.rounding_gap)
    if best.solution is None:
        branching.until_there_is_a_plan()
    if is_small:
        branching.probe(parameters.probe_share)

    short = parameters.patience_before_branching * work
    if plant.has_a_small_staff and len(plant.lines) <= parameters.few_lines and not has_large_crews:
        if budget.left and not plant.problem.aggregate_terms:
            decomposition = Decomposition(plant, best, parameters.paths)
            decomposition.improve(budget.share(parameters.paths_share), Patience(short))
            bound = pricing.bound(0, decomposition.prices)
            reopening.improve(budget, Patience(parameters.patience_after_paths * work))
        else:
            reopening.improve(budget, Patience(short))
        branching.on_each_line(budget, bound)
        branching.on_the_staircase(budget, Patience(short))
    else:
        reopening.improve(budget, Patience(short if is_small else parameters.patience * work))
        if is_small or not has_large_crews:
            branching.plain(budget, Patience(parameters.patience * work))
