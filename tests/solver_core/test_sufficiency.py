"""The default Time limit is a ceiling, and a higher one a request."""

import pytest

from benchmarks.contracts_cases import ordinary_case
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.run import Options
from staffplan.solver_core.engine.sufficiency import sufficient
from staffplan.solver_core.models.contracts.model import CONTRACTS
from staffplan.solver_core.solving.driver import work_allowed


def test_only_a_limit_above_the_default_adds_to_what_is_enough():
    default = Options().time_limit
    allowed = [work_allowed(CONTRACTS, ordinary_case(1), limit) for limit in (3, default, default + 5, 120)]
    short, usual, longer, long = (sufficient(Budget.of(work), 4).left for work in allowed)
    assert (short, usual) == pytest.approx((allowed[0], 4))
    assert longer > 6 and long > 0.75 * allowed[-1]
