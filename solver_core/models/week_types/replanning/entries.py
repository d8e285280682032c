"""What an entry on Plan Weeks or Actuals means, given a worker's week types and their hours."""

import re
from collections.abc import Mapping
from itertools import combinations

from ..problem import ABSENT, FREE, HOLIDAY, JOINER, NOT_EMPLOYED, ON_LEAVE

_AWAY = re.compile(rf"{ON_LEAVE}|{NOT_EMPLOYED}|{ABSENT}(?: \((.+)\))?", re.IGNORECASE)


def types_in(text: object, menu: Mapping[str, float]) -> tuple[str, ...]:
    by_case = {name.casefold(): name for name in menu}
    whole = str(text).casefold()
    if whole in by_case or whole in (HOLIDAY.casefold(), FREE.casefold(), "h"):
        return (by_case[whole],) if whole in by_case else ()
    parts = str(text).split(JOINER if JOINER in whole else JOINER.strip())
    return tuple(by_case.get(part.strip().casefold(), part.strip()) for part in parts)


def types_worked(cell: object, menu: Mapping[str, float]) -> tuple[str, ...]:
    """For Plan Weeks, which also has words for the weeks with no day at work."""
    types = types_in(cell, menu)
    return () if _AWAY.fullmatch(str(cell)) and not set(types) <= menu.keys() else types


def types_missed(cell: object, menu: Mapping[str, float]) -> tuple[str, ...] | None:
    """Those that Plan Weeks has, or had before the week was lost to absence. None if it never had any."""
    away = _AWAY.fullmatch(str(cell))
    if cell is None or (away and not away[1]):
        return None
    return types_in(away[1] if away else cell, menu)


def types_with(hours: float, planned: tuple[str, ...], menu: Mapping[str, float]) -> tuple[str, ...]:
    """Hours that are those of a type, or of a pair, are that.

    Any others count as what was planned, or is nearest.
    """
    options = [planned, (), *((name,) for name in menu), *combinations(menu, 2)]
    misses = [abs(hours - sum(menu.get(name, 0) for name in option)) for option in options]
    return options[misses.index(min(misses))] if min(misses) < 1e-6 or not planned else planned


def for_part(menu: Mapping[str, float], share: float) -> Mapping[str, float]:
    """The hours of each type in a week of which this share is worked."""
    return {name: share * hours for name, hours in menu.items()}
