"""The tuning of the search for few changes."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Tuning:
    # For the least cost; the rest goes to undoing changes. With the holidays given, it is the greater of a
    # smaller share and some seconds. Each pair of seconds is the least, and those for each open worker-week.
    replanning_share: float = 0.8
    least_replanning_share: float = 0.08
    replanning_seconds: tuple[float, float] = (1.0, 3e-4)
    # Of the gap: what fewer changes may cost beyond the cheapest plan found. Twice that spares a search.
    gap_for_fewer_changes: float = 0.5
    # The shares of the staff that take the cheapest plan's patterns in turn, and the budget for trying.
    repatterned_shares: tuple[float, ...] = (0.2, 0.5)
    repatterning_share: float = 0.6
    # Seconds for giving workers their old patterns again, and for gathering the changes in few cells.
    putting_back: tuple[float, float] = (0.6, 1e-4)
    thinning: tuple[float, float] = (0.5, 1e-4)
    # Thinning ends after so many rounds without a gain, and tries unchanged cells once in so many.
    idle_thinnings: int = 8
    merging_rounds: int = 3
    # The hours by which it expects a cell to change: at the most, and in a week without a change.
    usual_change: float = 12.0
    change_in_a_new_week: float = 2.0
    slope_noise: float = 0.2
    # Solved together, so that the others' hours stay untouched.
    workers_changed_at_once: int = 50
    # In changed cells: an hour's swing under `steady`, an hour's change, and the dearest hour at the least.
    steadiness_in_a_replan: float = 0.12
    changed_hour: float = 0.03
    cost_weight_in_a_replan: float = 1.5
    # Hours a week that a cheaper plan may add to the swings, when no work is left to steady it.
    tolerated_swing: float = 1.5
    # With steps: the share for the search with any hours, and the seconds for the cheapest steps; then each
    # annealing's heat and seconds.
    stepped_replanning_share: float = 0.55
    stepping_in_a_replan: tuple[float, float] = (0.8, 1e-4)
    replanning_heat: tuple[float, float] = (0.15, 0.05)
    approaching: tuple[float, float] = (0.6, 3e-5)


TUNING = Tuning()
