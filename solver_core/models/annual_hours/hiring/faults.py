"""Faults that were found once some candidates were left out, traced to the problem as it was given."""

from collections.abc import Iterable
from dataclasses import replace

from staffplan.solver_core.faults import Fault

from ..hires import NAMING
from ..problem import AnnualHoursProblem


def as_offered(
    faults: Iterable[Fault], offered: AnnualHoursProblem, hired: frozenset[str] = frozenset()
) -> list[Fault]:
    out = {worker.name for worker in offered.candidates} - hired
    kept = {
        part: [index for index, row in enumerate(getattr(offered, part)) if getattr(row, who) not in out]
        for part, who in NAMING.items()
    }

    def traced(fault: Fault) -> Fault:
        index = fault.index
        if index is not None and index < len(rows := kept.get(fault.part, ())):
            index = rows[index]
        return replace(fault, index=index, related=tuple(map(traced, fault.related)))

    return list(map(traced, faults))


def is_about_demand(faults: Iterable[Fault]) -> bool:
    """Rather than about a contract or the holidays, which no further hire would mend."""
    return all(any(own.part == "tasks" for own in (fault, *fault.related)) for fault in faults)
