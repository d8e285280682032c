"""How the searches are tuned."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Parameters:
    # The search ends after this much work without a gain.
    patience: float = 6.0
    # The names of the components that are left out, to measure what each gains.
    off: str = ""

    def uses(self, component: str) -> bool:
        return component not in self.off.split()


DEFAULT = Parameters()
