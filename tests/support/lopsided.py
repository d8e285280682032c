"""Run a search with one of its two threads held up."""

import threading
import time
from collections import Counter
from pkgutil import resolve_name

import pytest

from staffplan.solver_core.engine import lanes
from staffplan.solver_core.engine.budget import Budget
from staffplan.solver_core.engine.run import Run
from staffplan.solver_core.engine.threads import on_own_thread


def with_a_slow_lane(slow, method, problem, work, **more):
    """The last solution, and every cost and bound that was reported. Both lanes must have met on the way."""
    search = resolve_name(method)
    this_lane = lanes.this_lane
    calls = Counter()
    met = set()
    updates = []

    def held_up():
        lane = this_lane()
        if lane.meeting:
            index = int(threading.current_thread().name.rpartition("_")[2])
            if index == slow and calls[index] % 100 == 0:
                time.sleep(0.002 if calls[index] else 0.2)
            calls[index] += 1
            if lane.next_meeting > first_meeting.setdefault(id(lane), lane.next_meeting):
                met.add(index)
        return lane

    first_meeting = {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lanes, "this_lane", held_up)
        on_own_thread(lambda: search(problem, Run(Budget.of(work), 0, 0, updates.append), **more))
    assert met == {0, 1}
    solutions = [update.solution for update in updates if update.solution is not None]
    return solutions[-1], [(update.cost, update.bound) for update in updates]
