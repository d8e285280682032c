"""The first stage: the least cost, and its proof."""

from dataclasses import replace
from functools import partial

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget, Patience, side_by_side
from staffplan.solver_core.engine.run import SAME_COST, Run
from staffplan.solver_core.faults import Infeasible

from ..bounds.column_generation import ColumnGeneration, Pricing
from ..bounds.exact import is_small, is_tiny, solve_exactly
from ..bounds.lagrangian import lagrangian_bound
from ..bounds.pricer import TeamPricer, cuts_at
from ..explain import explain_demand
from ..formulation.count_model import CountModel, Cut
from ..formulation.employment import Employment
from ..formulation.goal import Goal
from ..formulation.teams import Team, form_teams
from ..formulation.year import Year
from ..heuristics.disaggregation import round_counts
from ..heuristics.headroom import counts_with_headroom
from ..heuristics.hours import Priced, best_hours, patterns_of
from ..heuristics.local_search import local_search, reoptimise_hours
from ..heuristics.repair import repair_counts, repair_mix
from .counts import CountSearch
from .incumbent import StagedIncumbent


class LeastCostSearch:
    """Prices first, for the bound and for good holiday counts; then two lanes of local search."""

    def __init__(self, best: StagedIncumbent, seed: int) -> None:
        self._best = best
        self._year = best.year
        self._parameters = best.year.parameters
        self._gap = best.wanted_gap
        self._seed = seed
        classes = len(self._year.classes)
        teams = classes if classes <= self._parameters.most_unmerged else self._parameters.few_teams
        self._teams = form_teams(self._year, self._year.employments, teams)
        self._uniform = all(team.uniform for team in self._teams)
        self.prices = np.zeros((self._year.work.categories, self._year.weeks))
        # The best Lagrangian bound, with its prices.
        self.priced_bound = self.prices, 0.0
        self._counts = [np.zeros(len(team.typical.options)) for team in self._teams]
        self._pricers: list[TeamPricer] = []
        self._cuts: list[Cut] = []
        self._exactly = False

    def run(self, share: float) -> None:
        """Use that share of the budget, or until it stops gaining. Without a plan, go on regardless."""
        best = self._best
        budget = best.cost_budget.stage(share)
        estimate = self._first_solution(best.cost_budget.endless())
        if len(self._year.classes) > self._parameters.some_teams:
            self._close_in(estimate, budget)
        if budget.left and is_tiny(self._year):
            solve_exactly(best, budget.share(0.5), self._gap / 2)
        self._price(budget.share(self._parameters.pricing_share))
        if best.solution is not None and not best.has_plan:
            self._cover_at_any_cost(best.cost_budget.share(0.5))
        best.patience = Patience(self._parameters.patience, cost_step=self._gap / 10)
        best.take_stock()
        side_by_side(budget.within(best.patience), self._keep_moving, self._keep_recounting)
        while not best.has_plan and (more := best.cost_budget.endless().share(at_most=8)).left:
            side_by_side(more, self._keep_moving, self._keep_recounting)

    def first_bound(self, budget: Budget) -> None:
        """A bound without a solution, for a caller that has one."""
        model = CountModel(self._year, self._teams, Goal())
        if (answer := model.solver.relaxation(budget)).values is not None and answer.objective > SAME_COST:
            self.prices = np.maximum(model.cover_model.prices(answer), 0)
            self._prove(len(self._teams))

    def _first_solution(self, budget: Budget) -> float:
        """Returns what the teams would cost if people could be divided."""
        model = CountModel(self._year, self._teams, Goal())
        answer = model.solver.relaxation(budget)
        if answer.values is not None:
            self._counts = model.counts(answer.values)
            self.prices = np.maximum(model.cover_model.prices(answer), 0)
        roomy = None
        if len(model.options) and not is_tiny(self._year):
            roomy = counts_with_headroom(self._year, self._teams, answer.objective, budget)
        self._repair(self._teams, roomy or self._counts, budget)
        if self._uniform and answer.values is not None:
            self._prove_at(self.prices, answer.bound)
        if roomy and budget.left and len(self._year.employments) <= self._parameters.whole_people_matter:
            self._repair(self._teams, self._counts, budget)
        if answer.objective <= SAME_COST and budget.left and len(model.options):
            # A plan may cost nothing, which needs no prices to prove it.
            rng = np.random.default_rng(self._seed)
            counts = model.improve(
                round_counts(self._teams, self._counts),
                rng,
                budget.share(*self._parameters.free_recount),
                SAME_COST,
            )
            self._repair(self._teams, counts, budget)
        return answer.objective

    def _close_in(self, estimate: float, budget: Budget) -> None:
        """With many employments, better hours and the first prices often settle it without any pricing."""
        best = self._best
        near_enough = estimate / (1 - 0.9 * self._gap) + SAME_COST
        # Each solution of so many takes seconds, so the proof must not wait for them.
        is_proven = len(self._year.classes) > self._parameters.most_teams
        if is_proven and best.cost_budget.left:
            self._prove(len(self._teams))
        prices = None
        before = np.inf
        while budget.left and best.solution is not None and near_enough < best.score.cost < before:
            before = best.score.cost - (best.score.cost - near_enough) / 4
            prices = reoptimise_hours(best, budget, prices)
        if not is_proven and budget.left and best.score.cost <= near_enough:
            self._prove(len(self._teams))

    def _cover_at_any_cost(self, budget: Budget) -> None:
        """Plan only for the tasks without temporary staff: they get covered, or a bound says no."""
        year = self._year
        shortage = StagedIncumbent(
            _shortage_only(year), Run(budget, 0.5, self._seed, lambda _: None), relaxed=True
        )
        LeastCostSearch(shortage, self._seed).run(1)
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
        year = self._year
        best = self._best
        if not budget.left or self._price_the_few_teams(budget) <= SAME_COST or self._uniform:
            return
        classes = len(year.classes)
        teams = self._teams
        sizes = sorted(
            {
                min(classes, self._parameters.some_teams),
                classes if classes <= self._parameters.most_teams else self._parameters.many_teams,
            }
        )
        if (
            len({self._shape(employment) for employment in year.classes}) <= self._parameters.some_teams
            or len(teams) >= sizes[-1]
        ):
            self._prove(len(teams))
        for most in sizes:
            if budget.left and len(teams) < most:
                teams = form_teams(year, year.employments, most)
                pricers = [TeamPricer(year, team, self.prices) for team in teams]
                search = ColumnGeneration(year, pricers, self._exactly, best.solution)
                share = self._parameters.finer_pricing_shares[most == sizes[-1]]
                self._follow(search, teams, budget.share(share))
                self._prove(len(teams))

    def _price_the_few_teams(self, budget: Budget) -> float:
        """Returns what the prices say that they cost."""
        year = self._year
        best = self._best
        self._pricers = [TeamPricer(year, team, self.prices) for team in self._teams]
        quick = ColumnGeneration(year, self._pricers, False, best.solution)
        pricing = self._follow(quick, self._teams, budget.share(self._parameters.quick_pricing_share))
        if pricing is None:
            return np.inf
        self._cuts = pricing.cuts
        self._counts = pricing.counts
        if not len(self._pricers[0].group.switches) or not budget.left:
            return pricing.value
        exact = ColumnGeneration(year, self._pricers, True, best.solution)
        exact.reuse(quick)
        tighter = self._follow(
            exact, self._teams, budget.share(self._parameters.exact_pricing_shares[not self._uniform])
        )
        if tighter is None:
            return pricing.value
        self._exactly = tighter.value > pricing.value * (1 + self._gap / 2) + SAME_COST
        self._cuts += cuts_at(self._pricers, self.prices, budget, exactly=True)
        return max(pricing.value, tighter.value)

    def _follow(self, search: ColumnGeneration, teams: list[Team], budget: Budget) -> Pricing | None:
        """Run a search for prices, and repair the solutions that it suggests."""
        year = self._year
        best = self._best
        pricing = search.run(self.prices, budget, max(self._gap / 12, 2e-5), self._prove_at)
        if pricing is None:
            return None
        self.prices = pricing.prices
        if best.cost_budget.left:
            self._repair(teams, pricing.counts, best.cost_budget)
        if best.cost_budget.left and (
            found := repair_mix(year, teams, pricing.mix, self.prices, best.cost_budget)
        ):
            best.offer(found.solution)
        if (
            best.cost_budget.left
            and best.solution is not None
            and len(year.classes) > self._parameters.some_teams
        ):
            reoptimise_hours(best, best.cost_budget, self.prices)
        return pricing

    def _prove(self, fewest_teams: int) -> None:
        teams = form_teams(self._year, self._year.employments, fewest_teams, apart=self._shape)
        if len(teams) > self._parameters.most_teams_in_a_bound:
            teams = form_teams(self._year, self._year.employments, self._parameters.most_teams_in_a_bound)
        self._prove_at(self.prices, lagrangian_bound(self._year, teams, self.prices, self._best.cost_budget))

    def _prove_at(self, prices: Floats, bound: float) -> None:
        if bound > self.priced_bound[1]:
            self.priced_bound = prices, bound
        self._best.prove(bound)

    def _shape(self, employment: Employment) -> object:
        """A team whose members differ only in what is not in this is priced without loss."""
        allowances = tuple(rule.shape(employment) for rule in self._year.rules)
        return employment.lower, employment.upper, employment.leaves, employment.step, allowances

    def _keep_moving(self, budget: Budget) -> None:
        """The first lane: better hours and holidays for the best solution, and new counts near its own."""
        rng = np.random.default_rng([self._seed, 0])
        best = self._best
        parameters = self._parameters
        recount = None
        if len(self._year.employments) <= parameters.most_recounted_twice:
            # Pricers keep their solver's state, so each lane has its own.
            pricers = [TeamPricer(self._year, team, self.prices) for team in self._teams]
            recount = self._recount(pricers, rng)
        prices = None
        while budget.left and best.solution is not None:
            before = best.score.cost
            prices = reoptimise_hours(best, budget, prices)
            if best.score.cost < (1 - parameters.worth_reoptimising) * before:
                continue
            local_search(best, rng, budget, parameters.tries_if_repeated if recount else parameters.tries)
            if recount and budget.left:
                recount.start_from(best.solution)
                recount.step(budget)

    def _keep_recounting(self, budget: Budget) -> None:
        """The second lane: new counts, in turns with branch and bound."""
        best = self._best
        rng = np.random.default_rng([self._seed, 1])
        recount = self._recount(self._pricers, rng)
        proof_seconds = self._parameters.first_proof_seconds
        searching_since = budget.left + 1
        while budget.left:
            is_new = recount.step(budget)
            if best.solution is None or searching_since - budget.left > proof_seconds:
                self._raise_the_bound(recount, proof_seconds, budget.share(at_most=proof_seconds))
                proof_seconds = 2 * proof_seconds
                searching_since = budget.left
            elif not is_new:
                local_search(best, rng, budget, self._parameters.tries_if_repeated)
                recount.start_from(best.solution)

    def _recount(self, pricers: list[TeamPricer], rng: np.random.Generator) -> CountSearch:
        return CountSearch(
            best=self._best,
            teams=self._teams,
            counts=round_counts(self._teams, self._counts),
            cuts=list(self._cuts),
            pricers=pricers,
            prices=self.prices,
            exactly=self._exactly,
            repair=partial(self._repair, self._teams),
            rng=rng,
        )

    def _raise_the_bound(self, recount: CountSearch, turn: float, budget: Budget) -> None:
        """Branch and bound sees that people are whole, which prices cannot: a gain for a small staff."""
        best = self._best
        if best.solution is None or (
            is_small(self._year) and (turn > 2 * self._parameters.first_proof_seconds or not self._uniform)
        ):
            solve_exactly(best, budget, self._gap / 2)
        elif self._uniform and len(self._year.employments) <= self._parameters.whole_people_matter:
            recount.branch(best.solution, self._gap / 10, budget)

    def _repair(self, teams: list[Team], counts: list[Floats], budget: Budget) -> Priced | None:
        found = repair_counts(self._year, teams, counts, self.prices, Goal(), budget)
        if found:
            self._best.offer(found.solution)
        return found


def _shortage_only(year: Year) -> Year:
    """An hour left over in a task without temporary staff costs 1, and all else is free."""
    employments = (
        replace(c, overtime=tuple(block._replace(cost=0.0) for block in c.overtime)) for c in year.employments
    )
    work = replace(year.work, temporary_cost=np.isnan(year.work.temporary_cost).astype(float))
    return replace(year, employments=tuple(employments), work=work, spent=0.0)
