"""Each model: auto beside literal, and the harder cases."""

from functools import partial

from . import annual_hours_cases, contracts_cases, profiles_cases, week_types_cases
from .measuring import Bench, Case, print_heading, print_row

SHAPES = {"flat": (0, 18), "spring peak": (1, 18), "summer peak": (1, 28), "two peaks": (2, 18)}


def annual(size: int, shape: str, load: float, varied: bool = False) -> Case:
    peaks, peak_week = SHAPES[shape]
    problem = annual_hours_cases.paper_case(size, peaks, load, varied, peak_week)
    name = f"{size:,} {'all different' if varied else 'alike'}, {shape}, load {load}"
    return Case(name, partial(annual_hours_cases.write_workbook, problem))


def rota(size: int, varied: bool = False) -> Case:
    problem = week_types_cases.paper_case(size, varied=varied)
    return Case(
        f"{size:,} {'all different' if varied else 'alike'}",
        partial(week_types_cases.write_workbook, problem),
    )


def plant(seed: int, products: int = 3, stages: int = 3, periods: int = 12) -> Case:
    problem = contracts_cases.paper_case(seed, products, stages, periods)
    return Case(
        f"{products} products, {stages} stages, {periods} periods",
        partial(contracts_cases.write_workbook, problem),
    )


def trades(groups: int, width: int, seed: int = 0) -> Case:
    problem = profiles_cases.random_case(groups, width, seed)
    name = (
        f"{len(problem.processes)} processes in {groups} groups"
        if groups > 1
        else f"one group of {width}, uneven work, seed {seed}"
    )
    return Case(name, partial(profiles_cases.write_workbook, problem))


def reference(name: str) -> Case:
    return Case(name, name)


def methods(bench: Bench) -> None:
    """The usual size and ten times it, each with the default 30 seconds."""
    cases = [
        reference("annual-hours-250"),
        _of("annual-hours", annual(2500, "spring peak", 0.99)),
        reference("week-types-250"),
        _of("week-types", rota(2500)),
        reference("contracts-pc-assembly"),
        _of("contracts", plant(0, 20, 5, 24)),
        reference("profiles-printing"),
        _of("profiles", trades(33, 10)),
    ]
    bench.tabulate(variant for case in cases for variant in (case, case.given("Method=literal")))


def annual_hours(bench: Bench) -> None:
    large = reference("annual-hours-250").given("Smoothing=none")
    bench.tabulate(
        [
            large,
            large.given("Method=literal", "Time limit=100"),
            *(reference(f"annual-hours-{end}") for end in (10, 40, "bike-share")),
            annual(2500, "spring peak", 0.99).given("Smoothing=none"),
            *(annual(size, "spring peak", 1.05) for size in (40, 250, 2500)),
            *(annual(size, "spring peak", 1.05, varied=True) for size in (40, 250, 2500)),
            *(annual(size, "summer peak", 1.05, varied=True) for size in (40, 1000)),
            annual(250, "spring peak", 0.99, varied=True),
        ]
    )


def week_types(bench: Bench) -> None:
    small = reference("week-types-5")
    bench.tabulate(
        [small, small.given("Method=literal"), rota(40), rota(250, varied=True), rota(2500, varied=True)]
    )


def contracts(bench: Bench) -> None:
    paper = reference("contracts-pc-assembly")
    bench.tabulate(
        [
            paper.given("Method=annealing", "Time limit=60"),
            paper.given("Time limit=10"),
            reference("contracts-mixed-lengths"),
        ]
    )
    print_heading("Demand table", "auto, 30 s", "Its gap", "literal, 60 s", "Its gap")
    for seed in range(1, 11):
        if bench.chosen([case := plant(seed)]):
            both = [
                bench.solve(variant).cells()
                for variant in (case, case.given("Method=literal", "Time limit=60"))
            ]
            print_row(seed, *(cells[place] for cells in both for place in (0, 2)))


def profiles(bench: Bench) -> None:
    example = reference("profiles-example")
    printing = reference("profiles-printing")
    even = [
        Case(
            f"one group of 25, even work, seed {seed}",
            partial(profiles_cases.write_workbook, profiles_cases.even_case(25, seed)),
        )
        for seed in range(3)
    ]
    bench.tabulate(
        [
            example,
            *(
                case.given(setting)
                for case in (example, printing)
                for setting in ("Time split=flexible", "Method=column generation")
            ),
            *(printing.given(f"Plan year={year}") for year in range(1999, 2006)),
            *even,
            *(trades(1, 25, seed) for seed in range(3)),
        ]
    )


def _of(model: str, case: Case) -> Case:
    return Case(f"{model}: {case.name}", case.book)
