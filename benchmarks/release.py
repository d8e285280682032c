"""This tree beside another installed `staffplan` command, with default settings."""

import math
from statistics import fmean, geometric_mean

from .families import DEPOTS, EVEN_GROUPS, FIRMS, PLANTS, UNEVEN_GROUPS, WORKPLACES
from .measuring import Bench, Case, measure_command, print_heading, print_row, ratio, reference


def release(bench: Bench) -> None:
    cases = [
        *map(reference, ("annual-hours-10", "annual-hours-bike-share", "contracts-pc-assembly")),
        *WORKPLACES.reported(4),
        *DEPOTS.reported(2),
        *PLANTS.reported(2),
        *FIRMS.reported(1),
        *EVEN_GROUPS.reported(1),
        *UNEVEN_GROUPS.reported(1),
    ]
    compare(bench, cases, [bench.against])


def compare(bench: Bench, cases: list[Case], other: list[str]) -> None:
    print_heading(
        "Case", "Before, s", "Now, s", "Time ratio", "Cost before", "Cost now", "Cost ratio", "Gap now"
    )
    times, costs = [], []
    for case in bench.chosen(cases):
        before = measure_command(*other, "solve", bench.book(case), "-o", bench.plan, "--json")
        now = bench.command("solve", bench.book(case))
        times.append(now.seconds / before.seconds)
        costs.append(ratio(now.cost, before.cost))
        seconds = [f"{before.seconds:.1f}", f"{now.seconds:.1f}", f"{times[-1]:.2f}"]
        print_row(case.name, *seconds, before.shown, now.shown, _three_places(costs[-1]), now.gap)
    if times:
        # A case that the other release cannot plan says nothing of either time or cost.
        pairs = [(time, cost) for time, cost in zip(times, costs, strict=True) if not math.isnan(cost)]
        times, costs = ([pair[place] for pair in pairs] or [math.nan] for place in (0, 1))
        mean = f"**Mean of {len(pairs)}** (geometric for time)"
        print_row(mean, "", "", f"**{geometric_mean(times):.2f}**", "", "", f"**{fmean(costs):.3f}**", "")
        print_row("**Worst**", "", "", f"{max(times):.2f}", "", "", f"{max(costs):.3f}", "")


def _three_places(figure: float) -> str:
    return "" if math.isnan(figure) else f"{figure:.3f}"
