"""From counts of holiday starts to a solution in which every worker keeps every rule."""

from collections.abc import Sequence

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Answer
from staffplan.solver_core.faults import Infeasible
from staffplan.solver_core.models.weekly.holidays import place_holidays, weeks_off

from ..explain import explain_contracts
from ..formulation import OpenYear
from ..solution import Starts
from ..staggering import staggered
from ..year import Contract, Year
from .counts import CountModel
from .dealing import Portion, Wishes, deal_holidays, round_counts
from .goal import Goal
from .hours import Priced, best_hours
from .pattern import Pattern
from .teams import Team, form_teams, main_holiday
from .worker import WorkerModel

_GROUPS = 45
_ROUNDING_STEPS = 6
# A team is dealt out in at least this many cohorts' worth of the staff, so weak weeks can be staggered.
_LARGEST_COHORT = 1 / 40


def settle_counts(
    year: Year,
    teams: Sequence[Team],
    counts: Sequence[Floats],
    prices: Floats,
    goal: Goal,
    budget: Budget,
    wishes: Wishes | None = None,
) -> Priced | None:
    """Deal out each holiday whose counts are whole, and the main one regardless; `settle` does the rest."""
    narrowed = list(year.contracts)
    for team, count, rounded in zip(teams, counts, round_counts(teams, counts), strict=True):
        main = main_holiday(team.typical, prices)
        split = {
            index
            for (index, _), error in zip(team.typical.options, count - rounded, strict=True)
            if abs(error) > 1e-4
        } - {main}
        for worker, starts in deal_holidays(team, rounded, wishes or year.requests).items():
            if starts is not None:
                fixed = [None if index in split else start for index, start in enumerate(starts)]
                narrowed[worker] = narrowed[worker].starting(fixed)
    return settle(year, narrowed, prices, goal, budget)


def settle(
    year: Year, narrowed: Sequence[Contract], prices: Floats, goal: Goal, budget: Budget
) -> Priced | None:
    """A solution for contracts whose main holiday, at least, is fixed."""

    def main_start(contract: Contract) -> object:
        main = main_holiday(contract, prices, movable_first=False)
        return None if main is None else contract.leaves[main].starts

    teams = form_teams(narrowed, _GROUPS, apart=main_start)
    model = CountModel(year, teams, goal)
    answer = _round_the_other_holidays(model, teams, budget)
    dealt: dict[int, Pattern] = {}
    hours = np.zeros((len(narrowed), year.weeks))
    if (values := answer.values) is not None:
        prices = model.frame.prices(answer)
        for team, group, counts in zip(
            teams, model.groups, round_counts(teams, model.counts(values)), strict=True
        ):
            hours[team.members] = values[group.hours] / team.size
            holidays = deal_holidays(team, counts, year.requests)
            dealt |= _deal_patterns(year, team, group, values, prices[team.typical.category], holidays)
    found = _complete(year, dealt, hours, goal, budget)
    # The prices before patterns were chosen say what the holidays are worth, and so make the better cuts.
    return found and Priced(found.solution, np.maximum(prices, 0))


def settle_mix(
    year: Year, teams: Sequence[Team], mix: Sequence[Sequence[Portion]], prices: Floats, budget: Budget
) -> Priced | None:
    """Give the priced years themselves to the members. On a large staff, little is lost in the rounding."""
    dealt: dict[int, Pattern] = {}
    hours = np.zeros((len(year.contracts), year.weeks))
    for team, portions in zip(teams, mix, strict=True):
        main = main_holiday(team.typical, prices)
        on_main = np.array([holiday == main for holiday, _ in team.typical.options], dtype=bool)
        ordered = sorted(portions, key=lambda portion: (*portion.options[on_main].round(3), *portion.options))
        ends = np.cumsum([portion.workers for portion in ordered])
        picks = np.minimum(np.searchsorted(ends, np.arange(team.size) + 0.5), len(ordered) - 1)
        known: dict[tuple[int, int], Pattern] = {}
        for worker, contract, pick in zip(team.members, team.contracts, picks.tolist(), strict=True):
            hours[worker], key = ordered[pick].hours, (year.class_of[worker], pick)
            if key not in known:
                share = dict(zip(team.typical.options, ordered[pick].options, strict=True))
                ranked = [
                    sorted((-share[i, start], start) for start in leave.starts)
                    for i, leave in enumerate(contract.leaves)
                ]
                starts = place_holidays(contract.leaves, [[start for _, start in own] for own in ranked])
                if starts is None:
                    continue
                known[key] = Pattern.around(year, contract, starts, hours[worker], prices[contract.category])
            dealt[worker] = known[key]
    return _complete(year, dealt, hours, Goal(), budget)


