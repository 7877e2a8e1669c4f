"""Tries moves at one temperature."""

from vcms_plugins.models.schedule.search.booking.ledger import count_makespan
from vcms_plugins.models.schedule.search.booking.occupancy import FIGURES, MAKESPAN
from vcms_plugins.models.schedule.search.rebooking.change import Change, keep, undo
from vcms_plugins.models.schedule.search.rebooking.pricing import Prices, cost_of, is_better
from vcms_plugins.models.schedule.search.rebooking.recreate import recreate
from vcms_plugins.models.schedule.search.rebooking.ruin import ruin
from vcms_plugins.numerics.kernels.bundle import Floats
from vcms_plugins.numerics.kernels.compiling import entry
from vcms_plugins.numerics.kernels.dice import exponential


@entry
def anneal(change: Change, prices: Prices, moves: int, temperature: float, record: Floats, least_moves: int) -> int:
    """Tries up to so many moves, and gives their number. After the least, it ends once it beats the record."""
    occupancy = change.occupancy
    figures = occupancy.figures
    for move in range(moves):
        most_cost = cost_of(prices, figures) + temperature * exponential(change.dice)
        for figure in range(FIGURES):
            change.old_figures[figure] = figures[figure]
        ruin(change, prices)
        figures[MAKESPAN] = 0.0
        is_whole = recreate(change, prices, most_cost + change.tuning[16])
        if is_whole and prices.needs_makespan:
            count_makespan(change.floor, occupancy)
        if not is_whole or cost_of(prices, figures) > most_cost:
            undo(change)
            continue
        keep(change)
        if move >= least_moves and is_better(prices, figures, record):
            return move + 1
    return moves
