"""Branch and bound over one worker's year, on warm linear programs.

It branches only on the main holiday and on hard blocks. Those are where a fraction pays; fractions of
weak and strong weeks gain next to nothing. A node takes under a millisecond, where handing the same
year to the solver's own branch and bound takes a hundred.
"""

import heapq
from dataclasses import dataclass
from itertools import count

import numpy as np

from staffplan.solver_core.basics import Floats, Mask
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Answer

from ..solution import Starts
from ..year import Contract, Year
from .pattern import unrested_excess
from .worker import WorkerModel

_WHOLE = 1e-5


@dataclass(frozen=True)
class Node:
    """`allowed` marks the holiday options; `hard` holds a lower and an upper bound for each block."""

    allowed: Mask
    hard: Floats
    answer: Answer
    is_whole: bool


def frontier(
    year: Year,
    model: WorkerModel,
    holiday: int | None,
    budget: Budget,
    starts: Starts | None = None,
    most_nodes: int = 200,
) -> list[Node]:
    """Nodes that between them hold every year the worker may work, the one with the least bound first."""
    group = model.group
    main = np.flatnonzero([index == holiday for index, _ in model.contract.options])
    waiting: list[tuple[float, int, Node]] = []
    serial = count()

    def visit(allowed: Mask, hard: Floats) -> None:
        model.solver.set_bounds(group.holidays.options, 0, allowed)
        model.solver.set_bounds(group.hard, hard[0], hard[1])
        answer = model.solver.relaxation(budget)
        if not answer.infeasible:
            values = answer.values
            is_whole = values is not None and _is_whole(
                year, model.contract, values[group.holidays.options[main]], values[group.hours]
            )
            # Of equal bounds the latest comes first, which dives through a plateau.
            heapq.heappush(
                waiting, (round(answer.bound, 6), -next(serial), Node(allowed, hard, answer, is_whole))
            )

    open_blocks = np.stack(
        [np.zeros(len(group.hard)), np.arange(len(group.hard)) < len(group.hard) - year.rest.weeks]
    )
    visit(
        np.array([starts is None or starts[h] == start for h, start in model.contract.options], dtype=bool),
        open_blocks,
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
                visit(allowed, node.hard)
        else:
            block = np.argmax(unrested_excess(year, model.contract, values[group.hours]))
            for is_hard in (0, 1):
                hard = node.hard.copy()
                hard[:, block] = is_hard
                visit(node.allowed, hard)
    model.solver.set_bounds(group.hard, open_blocks[0], open_blocks[1])
    return [node for *_, node in sorted(waiting)]


def _is_whole(year: Year, contract: Contract, main_share: Floats, hours: Floats) -> bool:
    return (
        not (len(main_share) and main_share.max() <= 1 - _WHOLE)
        and not unrested_excess(year, contract, hours).any()
    )
