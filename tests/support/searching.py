"""Run a search in this process, and keep everything that it reports."""

import importlib
from dataclasses import dataclass

from staffplan.solver_core.faults import Infeasible
from staffplan.solver_core.models import model_of
from staffplan.solver_core.run import Deadline, Options, Run
from staffplan.solver_core.solving import find_faults


@dataclass
class Searched:
    plan: object = None
    bound: float = 0.0
    faults: tuple | None = None


def search(problem, method="auto", gap=0.0, seconds=60):
    model, updates = model_of(problem), []
    assert list(find_faults(problem, Options(method=method))) == []
    if impossible := model.find_impossibilities(problem):
        return Searched(faults=tuple(impossible))
    module, _, function = model.methods[method].partition(":")
    try:
        getattr(importlib.import_module(module), function)(
            problem, Run(Deadline.after(seconds), gap, 0, updates.append)
        )
    except Infeasible as proof:
        return Searched(faults=proof.faults)
    plan = model.finish(problem, [update.draft for update in updates if update.draft is not None][-1])
    assert list(model.audit(plan)) == []
    return Searched(plan, max(update.bound for update in updates))
