"""What "one more worker" of a category means."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ..problem import AnnualHoursProblem, Worker


def usual_workers(problem: AnnualHoursProblem, suitability: Sequence[float]) -> list[Worker]:
    """For each category, the most suitable of those on its commonest hours.

    A category with nobody above 0 takes one from the whole staff.
    """
    suits = {worker.name: own for worker, own in zip(problem.workers, suitability, strict=True)}
    able = [
        worker for worker in problem.workers if suits[worker.name] and worker.annual_hours
    ] or problem.workers
    usual = []
    for category in problem.categories:
        own = [worker for worker in able if worker.category == category.name] or able
        count = Counter(map(_hours_of, own))
        model = max(own, key=lambda w: (count[_hours_of(w)], w.annual_hours, suits[w.name]))
        usual.append(replace(model, category=category.name))
    return usual


def _hours_of(worker: Worker) -> tuple[float, float, float]:
    return worker.annual_hours, worker.min_weekly_hours, worker.max_weekly_hours
