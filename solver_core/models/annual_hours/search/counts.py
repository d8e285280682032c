"""A search over whole counts of holiday starts, by Benders' decomposition.

The counts are searched on a small model without the rules. Those that look best are tried on the real staff,
and the prices of that trial become cuts, by which the small model learns what the rules cost.
"""

import math
from collections.abc import Sequence

import numpy as np

from staffplan.solver_core.basics import Floats, Mask
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.lanes import Shared
from staffplan.solver_core.engine.lattice import LatticeSearch
from staffplan.solver_core.engine.run import SAME_COST

from ..bounds.pricer import TeamPricer
from ..formulation.count_model import CountModel, Cut, counts_in
from ..formulation.employment import Employment, Starts
from ..formulation.goal import Goal
from ..formulation.pattern import Pattern
from ..formulation.solution import Solution
from ..formulation.staff_model import StaffModel
from ..formulation.teams import Team, main_holiday
from ..formulation.year import Year
from ..heuristics.disaggregation import disaggregate_holidays, round_counts
from ..heuristics.hours import best_hours
from ..heuristics.local_search import local_search
from ..heuristics.repair import repair_counts, workable_patterns
from .incumbent import StagedIncumbent


class CountSearch:
    """One lane's own. It begins at `counts`, with the `cuts` that were found along with `prices`."""

    def __init__(
        self,
        best: StagedIncumbent,
        teams: Sequence[Team],
        counts: Sequence[Floats],
        prices: Floats,
        cuts: Shared[tuple[Cut, ...]],
        rng: np.random.Generator,
    ) -> None:
        self._best = best
        self._year = year = best.year
        self._parameters = year.parameters
        self._teams = teams
        self._prices = prices
        self._rng = rng
        self._cuts = cuts
        self._known: set[Cut] = set()
        self._model = CountModel(year, teams, Goal(), ruled=False)
        self._lattice = LatticeSearch(self._model.solver, self._model.lattice, rng)
        self._counts = self._least_counts = np.concatenate(counts)
        self._moving = np.array(
            [
                index == main
                for team in teams
                for main in [main_holiday(team.typical, prices)]
                for index, _ in team.typical.options
            ],
            dtype=bool,
        )
        self._pricers: dict[int, dict[int, TeamPricer]] = {}
        self._staff: StaffModel | None = None
        self._starts: Sequence[Sequence[int | None]] = year.requests
        self._tried: set[bytes] = set()
        # The least that a trial has cost, and its holidays until they are made a solution.
        self._least = math.inf
        self._value = 0.0
        self._cuts_every_holiday = False
        self._waiting: list[Starts] | None = None
        self._is_small = year.has_few_people
        self._heed_the_rules(
            [not self._is_small or any(_fills_a_window(year, e) for e in t.employments) for t in teams]
        )

    @property
    def has_choices(self) -> bool:
        return any(len(leave.starts) > 1 for team in self._teams for leave in team.typical.leaves)

    @property
    def lost_to_patterns(self) -> float:
        """The share of the best cost that whole patterns add to the best trial's."""
        return 1 - self._least / max(self._best.score.cost, SAME_COST)

    def spell(self, budget: Budget) -> None:
        """Search until the walk has several times found nothing to try."""
        misses = 0
        while budget.left and misses < self._parameters.misses_a_spell:
            if self._step(budget):
                misses = 0
            else:
                misses += 1
                self._settle(self._best.cost_budget)
        self._settle(self._best.cost_budget)

    def _step(self, budget: Budget) -> bool:
        """Walk on, and try the counts found if they promise a gain. Returns whether they did."""
        parameters = self._parameters
        self._take_new_cuts()
        counts = self._lattice.improve(
            self._counts, budget, self._best.bound + SAME_COST, parameters.recount_patience, self._moving
        )
        if self._tried:
            counts = self._with_the_other_holidays_placed(counts, budget)
        to_beat = min(self._least, self._best.score.cost if self._best.has_plan else math.inf)
        if counts.tobytes() in self._tried or self._lattice.cost(counts, budget) > to_beat - SAME_COST:
            self._counts = self._lattice.shaken(self._best_counts(), parameters.moves_a_shake, self._moving)
            return False
        self._try(counts, self._best.cost_budget)
        return True

    def _settle(self, budget: Budget) -> None:
        """Make a solution of the best trial, if that is new."""
        year = self._year
        starts = self._waiting
        self._waiting = None
        if starts is None or self._staff is None or not self._least < self._best.score.cost and self._best.has_plan:
            return
        assigned, answer = self._staff.dive(starts, self._rng, budget)
        if answer.values is None:
            return
        hours = self._staff.hours(answer)
        patterns = workable_patterns(year, assigned, hours, Goal(), budget)
        if not (found := patterns and best_hours(year, patterns, hours, Goal(), budget)):
            return
        self._best.offer(found.solution)
        cost = found.solution.score(year).cost
        DEBUG and print(f"   settle {self._least:.0f} dive {answer.objective:.0f} real {cost:.0f}")
        if self._is_more(cost, answer.objective) and len(self._pricers) < len(self._teams):
            self._heed_the_rules([True] * len(self._teams))
            self._tried.clear()
            self._least = math.inf
        elif self._is_more(cost, self._least) and self._least < self._best.score.cost:
            local_search(self._best, self._rng, budget, len(year.employments), found.solution)
            DEBUG and print(f"   polished {self._best.score.cost:.0f}")

    def _best_counts(self) -> Floats:
        if self._waiting or (solution := self._best.solution) is None:
            return self._least_counts
        return np.concatenate([counts_in(solution, team) for team in self._teams])

    def branch(self, gap: float, budget: Budget) -> None:
        """Branch and bound on the counts. It proves a bound, so the teams must be uniform."""
        best = self._best
        model = CountModel(self._year, self._teams, Goal(), ruled=False, whole=self._moving)
        model.add_cuts(self._cuts.value)
        model.solver.drop_heuristics()
        assert best.solution is not None

        def callback(bound: float) -> bool:
            best.prove(bound)
            return bool(budget.left)

        start = np.concatenate([counts_in(best.solution, team) for team in self._teams])
        answer = model.solver.solve(budget, gap, (model.options, start), callback=callback)
        DEBUG and print(f"   branch {answer.objective:.0f}/{answer.bound:.0f}")
        if answer.values is not None:
            best.prove(answer.bound)
            counts = np.concatenate(round_counts(self._teams, model.counts(answer.values)))
            if counts.tobytes() not in self._tried and answer.objective < best.score.cost - SAME_COST:
                self._try(counts, best.cost_budget)
                self._settle(best.cost_budget)
            is_solved = answer.objective - answer.bound <= gap * answer.objective + SAME_COST
            if is_solved and not self._moving.all() and self._is_more(self._lattice.cost(counts, budget), answer.objective):
                self._moving[:] = True
                self.branch(gap, budget)

    def _with_the_other_holidays_placed(self, counts: Floats, budget: Budget) -> Floats:
        """Moving those that change nothing would only send the walk round a plateau."""
        model = self._model
        if self._moving.all():
            return counts
        cost = self._lattice.cost(counts, budget)
        lattice = model.lattice
        model.solver.set_bounds(
            model.options, *(np.where(self._moving, counts, side) for side in (lattice.least, lattice.most))
        )
        at_best = model.solver.relaxation(budget).objective
        if not self._is_more(cost, at_best):
            return counts
        patience = self._parameters.recount_patience
        counts = self._lattice.improve(counts, budget, at_best + SAME_COST, patience, ~self._moving)
        if self._is_more(self._lattice.cost(counts, budget), at_best):
            DEBUG and print("   all move")
            self._moving[:] = True
        return counts

    def _try(self, counts: Floats, budget: Budget) -> None:
        self._tried.add(counts.tobytes())
        self._counts = counts
        by_team = self._model.by_team(counts)
        prices = self._on_each_worker(by_team, budget) if self._is_small else self._on_teams(by_team, budget)
        if prices is None:
            return
        self._cut(prices, budget)
        is_exact = self._is_small and all(team.uniform for team in self._teams)
        if is_exact and not self._cuts_every_holiday and self._is_more(self._value, self._lattice.cost(counts, budget)):
            DEBUG and print("   every")
            self._cuts_every_holiday = True
            self._moving[:] = True
            self._cut(prices, budget)

    def _cut(self, prices: Floats, budget: Budget) -> None:
        cuts = []
        for index, pricers in self._pricers.items():
            team = self._teams[index]
            main = main_holiday(team.typical, prices)
            for holiday, leave in enumerate(team.typical.leaves):
                if holiday == main or (self._cuts_every_holiday and len(leave.starts) > 1):
                    if holiday not in pricers:
                        pricers[holiday] = TeamPricer(self._year, team, prices, holiday)
                    cuts += pricers[holiday].cuts_at(index, prices, budget)
        self._cuts.set((*self._cuts.value, *cuts))
        self._take_new_cuts()

    def _take_new_cuts(self) -> None:
        """The other lane's too."""
        if new := [cut for cut in self._cuts.value if cut not in self._known and cut.team in self._pricers]:
            self._known.update(new)
            self._model.add_cuts(new)
            self._lattice.forget_costs()

    def _on_each_worker(self, counts: Sequence[Floats], budget: Budget) -> Floats | None:
        """Whoever can keeps their holidays of the last trial."""
        dealt: dict[int, Starts | None] = {}
        for team, own in zip(self._teams, counts, strict=True):
            dealt |= disaggregate_holidays(team, own, self._starts)
        starts = [own for _, own in sorted(dealt.items()) if own is not None]
        if len(starts) < len(dealt):
            return None
        self._starts = starts
        if self._staff is None:
            ruled: Mask = np.zeros(len(starts), dtype=bool)
            ruled[[worker for index in self._pricers for worker in self._teams[index].members]] = True
            self._staff = StaffModel(self._year, ruled)
        answer = self._staff.solve(starts, budget)
        DEBUG and print(f"{self._lattice.cost(self._counts, budget):.0f}>{answer.objective:.0f}", end=" ")
        if answer.values is None:
            return self._on_teams(counts, budget)
        self._value = answer.objective
        if answer.objective < self._least:
            self._least = answer.objective
            self._waiting = starts
            self._least_counts = self._counts
        return self._staff.prices(answer)

    def _on_teams(self, counts: Sequence[Floats], budget: Budget) -> Floats | None:
        year = self._year
        found = repair_counts(year, self._teams, counts, self._prices, Goal(), budget)
        if found is None:
            return None
        self._best.offer(found.solution)
        if found.solution.score(year).cost < year.parameters.promising * self._best.score.cost:
            local_search(self._best, self._rng, budget, year.parameters.tries_if_promising, found.solution)
        return found.prices

    def _heed_the_rules(self, of_teams: Sequence[bool]) -> None:
        new = {index for index, is_ruled in enumerate(of_teams) if is_ruled} - self._pricers.keys()
        self._pricers |= {index: {} for index in sorted(new)}
        self._staff = None

    def _is_more(self, cost: float, than: float) -> bool:
        return cost > than * (1 + self._parameters.worth_mending) + SAME_COST


def _fills_a_window(year: Year, employment: Employment) -> bool:
    """If not, the rules seldom cost anything, and the models are much smaller without them."""
    starts = tuple(leave.starts[0] for leave in employment.leaves)
    upper = np.array(employment.upper)
    return bool((year.all_windows @ upper > Pattern.around(year, employment, starts, upper).limits).any())
DEBUG=0
