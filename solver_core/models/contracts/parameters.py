"""What the contracts searches are tuned by."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Parameters:
    pricing_share: float = 0.25
    plain_share: float = 0.02
    optimism: float = 1.6
    patience: float = 0.15
    plain_patience: float = 3
    landings: int = 24


DEFAULT = Parameters()
