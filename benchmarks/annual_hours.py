"""python -m benchmarks.annual_hours [--workbooks DIR] [--only TEXT]"""

from functools import partial

from .annual_hours_cases import paper_case, write_workbook
from .harness import Case, run_cases

SHAPES = {"flat": (0, 18), "spring peak": (1, 18), "summer peak": (1, 28), "two peaks": (2, 18)}


def generated(
    size: int, shape: str, load: float, varied: bool = False, settings: tuple[str, ...] = ()
) -> Case:
    peaks, peak_week = SHAPES[shape]
    name = ", ".join([f"{size:,} {'all different' if varied else 'alike'}", shape, f"load {load}", *settings])
    return Case(name, partial(write_workbook, paper_case(size, peaks, load, varied, peak_week)), settings)


if __name__ == "__main__":
    CASES = [
        Case("annual-hours-250, Smoothing=none", "annual-hours-250", ["Smoothing=none"]),
        *(Case(name, name) for name in (f"annual-hours-{end}" for end in (250, 10, 40, "bike-share"))),
        Case(
            "annual-hours-250, literal, 100 s",
            "annual-hours-250",
            ["Smoothing=none", "Method=literal", "Time limit=100"],
        ),
        generated(2500, "spring peak", 0.99, settings=("Smoothing=none",)),
        generated(2500, "spring peak", 0.99),
        generated(2500, "spring peak", 1.05),
        *(generated(40, shape, 1.05) for shape in SHAPES),
        generated(250, "spring peak", 1.05),
        generated(250, "summer peak", 0.99),
        generated(40, "spring peak", 0.99),
        *(generated(size, "spring peak", 1.05, varied=True) for size in (40, 250, 2500)),
        *(generated(size, "summer peak", 1.05, varied=True) for size in (40, 1000)),
        generated(250, "spring peak", 0.99, varied=True),
    ]
    run_cases(CASES, "Cut by smoothing", ",.0f")
