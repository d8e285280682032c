"""The first stage: the least cost, and its proof."""

from dataclasses import replace

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget, Patience, side_by_side
from staffplan.solver_core.engine.run import SAME_COST, Run
from staffplan.solver_core.faults import Infeasible

from ..explain import explain_demand
from ..year import Contract, Year
from .bound import bound_at_prices
from .counts import CountModel, Cut, counts_in
from .dealing import best_suited, round_counts
from .exact import is_small, is_tiny, solve_exactly
from .goal import Goal
from .hours import Priced, best_hours, patterns_of
from .incumbent import StagedIncumbent
from .moves import refit, wander
from .pricer import TeamPricer, cuts_at
from .prices import PriceSearch, Pricing
from .settle import settle_counts, settle_mix
from .teams import FEW_TEAMS, Team, form_teams

_SOME_TEAMS, _MANY_TEAMS, _MOST_TEAMS = 45, 120, 300
_MOST_SHAPES = 600
_CUTS_KEPT = 100
_WHOLE_PEOPLE_MATTER = 60
# A new solution gets a spell of moves of its own if it costs at most this multiple of the best.
_PROMISING = 1.004
_WORTH_ANOTHER_REFIT = 2e-4


class CostSearch:
    def __init__(self, best: StagedIncumbent, gap: float, seed: int) -> None:
        self._best, self._year, self._gap, self._seed = best, best.year, gap, seed
        self._teams = form_teams(self._year.contracts, FEW_TEAMS)
        self._uniform = all(team.uniform for team in self._teams)
        self.prices = np.zeros((self._year.work.categories, self._year.weeks))
        self._counts = [np.zeros(len(team.typical.options)) for team in self._teams]
        self._pricers: list[TeamPricer] = []
        self._cuts: list[Cut] = []
        self._exactly = False
        self._regrets: dict[int, dict[tuple[int, int], float]] = {}

    def run(self, share: float) -> None:
        """Use that share of the budget, or until it stops gaining. Without a plan, go on regardless."""
        best = self._best
        budget = best.cost_budget.stage(share)
        self._first_solution(best.cost_budget.endless())
        if budget.left and is_tiny(self._year):
            solve_exactly(best, budget.share(0.5), self._gap / 2)
        self._price(budget.share(0.8))
        if best.solution is not None and not best.has_plan:
            self._cover_at_any_cost(best.cost_budget.share(0.5))
        best.patience = Patience(6, ratio=1, cost_step=self._gap / 10)
        best.take_stock()
        side_by_side(budget.within(best.patience), self._keep_moving, self._keep_recounting)
        while not best.has_plan and (more := best.cost_budget.endless().share(at_most=8)).left:
            side_by_side(more, self._keep_moving, self._keep_recounting)

    def first_bound(self, budget: Budget) -> None:
        """A bound without a solution, for a caller that has one."""
        model = CountModel(self._year, self._teams, Goal())
        if (answer := model.solver.relaxation(budget)).values is not None and answer.objective > SAME_COST:
            self.prices = np.maximum(model.frame.prices(answer), 0)
            self._prove(len(self._teams))

    def _first_solution(self, budget: Budget) -> None:
        model = CountModel(self._year, self._teams, Goal())
        answer = model.solver.relaxation(budget)
        if answer.values is not None:
            self._counts, self.prices = model.counts(answer.values), np.maximum(model.frame.prices(answer), 0)
        self._settle(self._teams, self._counts, budget)
        if self._uniform and answer.values is not None:
            self._best.prove(answer.bound)
        if answer.objective <= SAME_COST and budget.left and len(model.options):
            # A plan may cost nothing, which needs no prices to prove it.
            rng = np.random.default_rng(self._seed)
            counts = model.improve(
                round_counts(self._teams, self._counts), rng, budget.share(0.1, 0.5), SAME_COST
            )
            self._settle(self._teams, counts, budget)

    def _cover_at_any_cost(self, budget: Budget) -> None:
        """Plan only for the tasks without temporary staff: they get covered, or a bound says no."""
        year = self._year
        shortage = StagedIncumbent(_shortage_only(year), Run(budget, 0.5, self._seed, lambda _: None))
        CostSearch(shortage, 0.5, self._seed).run(1)
        if (solution := shortage.solution) is None:
            return
        if shortage.bound > SAME_COST:
            raise Infeasible(explain_demand(year, solution))
        if found := best_hours(
            year, patterns_of(year, solution), solution.hours, Goal(), self._best.cost_budget
        ):
            self._best.offer(found.solution)

    def _price(self, budget: Budget) -> None:
        """Find prices for ever finer teams, each from the last, and prove a bound with them."""
        year, best = self._year, self._best
        if len(year.classes) > _MOST_TEAMS:
            # Each solution of so many takes seconds, and the first prices often prove enough.
            self._prove(len(self._teams))
        if not budget.left or self._price_the_few_teams(budget) <= SAME_COST or self._uniform:
            return
        classes, teams = len(year.classes), self._teams
        sizes = sorted({min(classes, _SOME_TEAMS), classes if classes <= _MOST_TEAMS else _MANY_TEAMS})
        if len({_shape(contract) for contract in year.classes}) <= _SOME_TEAMS or len(teams) >= sizes[-1]:
            self._prove(len(teams))
        for most in sizes:
            if budget.left and len(teams) < most:
                teams = form_teams(year.contracts, most)
                pricers = [TeamPricer(year, team, self.prices) for team in teams]
                search = PriceSearch(year, pricers, self._exactly, best.solution)
                if (
                    self._follow(search, teams, budget.share(0.7 if most == sizes[-1] else 0.35))
                    and not self._exactly
                ):
                    self._regrets = {
                        worker: pricer.regrets() for pricer in pricers for worker in pricer.team.members
                    }
                self._prove(len(teams))

    def _price_the_few_teams(self, budget: Budget) -> float:
        """Returns what the prices say that they cost."""
        year, best = self._year, self._best
        self._pricers = [TeamPricer(year, team, self.prices) for team in self._teams]
        quick = PriceSearch(year, self._pricers, False, best.solution)
        pricing = self._follow(quick, self._teams, budget.share(0.3))
        if pricing is None:
            return np.inf
        self._cuts, self._counts = pricing.cuts, pricing.counts
        if year.hard_block is None or not budget.left:
            return pricing.value
        exact = PriceSearch(year, self._pricers, True, best.solution)
        exact.reuse(quick)
        tighter = self._follow(exact, self._teams, budget.share(0.45 if self._uniform else 0.25))
        if tighter is None:
            return pricing.value
        self._exactly = tighter.value > pricing.value * (1 + self._gap / 2) + SAME_COST
        self._cuts += cuts_at(self._pricers, self.prices, budget, exactly=True)
        return max(pricing.value, tighter.value)

    def _follow(self, search: PriceSearch, teams: list[Team], budget: Budget) -> Pricing | None:
        """Run a search for prices, and solution the plans that it suggests."""
        year, best = self._year, self._best
        pricing = search.run(self.prices, budget, max(self._gap / 12, 2e-5), best.prove)
        if pricing is None:
            return None
        self.prices = pricing.prices
        if best.cost_budget.left:
            self._settle(teams, pricing.counts, best.cost_budget)
        if best.cost_budget.left and (
            found := settle_mix(year, teams, pricing.mix, self.prices, best.cost_budget)
        ):
            best.offer(found.solution)
        if best.cost_budget.left and best.solution is not None and len(year.classes) > _SOME_TEAMS:
            refit(best, best.cost_budget, self.prices)
        return pricing

    def _prove(self, fewest_teams: int) -> None:
        teams = form_teams(self._year.contracts, fewest_teams, apart=_shape)
        if len(teams) > _MOST_SHAPES:
            teams = form_teams(self._year.contracts, _MOST_SHAPES)
        self._best.prove(bound_at_prices(self._year, teams, self.prices, self._best.cost_budget))

    def _keep_moving(self, budget: Budget) -> None:
        rng = np.random.default_rng([self._seed, 0])
        best, prices = self._best, None
        while budget.left and best.solution is not None:
            before = best.score.cost
            prices = refit(best, budget, prices)
            if best.score.cost >= (1 - _WORTH_ANOTHER_REFIT) * before:
                wander(best, rng, budget)

    def _keep_recounting(self, budget: Budget) -> None:
        """Search whole counts of holidays, with Benders cuts from each solution's prices."""
        best, rng = self._best, np.random.default_rng([self._seed, 1])
        counts, seen = round_counts(self._teams, self._counts), set()
        proof_seconds, searching_since = 2.0, budget.left + 1
        while budget.left:
            model = CountModel(self._year, self._teams, Goal(), self._cuts[-_CUTS_KEPT:])
            if len(model.options):
                counts = model.improve(counts, rng, budget.share(at_most=0.6), best.bound + SAME_COST)
            repeated = (key := np.concatenate(counts).tobytes()) in seen
            if not repeated:
                seen.add(key)
                self._try_counts(counts, rng, budget)
            if best.solution is None or searching_since - budget.left > proof_seconds:
                self._raise_the_bound(proof_seconds, budget.share(at_most=proof_seconds))
                proof_seconds, searching_since = 2 * proof_seconds, budget.left
            elif repeated:
                wander(best, rng, budget, tries=100)
                counts = [counts_in(best.solution, team) for team in self._teams]

    def _try_counts(self, counts: list[Floats], rng: np.random.Generator, budget: Budget) -> None:
        if found := self._settle(self._teams, counts, budget):
            for prices in (found.prices, (found.prices + self.prices) / 2):
                self._cuts += cuts_at(self._pricers, prices, budget, self._exactly)
            if (
                found.solution.score(self._year).cost
                < _PROMISING * self._best.score.cost + 10 * self._year.dearest_hour
            ):
                wander(self._best, rng, budget, found.solution, tries=45)

    def _raise_the_bound(self, turn: float, budget: Budget) -> None:
        """Branch and bound sees that people are whole, which prices cannot: a gain for a small staff."""
        best = self._best
        if best.solution is None or (is_small(self._year) and (turn > 4 or not self._uniform)):
            solve_exactly(best, budget, self._gap / 2)
        elif self._uniform and len(self._year.contracts) <= _WHOLE_PEOPLE_MATTER:
            self._branch_on_counts([counts_in(best.solution, team) for team in self._teams], budget)

    def _branch_on_counts(self, start: list[Floats], budget: Budget) -> None:
        model = CountModel(self._year, self._teams, Goal(), self._cuts[-_CUTS_KEPT:])
        if not len(model.options):
            return

        def callback(bound: float) -> bool:
            self._best.prove(bound)
            return bool(budget.left)

        answer = model.solver.solve(
            budget, self._gap / 10, (model.options, np.concatenate(start)), callback=callback
        )
        if answer.values is not None:
            self._best.prove(answer.bound)
            self._settle(
                self._teams, round_counts(self._teams, model.counts(answer.values)), self._best.cost_budget
            )

    def _settle(self, teams: list[Team], counts: list[Floats], budget: Budget) -> Priced | None:
        wishes: dict[int, list[int | None]] = {}
        if self._regrets and teams is self._teams and len(self._year.contracts) <= _MOST_SHAPES:
            for team, count in zip(teams, counts, strict=True):
                wishes |= best_suited(team, count, self._regrets, budget)
        found = settle_counts(self._year, teams, counts, self.prices, Goal(), budget, wishes)
        if found:
            self._best.offer(found.solution)
        return found


def _shortage_only(year: Year) -> Year:
    """An hour left over in a task without temporary staff costs 1, and all else is free."""
    contracts = (
        replace(c, overtime=tuple(block._replace(cost=0.0) for block in c.overtime)) for c in year.contracts
    )
    work = replace(year.work, temporary_cost=np.isnan(year.work.temporary_cost).astype(float))
    return replace(year, contracts=tuple(contracts), work=work, spent=0.0)


def _shape(contract: Contract) -> object:
    return contract.lower, contract.upper, contract.leaves, contract.strong_weeks, contract.weak_weeks
