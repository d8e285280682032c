"""The register of models."""

from .annual_hours.model import ANNUAL_HOURS
from .contracts.model import CONTRACTS
from .model import Model
from .profiles.model import PROFILES
from .week_types.model import WEEK_TYPES

MODELS = {model.name: model for model in (ANNUAL_HOURS, WEEK_TYPES, CONTRACTS, PROFILES)}


def model_of(problem: object) -> Model:
    for model in MODELS.values():
        if isinstance(problem, model.problem_type):
            return model
    raise TypeError(f"{type(problem).__name__} is not a planning problem.")