def _complete(
    year: Year, dealt: dict[int, Pattern], hours: Floats, goal: Goal, budget: Budget
) -> Priced | None:
    patterns = workable_patterns(year, dealt, hours, goal, budget)
    return None if patterns is None else best_hours(year, patterns, hours, goal, budget)


def workable_patterns(
    year: Year, dealt: dict[int, Pattern], hours: Floats, goal: Goal, budget: Budget
) -> list[Pattern] | None:
    """Mend the patterns that are missing or unworkable, and move holidays where too many are away."""
    patterns = _mend_all(year, dealt, hours, goal, budget)
    if patterns is None or not year.too_many_away([pattern.starts for pattern in patterns]):
        return patterns
    starts = staggered(year, [pattern.starts for pattern in patterns], budget)
    if starts is None:
        return None
    moved = {
        worker: pattern
        if own == pattern.starts
        else Pattern.around(year, year.contracts[worker], own, hours[worker])
        for worker, (pattern, own) in enumerate(zip(patterns, starts, strict=True))
    }
    return _mend_all(year, moved, hours, goal, budget)


def _mend_all(
    year: Year, dealt: dict[int, Pattern], hours: Floats, goal: Goal, budget: Budget
) -> list[Pattern] | None:
    checked: dict[object, Pattern | None] = {}
    patterns = []
    for worker, contract in enumerate(year.contracts):
        pattern = dealt.get(worker)
        key = year.class_of[worker], pattern and pattern.key
        if key not in checked:
            workable = pattern and pattern.is_workable(year, contract)
            checked[key] = pattern if workable else _mend(year, worker, pattern, hours[worker], goal, budget)
        if (pattern := checked[key]) is None:
            return None
        patterns.append(pattern)
    return patterns


def _round_the_other_holidays(model: CountModel, teams: Sequence[Team], budget: Budget) -> Answer:
    """Round a few groups at a time, so that the others can make up for it."""
    answer = model.solver.relaxation(budget)
    for steps_left in range(_ROUNDING_STEPS, 0, -1):
        if answer.values is None:
            break
        counts = model.counts(answer.values)
        error = [np.abs(count - count.round()).sum() for count in counts]
        split = sorted((i for i in range(len(teams)) if error[i] > 1e-4), key=error.__getitem__)
        if not split:
            break
        now = split[: -(-len(split) // steps_left)]
        for index, count in zip(
            now, round_counts([teams[i] for i in now], [counts[i] for i in now]), strict=True
        ):
            model.solver.set_bounds(model.groups[index].holidays.options, count, count)
        rounded = model.solver.relaxation(budget)
        if rounded.values is None:
            break
        answer = rounded
    return answer


def _deal_patterns(
    year: Year,
    team: Team,
    group: OpenYear,
    values: Floats,
    prices: Floats,
    holidays: dict[int, Starts | None],
) -> dict[int, Pattern]:
    """Share the group's weak and strong weeks among its members: each takes those with the most left."""
    away = group.holidays.covers @ values[group.holidays.options]
    hours = values[group.hours] / np.maximum(team.size - away, 1e-6)
    alike: dict[tuple[int, Starts], list[int]] = {}
    for worker, starts in holidays.items():
        if starts is not None:
            alike.setdefault((year.class_of[worker], starts), []).append(worker)
    largest = max(1, round(_LARGEST_COHORT * len(year.contracts)))
    patterns: dict[int, Pattern] = {}
    owed = np.zeros(year.weeks)
    for (_, starts), members in alike.items():
        for first in range(0, len(members), largest):
            cohort = members[first : first + largest]
            contract = year.contracts[cohort[0]]
            wanted = hours + owed / len(cohort)
            pattern = Pattern.around(year, contract, starts, wanted, prices)
            working = ~weeks_off(contract.leaves, starts, year.weeks)
            owed = np.where(working, len(cohort) * np.maximum(0, wanted - pattern.upper), owed)
            patterns |= dict.fromkeys(cohort, pattern)
    return patterns


def _mend(
    year: Year, worker: int, dealt: Pattern | None, hours: Floats, goal: Goal, budget: Budget
) -> Pattern | None:
    """A workable pattern that leans the way of `hours`, on the dealt holidays if they allow one."""
    contract = year.contracts[worker]
    model = WorkerModel(year, contract, Goal())
    model.set_prices(1e-4 * year.dearest_hour * (hours - hours.max()))
    if dealt:
        model.fix(dealt.starts)
        pattern, _ = model.exact_pattern(budget)
        if pattern or not goal.moves_holidays:
            return pattern
    model.fix([None] * len(contract.leaves))
    pattern, answer = model.exact_pattern(budget)
    if answer.infeasible:
        raise Infeasible(explain_contracts(year, budget.share(0.5, at_most=5), first=contract))
    return pattern if goal.moves_holidays else None
