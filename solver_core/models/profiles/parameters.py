"""What the profiles searches are tuned by."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Parameters:
    first_share: float = 0.15
    local_share: float = 0.3
    first_turn: float = 0.5
    growth: float = 4
    patience: float = 0.5
    moves: int = 3000
    roots: float = 3


DEFAULT = Parameters()
