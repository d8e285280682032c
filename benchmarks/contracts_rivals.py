"""What `auto` is compared with: the literal model on three solvers, and a plain matheuristic on it.

    python -m benchmarks.contracts_rivals RIVAL MODEL.mps SECONDS

Each runs in a process of its own, since OR-Tools and highspy bring clashing copies of HiGHS. The seconds are
processor time for HiGHS, the sketch and SCIP, which use one core, and clock time on two cores for CP-SAT.
The sketch may take half as long again to reach its first plan.
"""

import importlib
import json
import math
import random
import re
import sys
import time
from typing import Any

import numpy as np

# The package that each needs.
RIVALS = {"sketch": "highspy", "highs": "highspy", "scip": "pyscipopt", "cp_sat": "ortools"}


class _Highs:
    def __init__(self, path: str) -> None:
        import highspy

        self.model: Any = highspy.Highs()
        self.model.setOptionValue("output_flag", False)
        self.model.setOptionValue("threads", 1)
        self.model.readModel(path)
        self._until = self._at_the_latest = 0.0
        self._gap = math.inf
        self.give_up_at = math.inf
        self.model.cbMipInterrupt.subscribe(self._ask)

    def _ask(self, event: Any) -> None:
        now, gap = time.process_time(), event.data_out.mip_gap
        is_enough = (now > self._until and gap <= self._gap) or (now > self._at_the_latest and gap < math.inf)
        event.interrupt(is_enough or now > self.give_up_at)

    def run(self, seconds: float, gap: float = math.inf) -> tuple[float, Any]:
        """Twice as long if it has not reached that gap by then, and longer still for a first solution."""
        self._gap = gap
        self._until = time.process_time() + seconds
        self._at_the_latest = self._until + seconds
        self.model.run()
        solution = self.model.getSolution()
        cost = self.model.getInfo().objective_function_value if solution.value_valid else math.inf
        return cost, np.array(solution.col_value)


def highs(path: str, seconds: float) -> float:
    return _Highs(path).run(seconds)[0]


def sketch(path: str, seconds: float) -> float:
    """Relax and fix by period; then solve again over a few periods, or one or two lines, at a time."""
    solver = _Highs(path)
    model = solver.model
    end = time.process_time() + seconds
    solver.give_up_at = end + seconds / 2
    lp = model.getLp()
    every = np.arange(lp.num_col_, dtype=np.int32)
    lower, upper = np.array(lp.col_lower_), np.array(lp.col_upper_)
    whole = np.array([int(kind) == 1 for kind in lp.integrality_])
    staff = np.array([name[0] in "WYNL" for name in lp.col_names_])
    places = [re.search(r"(?:_p(\d+))?_(\d+)$", name) for name in lp.col_names_]
    line, period = np.array([[int(n or -1) for n in p.groups()] if p else [-1, -1] for p in places]).T

    def fix(fixed: Any, values: Any) -> None:
        bounds = (np.where(fixed, values.round(), bound) for bound in (lower, upper))
        model.changeColsBounds(len(every), every, *bounds)

    cost, values = math.inf, np.zeros(len(every))
    periods = period.max() + 1
    model.setOptionValue("mip_rel_gap", 0.005)
    model.setOptionValue("mip_heuristic_run_feasibility_jump", False)
    for now in range(periods):
        is_whole = (period <= now) & (whole if now == periods - 1 else staff)
        model.changeColsIntegrality(len(every), every, is_whole.astype(np.uint8))
        # At a dead end, the periods before are opened again.
        for reopened in range(now + 1):
            fix(staff & (period < now - reopened), values)
            if math.isfinite((found := solver.run(0.5 * seconds / periods, 0.1))[0]):
                break
            if time.process_time() > solver.give_up_at:
                return math.inf
        cost, values = found
    model.setOptionValue("mip_rel_gap", 1e-4)
    rng = random.Random(0)
    while (left := end - time.process_time()) > 0:
        first = rng.randrange(max(1, periods - 2))
        lines = rng.sample(range(line.max() + 1), min(line.max() + 1, rng.choice([1, 2])))
        free = (first <= period) & (period < first + rng.choice([3, 4]))
        fix(staff & ~(free if rng.random() < 0.5 else np.isin(line, lines)), values)
        model.setSolution(len(every), every, values)
        if (found := solver.run(min(left, 0.07 * seconds)))[0] <= cost:
            cost, values = found
    return cost


def scip(path: str, seconds: float) -> float:
    pyscipopt = importlib.import_module("pyscipopt")

    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(path)
    model.setParams({"timing/clocktype": 1, "limits/time": seconds})
    model.optimize()
    return float(model.getObjVal()) if model.getNSols() else math.inf


def cp_sat(path: str, seconds: float) -> float:
    model_builder = importlib.import_module("ortools.linear_solver.python.model_builder")

    model = model_builder.Model()
    model.import_from_mps_file(path)
    solver = model_builder.Solver("sat")
    solver.set_time_limit_in_seconds(seconds)
    solver.set_solver_specific_parameters("num_workers:2")
    found = solver.solve(model) in (model_builder.SolveStatus.OPTIMAL, model_builder.SolveStatus.FEASIBLE)
    return float(solver.objective_value) if found else math.inf


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](sys.argv[2], float(sys.argv[3]))))
