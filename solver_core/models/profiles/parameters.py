"""What the profiles searches are tuned by. A share is of the budget that is left at that point."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """Work is in seconds of one core, as `engine.lanes` counts it."""

    # The turns of auto

    # Of the whole budget, without a gain. Gains are whole jobholders, and come far apart.
    patience: float = 0.5
    # A first pass of retraining, so that each of many groups has a fair plan before any gets a long turn.
    first_share: float = 0.15
    first_work_a_group: float = 1
    # A group's first turn proves most narrow groups.
    first_turn: float = 0.5
    # Branch and bound starts afresh each turn, so turns must grow fast for little to be repeated.
    turn_growth: float = 4
    # A shorter turn would be spent on setting up.
    shortest_turn: float = 0.05
    # A turn branches only if it is this many times the work of the root, which alone gains little.
    roots_a_turn: float = 3
    # Of a turn, for local search. Branch and bound finds better plans from a good start.
    local_share: float = 0.3
    # Of the last group's turn, for retraining. The other lane does its local search.
    last_group_share: float = 0.1
    # Of a local search's round, for retraining. Reshuffling needs longer.
    retraining_share: float = 0.3

    # Retraining

    # Jobholders. With more, one of them is too small a step to be worth the attempts.
    most_retrained: int = 400
    # Failed attempts in a row that end it: soon in the first pass, and later as the turns grow.
    first_failures: int = 3
    failures: int = 10
    failures_a_second: float = 4
    # The share of each wage level's surplus to cut, which shrinks with each failure.
    ambition: float = 0.6
    ambition_decay: float = 0.7
    # For each jobholder: more with each failure, since easy attempts succeed early or not at all.
    retraining_steps: int = 25
    most_retraining_steps: int = 150
    # In years of work, one backup. Lower, and backups stay missing; higher, and hours do.
    retraining_backup: float = 0.15
    # Added to the weight of a process that stays short, which leads out of dead ends.
    weight_step: float = 0.15

    # Reshuffling

    # Jobholders times processes. With more, one cooling outlasts the budget.
    most_reshuffled: int = 1500
    # In one cooling, for each jobholder and process. Half as many found dearer plans.
    moves_a_cell: int = 3000
    # In years of work: being short at all, so that the last crumb gets covered, and lacking one backup.
    being_short: float = 0.04
    reshuffling_backup: float = 0.25
    # In median wages, at the start and the end. Uncovered work is cheap at first, so that wages can move.
    shortage_prices: tuple[float, float] = (1.3, 16.0)
    # Nearly level, since the rising price does the cooling.
    temperatures: tuple[float, float] = (0.034, 0.026)
    # Swaps, switches, hand-overs and flips. Swaps disturb the cover least, so most are accepted.
    move_mix: tuple[float, float, float, float] = (0.5, 0.15, 0.2, 0.15)
    # Moves whose random numbers are drawn at once, between looks at the budget.
    between_looks: int = 2000

    # The paper's column generation

    # Generating is mostly done well within its share, and annealing takes what the two leave.
    generating_share: float = 0.3
    choosing_share: float = 0.4
    # Annealing ends after this many flips over all groups, or this close to the bound.
    flips: int = 1_000_000
    close_enough: float = 1.02
    # Of the mean wage. The paper starts at 200, where wages are about 1,000.
    hot: float = 0.2
    cooling: float = 0.98
    # Of the first temperature. Below it nothing uphill is accepted, so it reheats.
    frozen: float = 0.02
    # Most flips break the cover, so a row or column gets several before it counts as fruitless.
    tries_a_line: int = 8
    fruitless_lines: int = 40


DEFAULT = Parameters()
