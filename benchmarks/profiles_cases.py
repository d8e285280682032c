"""Profiles problems after the two cases of Drexl and Mundschenk (2007)."""

from pathlib import Path

import numpy as np

from staffplan import Process, ProfilesProblem

from .sheets import write_sheets


def random_case(groups: int, width: int, seed: int = 0, levels: int = 5) -> ProfilesProblem:
    """With the proportions of the printing company."""
    rng = np.random.default_rng(seed)
    processes = []
    for group in range(groups):
        wages = rng.integers(230, 480, levels) * 100
        processes += [
            Process(
                f"P{group + 1}.{index + 1}",
                f"G{group + 1}",
                int(rng.choice(wages)),
                [round(rng.lognormal(7, 1), 2)],
                int(rng.integers(1, 4)),
            )
            for index in range(width + (groups > 1) * (group % 3 - 1))
        ]
    return ProfilesProblem(processes=processes, annual_hours=1640)


def even_case(width: int, seed: int = 0) -> ProfilesProblem:
    """One group with the proportions of the paper's illustration: like workloads, and seven wages."""
    rng = np.random.default_rng(seed)
    processes = [
        Process(
            f"P{index + 1}",
            "G",
            100 * int(rng.integers(6, 13)),
            [int(rng.normal(30_000, 1200))],
            int(rng.choice([1, 1, 1, 2, 3])),
        )
        for index in range(width)
    ]
    return ProfilesProblem(processes=processes, annual_hours=70_000)


def ordinary_case(seed: int) -> ProfilesProblem:
    """A firm of 50 to 120 people in a few groups, in which nearly every process has a wage of its own."""
    rng = np.random.default_rng(seed)
    processes = [
        Process(
            f"P{group + 1}.{index + 1}",
            f"G{group + 1}",
            1000 * int(rng.integers(27, 55)),
            [round(rng.lognormal(7.3, 1.15), 1)],
            int(rng.integers(1, 5)),
        )
        for group in range(rng.integers(3, 6))
        for index in range(rng.integers(5, 15))
    ]
    return ProfilesProblem(processes=processes, annual_hours=1640)


def write_workbook(problem: ProfilesProblem, path: Path) -> Path:
    return write_sheets(
        path,
        {
            "Settings": [["Setting", "Value"], ["Model", "profiles"], ["Annual hours", problem.annual_hours]],
            "Processes": [
                ["Process", "Group", "Wage", "Backup"],
                *([p.name, p.group, p.wage, p.backup] for p in problem.processes),
            ],
            "Workload": [["Process", 2026], *([p.name, *p.workload] for p in problem.processes)],
        },
    )
