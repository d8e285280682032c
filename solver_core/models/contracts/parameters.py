"""What the contracts searches are tuned by. A share is of the budget that is left at that point."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """Work is in seconds of one core, as `engine.lanes` counts it."""

    # The stages of auto

    # Up to this many lines, wide beams for all of them at once are affordable.
    few_lines: int = 4
    # Enough for the plain model to settle an easy plant, and to show how well it bounds any other.
    probe_share: float = 0.02
    # The Lagrangian bound is only as good as the prices, which take a few rounds to settle.
    pricing_share: float = 0.25
    # Where the Lagrangian bound is the stronger, the lines' bounds need the other half.
    plans_share: float = 0.5
    # Of the whole budget, without a gain. A beam that has stalled that long seldom gains again.
    patience: float = 0.15
    # The solver's heuristics come at long intervals, so a run that looks for plans waits this much longer.
    solver_patience: float = 3
    # A line may take this many even shares: most finish early, and what they leave passes on.
    line_overdraft: float = 1.6

    # Beam widths: the states kept for a line in one period

    # A first plan within a fraction of a second. Many lines get a third, to be done as soon.
    first_width: int = 100
    first_width_for_many: int = 33
    # Rough prices need only narrow beams. Many lines can afford no others.
    pricing_widths: tuple[int, ...] = (100, 300, 500, 1000, 1000)
    pricing_widths_for_many: tuple[int, ...] = (100, 100, 100, 100)
    # With few lines, the search goes on from twice the width at which pricing stopped.
    width_after_pricing: int = 2000
    # Each round costs about half of all those before it.
    width_growth: float = 1.5
    # Beyond these, one step takes seconds: for all lines, and for the few of a neighbourhood.
    widest: int = 9000
    widest_neighbourhood: int = 2250

    # A line's beam

    # Arcs outnumber the states kept, since many lead to the same one.
    arcs_a_state: int = 4
    # A batch often ends exactly at the demand of one of the next few periods.
    periods_ahead: int = 4
    # Or at one of this many local minima of the cost to go.
    local_minima: int = 24
    # Numbers of regular workers tried at a stage. Each multiplies the arcs.
    regular_counts: int = 5

    # The cost to go

    # Over all lines, and least and most for one. Finer cells bound better, and are slower in proportion.
    cells: int = 60_000
    cells_a_line: tuple[int, int] = (500, 12_000)
    # Output levels in a period. Each is a pass over all cells.
    most_levels: int = 24
    # A period seldom makes more than this many times the peak demand, so levels beyond it are coarse.
    fine_up_to: float = 3.5
    # With more regular workers at a stage than this, fractions of them lose little.
    most_whole_workers: int = 60

    # Prices for the regular workers

    # Of the dearest going rate: a regular worker saves a temporary one, but not in every period.
    first_price: float = 0.9
    # Of the same rate, how far prices may move at once. Unboxed, column generation swings wildly.
    box: float = 0.15
    # Many lines are priced with narrow beams, whose noise a shrinking box damps.
    box_shrink: float = 0.7
    least_box: float = 0.03
    # Rounds of column generation. It mostly converges sooner.
    price_rounds: int = 25
    # A neighbourhood has other workers to share, so its prices move further; it is cheap only if rough.
    neighbourhood_box: float = 0.2
    neighbourhood_rounds: int = 6
    # With many lines, most neighbourhoods go line by line, which is faster than jointly.
    joint_share: float = 0.3
    # Beyond this many lines, a joint walk runs out of regular workers before the last line.
    most_joint_lines: int = 8
    # A joint walk costs little beside its beams, so it need not be as narrow.
    least_joint_width: int = 600

    # The staircase model

    # Higher steps add whole variables, where a fraction of a worker matters little.
    steps: int = 7
    # Splitting output by the period that it serves grows with the square of the horizon.
    most_periods_split: int = 36
    # Lines times periods squared. Beyond it, not even the root is solved.
    most_staircase_cells: int = 150_000

    # Work after the search

    # For finding what stands in the way, once it is proven that there is no plan.
    explaining_work: float = 5
    # A replan looks for the fewest changes with this share, up to this much work. Cost comes first.
    fewer_changes_share: float = 0.15
    fewer_changes_work: float = 1.5

    # Annealing, where the problem's own settings are left out

    # The paper's.
    inner_iterations: int = 5
    # Shares of the dearest contract. Hotter spends the budget on a random walk, and colder freezes early.
    hot: float = 0.2
    cold: float = 0.05
    # A contract is saved only once all its periods are emptied. Letting off idle wages rewards each.
    first_relief: float = 0.5
    last_relief: float = 0.1
    # Outer iterations for each line, stage and period. Several such coolings beat a single long one.
    cooling_length: int = 1200
    # Only small plants get this many coolings, and they repeat their best plan by then.
    fruitless_coolings: int = 10
    # Of outer iterations, those that move a regular worker. The others let production settle.
    worker_moves: float = 0.8
    # Of production moves, those that just fill or free a worker: random quantities seldom change the staff.
    exact_moves: float = 0.92
    # Of those, the ones that empty a period, which frees a worker at every stage.
    emptying_moves: float = 0.25
    # Of production moves, those within two periods. Further ones cost much stock.
    near_moves: float = 0.85
    # Outer iterations between looks at the budget and the best plan, each of which costs several.
    between_looks: int = 40
    # Stage costs cached over all lines. More would save few misses, and take memory.
    remembered: int = 400_000


DEFAULT = Parameters()
