"""The flexible split, (13) to (15).

Hiring from the top wage down meets `Trade.floor`, unless minimum times jam.
"""

import numpy as np

from staffplan.solver_core.basics import Floats
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.highs import Solver
from staffplan.solver_core.engine.lanes import spend
from staffplan.solver_core.engine.linear import LinearModel

from .ledger import Ledger
from .trades import NOISE, Team, Trade


def solve_flexibly(ledger: Ledger) -> None:
    for group, trade in enumerate(ledger.trades):
        ledger.offer(group, _pour(trade))
        ledger.prove(group, trade.floor)
    for turn, group in enumerate(groups := ledger.open_groups()):
        _branch(ledger, group, ledger.budget.share(1 / (len(groups) - turn)))


def _pour(trade: Trade) -> Team:
    """Seat the backups, then pour each process into those with room, the best paid first.

    Hire if that jams.
    """
    least = trade.least_time
    reach = np.repeat(trade.reach, -np.diff(trade.fewest, append=0))[::-1]
    time: Floats = np.zeros((len(reach), trade.width))
    knows, room = time > 0, np.ones(len(reach))

    def hire(process: int) -> None:
        nonlocal reach, time, knows, room
        reach, room = np.append(reach, process + 1), np.append(room, 1.0)
        time, knows = np.pad(time, ((0, 1), (0, 0))), np.pad(knows, ((0, 1), (0, 0)))

    def give(person: int, process: int, years: float) -> None:
        spend(3e-5 + 3e-8 * len(room))
        time[person, process] += years
        knows[person, process], room[person] = True, room[person] - years

    for process in reversed(range(trade.width)):
        for _ in range(trade.backup[process] if least else 0):
            if not (able := (reach > process) & ~knows[:, process] & (room >= least - NOISE)).any():
                hire(process)
                able = np.append(able, True)
            # The worst paid that may, so that the best paid keep their time for what only they can do.
            give(int(np.lexsort((-room, reach, ~able))[0]), process, least)
    for process in reversed(range(trade.width)):
        while (left := trade.work[process] - time[:, process].sum()) > NOISE / 2:
            able = (reach > process) & (room > NOISE / 100) & (knows[:, process] | (room >= least - NOISE))
            if not able.any():
                hire(process)
                continue
            person = int(np.lexsort((-reach, ~knows[:, process], ~able))[0])
            give(person, process, min(room[person], max(left, 0 if knows[person, process] else least)))
        others = np.flatnonzero((reach > process) & ~knows[:, process])
        stand_ins = others[np.argsort(knows[others].sum(axis=1), kind="stable")]
        knows[stand_ins[: max(0, trade.backup[process] - knows[:, process].sum())], process] = True
    return Team(knows, time)


def _branch(ledger: Ledger, group: int, budget: Budget) -> None:
    """Person by person.

    No cheaper team has more people than this, as none earns less than the lowest wage.
    """
    trade, model = ledger.trades[group], LinearModel()
    spare = (ledger.costs[group] - trade.floor) / max(trade.levels[0], NOISE)
    people = int(min(trade.fewest[0] + spare + 1e-6, len(trade.specialists())))
    paid = model.variables(
        people * len(trade.levels), (np.arange(people)[:, None] < trade.fewest).ravel(), 1, True
    )
    paid = paid.reshape(people, -1)
    knows = model.variables(people * trade.width, upper=1, integer=True).reshape(people, -1)
    time = model.variables(knows.size).reshape(knows.shape)
    level = np.searchsorted(trade.levels, trade.wages)
    for more, less in (
        (paid[:, :-1], paid[:, 1:]),
        (paid[:-1], paid[1:]),
        (paid[:, level], knows),
        (knows, time),
    ):
        model.rows(more.size, (more.ravel(), 1), (less.ravel(), -1), lower=0)
    model.rows(knows.size, (time.ravel(), 1), (knows.ravel(), -trade.least_time), lower=0)
    model.rows(people, (time, 1), (paid[:, 0], -1), upper=0)
    model.rows(trade.width, (time.T, 1), lower=trade.work)
    model.rows(trade.width, (knows.T, 1), lower=trade.backup)
    model.minimise((paid, np.diff(trade.levels, prepend=0)))

    def adopt(values: Floats) -> None:
        ledger.offer(group, Team(values[knows] > 0.5, values[time] * values[knows].round()))

    solver, callback = Solver.of(model, mip_feasibility_tolerance=1e-9), ledger.proving(group, budget)
    answer = solver.solve(budget, 1e-9, None, adopt, callback)
    if answer.values is not None:
        adopt(answer.values)
    callback(answer.bound)
