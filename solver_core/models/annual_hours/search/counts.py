"""A search over whole counts of holiday starts, with Benders cuts from each solution's prices."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.run import SAME_COST

from ..bounds.pricer import TeamPricer, cuts_at
from ..formulation.count_model import CountModel, Cut, counts_in
from ..formulation.goal import Goal
from ..formulation.solution import Solution
from ..formulation.teams import Team
from ..heuristics.disaggregation import round_counts
from ..heuristics.hours import Priced
from ..heuristics.local_search import local_search
from .incumbent import StagedIncumbent


@dataclass(kw_only=True)
class CountSearch:
    """One lane's own. `repair` turns counts into a solution, and offers it to `best`."""

    best: StagedIncumbent
    teams: list[Team]
    counts: list[Floats]
    cuts: list[Cut]
    pricers: list[TeamPricer]
    prices: Floats
    exactly: bool
    repair: Callable[[list[Floats], Budget], Priced | None]
    rng: np.random.Generator
    _seen: set[bytes] = field(default_factory=set)

    def start_from(self, solution: Solution) -> None:
        self.counts = [counts_in(solution, team) for team in self.teams]

    def step(self, budget: Budget) -> bool:
        """Improve the counts, and try them out. Returns whether they were new."""
        model = self._model()
        if len(model.options):
            turn = budget.share(at_most=self.best.year.parameters.recount_seconds)
            self.counts = model.improve(self.counts, self.rng, turn, self.best.bound + SAME_COST)
        if (key := np.concatenate(self.counts).tobytes()) in self._seen:
            return False
        self._seen.add(key)
        if found := self.repair(self.counts, budget):
            self._learn_from(found, budget)
        return True

    def branch(self, start: Solution, gap: float, budget: Budget) -> None:
        """Branch and bound on the counts. It proves a bound, so the teams must be uniform."""
        best = self.best
        model = self._model()
        if not len(model.options):
            return

        def callback(bound: float) -> bool:
            best.prove(bound)
            return bool(budget.left)

        counts = np.concatenate([counts_in(start, team) for team in self.teams])
        answer = model.solver.solve(budget, gap, (model.options, counts), callback=callback)
        if answer.values is not None:
            best.prove(answer.bound)
            self.repair(round_counts(self.teams, model.counts(answer.values)), best.cost_budget)

    def _model(self) -> CountModel:
        year = self.best.year
        return CountModel(year, self.teams, Goal(), self.cuts[-year.parameters.cuts_kept :])

    def _learn_from(self, found: Priced, budget: Budget) -> None:
        year = self.best.year
        for prices in (found.prices, (found.prices + self.prices) / 2):
            self.cuts += cuts_at(self.pricers, prices, budget, self.exactly)
        worth_polishing = year.parameters.promising * self.best.score.cost + 10 * year.dearest_hour
        if found.solution.score(year).cost < worth_polishing:
            local_search(self.best, self.rng, budget, year.parameters.tries_if_promising, found.solution)
