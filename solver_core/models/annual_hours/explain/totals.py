"""What one worker's year can come to, whatever the demand."""

import math

from staffplan.solver_core import words
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.linear import LinearModel
from staffplan.solver_core.faults import Fault

from ...weekly.holidays import holidays_fit
from ..formulation.employment import Employment
from ..formulation.rows import add_group, keep_to_whole_steps
from ..formulation.year import Year

SLACK = 1e-6


def can_be_met(year: Year, employment: Employment, budget: Budget) -> bool | None:
    """Whether the worker has any lawful year, whatever the demand. None if the budget ended first."""
    if not all(leave.starts for leave in employment.leaves):
        return False
    model = LinearModel()
    keep_to_whole_steps(model, add_group(model, year, employment, 1).hours, employment.steps)
    answer = Solver.of(model).solve(budget)
    return False if answer.infeasible else answer.values is not None or None


def total_hours(year: Year, employment: Employment, sign: int, budget: Budget) -> float | None:
    """A limit on a year's least (sign 1) or most (−1) hours: infinite if none exists, None if unknown."""
    if not budget.left:
        return None
    model = LinearModel()
    hours = add_group(model, year, employment.for_any_total(), 1).hours
    keep_to_whole_steps(model, hours, employment.steps)
    model.minimise((hours, float(sign)))
    answer = Solver.of(model).solve(budget, gap=0)
    return sign * answer.bound if answer.infeasible or answer.values is not None else None


def what_is_missed(year: Year, employment: Employment, budget: Budget) -> str:
    """For an employment that cannot be met: words to follow the worker's name."""
    if not holidays_fit(employment.leaves, year.weeks):
        return "has no room left for a holiday"
    most = total_hours(year, employment, -1, budget)
    least = total_hours(year, employment, 1, budget)
    culprits = [
        rule.message
        for rule, other in without_each_rule(year).items()
        if can_be_met(other, employment, budget)
    ]
    rules = words.listing(culprits, last="or")
    if most is not None and -math.inf < most < employment.annual_hours - SLACK:
        short = words.number(math.ceil(100 * (employment.annual_hours - most) - SLACK) / 100)
        return f"would end {short} hours short of the annual hours" + f", or else break {rules}" * bool(rules)
    if least is not None and employment.most_hours + SLACK < least < math.inf:
        over = words.number(math.ceil(100 * (least - employment.most_hours) - SLACK) / 100)
        if employment.step:
            return (
                f"would end {over} hours over the {words.number(employment.most_hours)} that the annual hours"
                f" and overtime allow{in_steps(employment)}"
            )
        return f"would end {over} hours over the annual hours and the overtime that is allowed"
    return f"cannot keep to {rules or 'the rules together'}"


def in_steps(employment: Employment) -> str:
    return f", in steps of {words.number(employment.step)}" * bool(employment.step)


def without_each_rule(year: Year) -> dict[Fault, Year]:
    return {Fault(rule.describe(), "rules", None, rule.setting): year.without(rule) for rule in year.rules}
