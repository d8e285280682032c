"""What is wrong with a problem, said so that it can be traced to the input it came from."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Fault:
    """`part` is an attribute of the problem, `index` an item in it, `field` an attribute of that item."""

    message: str
    part: str
    index: int | None = None
    field: str | None = None
    key: str | int | None = None  # within a field that holds a mapping or a series

    def __str__(self) -> str:
        place = self.part + ("" if self.index is None else f"[{self.index}]")
        place += ("." + self.field if self.field else "") + ("" if self.key is None else f"[{self.key!r}]")
        return f"{place}: {self.message}"


@dataclass(frozen=True)
class Breach:
    """A rule that a plan breaks."""

    rule: str
    message: str


class Infeasible(Exception):
    """It is proven that no plan meets the rules."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)
