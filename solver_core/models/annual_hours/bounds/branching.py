"""Branch and bound over one worker's year, on warm linear programs.

It branches only on the main holiday and on the rules' switches. Those are where a fraction pays; other
fractions gain next to nothing. A node takes under a millisecond, where handing the same
year to the solver's own branch and bound takes a hundred.
"""

import heapq
from dataclasses import dataclass
from itertools import count

import numpy as np

from staffplan.solver_core.basics import Floats, Mask
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Answer

from ..formulation.employment import Employment, Starts
from ..formulation.worker_model import WorkerModel
from ..formulation.year import Year

_WHOLE = 1e-5


@dataclass(frozen=True)
class Node:
    """`allowed` marks the holiday options; `switches` holds a lower and an upper bound for each."""

    allowed: Mask
    switches: Floats
    answer: Answer
    is_whole: bool


def open_nodes(
    year: Year,
    model: WorkerModel,
    holiday: int | None,
    budget: Budget,
    starts: Starts | None = None,
    most_nodes: int = 200,
) -> list[Node]:
    """Nodes that between them hold every year the worker may work, the one with the least bound first."""
    group = model.group
    main = np.flatnonzero([index == holiday for index, _ in model.employment.options])
    waiting: list[tuple[float, int, Node]] = []
    serial = count()

    def visit(allowed: Mask, switches: Floats) -> None:
        model.solver.set_bounds(group.holidays.options, 0, allowed)
        model.solver.set_bounds(group.switches, switches[0], switches[1])
        answer = model.solver.relaxation(budget)
        if not answer.infeasible:
            values = answer.values
            is_whole = values is not None and _is_whole(
                year, model.employment, values[group.holidays.options[main]], values[group.hours]
            )
            # Of equal bounds the latest comes first, which dives through a plateau.
            heapq.heappush(
                waiting, (round(answer.bound, 6), -next(serial), Node(allowed, switches, answer, is_whole))
            )

    unbranched = np.stack([np.zeros(len(group.switches)), group.open_switches])
    visit(
        np.array([starts is None or starts[h] == start for h, start in model.employment.options], dtype=bool),
        unbranched,
    )
    for _ in range(most_nodes // 2):
        if (
            not waiting
            or (node := waiting[0][2]).is_whole
            or (values := node.answer.values) is None
            or not budget.left
        ):
            break
        heapq.heappop(waiting)
        share = values[group.holidays.options[main]]
        if len(share) and share.max() <= 1 - _WHOLE:
            early = np.arange(len(main)) <= share @ np.arange(len(main))
            for barred in (main[early], main[~early]):
                allowed = node.allowed.copy()
                allowed[barred] = False
                visit(allowed, node.switches)
        else:
            switch = np.argmax(year.unmet(model.employment, values[group.hours]))
            for is_on in (0, 1):
                switches = node.switches.copy()
                switches[:, switch] = is_on
                visit(node.allowed, switches)
    model.solver.set_bounds(group.switches, unbranched[0], unbranched[1])
    return [node for *_, node in sorted(waiting)]


def _is_whole(year: Year, employment: Employment, main_share: Floats, hours: Floats) -> bool:
    return (
        not (len(main_share) and main_share.max() <= 1 - _WHOLE) and not year.unmet(employment, hours).any()
    )
