"""The fast method's way in: whom to hire, and then the rest of the plan."""

import math

from staffplan.solver_core.engine.run import SAME_COST, Run, Update
from staffplan.solver_core.faults import Infeasible

from ..explain import explain_demand
from ..finishing.staffing import Staffing
from ..formulation.solution import Solution
from ..formulation.year import Year
from ..hires import Appraisal, Hires
from ..parameters import DEFAULT, Parameters
from ..problem import AnnualHoursProblem
from ..search.auto import Stages, share_for_cost
from .choosing import HiresSearch, NoHiresWillDo
from .faults import as_offered, is_about_demand
from .market import Market
from .trial import Trial


def search(problem: AnnualHoursProblem, run: Run[Staffing], parameters: Parameters = DEFAULT) -> None:
    (_with_offers if problem.has_offers else _without_offers)(problem, run, parameters)


def _without_offers(problem: AnnualHoursProblem, run: Run[Staffing], parameters: Parameters) -> None:
    appraisal = Appraisal()

    def hear(update: Update[Solution]) -> None:
        found = None if update.solution is None else Staffing(update.solution, appraisal=appraisal)
        run.report(Update(update.stage, found, update.cost, update.bound))

    stages = Stages(Year.of(problem, parameters), Run(run.budget, run.gap, run.seed, hear))
    stages.find_the_cheapest()
    stages.refine()


def _with_offers(problem: AnnualHoursProblem, run: Run[Staffing], parameters: Parameters) -> None:
    def hear(update: Update[tuple[Hires, Solution]]) -> None:
        found = None
        if update.solution is not None:
            hires, solution = update.solution
            found = Staffing(solution, hires, appraisal_by(hiring.trials.get(Hires())))
        run.report(Update(update.stage, found, update.cost, update.bound))

    run.report(Update(stage="Choosing whom to hire"))
    market = Market.of(problem, parameters)
    hiring = HiresSearch(market, inner := Run(run.budget, run.gap, run.seed, hear))
    budget = run.budget.stage(share_for_cost(market.year))
    nobody = hiring.glance_at(Hires(), budget)
    if nobody.faults and not is_about_demand(nobody.faults):
        raise Infeasible(as_offered(nobody.faults, problem))
    try:
        hiring.run(budget)
    except NoHiresWillDo:
        raise Infeasible(explain_demand(market.year, None)) from None
    if hiring.best is None:
        return
    cost = _refine(hiring.best, hiring, inner)
    # Whole steps may cost the hires more than they saved.
    if hiring.best.hires and (nobody := hiring.trials[Hires()]).lawful.cost < cost - SAME_COST:
        _refine(nobody, hiring, inner)


def appraisal_by(nobody: Trial | None) -> Appraisal:
    if nobody is None:
        return Appraisal()
    cost = nobody.lawful.cost
    return Appraisal(cost_without=cost if cost < math.inf else None, bound_without=min(nobody.bound, cost))


def _refine(trial: Trial, hiring: HiresSearch, run: Run[tuple[Hires, Solution]]) -> float:
    """The later stages. Returns the least cost that they saw."""
    least = trial.lawful.cost

    def hear(update: Update[Solution]) -> None:
        nonlocal least
        least = min(least, cost := update.cost + trial.year.spent)
        found = None if update.solution is None else (trial.hires, update.solution)
        run.report(Update(update.stage, found, cost))

    if trial.year.employments:
        trial.resumed(Run(run.budget, hiring.gap_for(trial, trial.cost), run.seed, hear)).refine()
    else:
        hear(Update(solution=trial.lawful.solution, cost=least - trial.year.spent))
    return least
