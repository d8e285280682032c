"""For tests of the profiles model."""

from functools import partial

from staffplan.solver_core.models.profiles.column_generation import search
from staffplan.solver_core.models.profiles.parameters import Parameters


def anneal_briefly(monkeypatch, flips):
    """The paper's million flips take seconds, however small the problem."""
    monkeypatch.setattr(search, "search", partial(search.search, parameters=Parameters(flips=flips)))
