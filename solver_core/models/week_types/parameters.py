"""How the searches are tuned."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Parameters:
    # The search ends after this much work without a gain.
    patience: float = 6.0


DEFAULT = Parameters()
