"""The register of models."""

from ..models.annual_hours.model import ANNUAL_HOURS
from ..models.contracts.model import CONTRACTS
from ..models.profiles.model import PROFILES
from ..models.week_types.model import WEEK_TYPES
from .model import Model

MODELS = {model.name: model for model in (ANNUAL_HOURS, WEEK_TYPES, CONTRACTS, PROFILES)}


def model_of(problem: object) -> Model:
    for model in MODELS.values():
        if isinstance(problem, model.problem_type):
            return model
    raise TypeError(f"{type(problem).__name__} is not a planning problem.")
