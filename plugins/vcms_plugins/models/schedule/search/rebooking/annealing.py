"""Tries moves at one temperature, and presses on the jobs that stay late."""

from vcms_plugins.models.schedule.search.booking.ledger import count_makespan, done_at
from vcms_plugins.models.schedule.search.booking.occupancy import FIGURES, MAKESPAN, PRESSED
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
        is_whole = recreate(change, prices, most_cost)
        if is_whole and prices.counts_makespan:
            count_makespan(change.floor, occupancy)
        if not is_whole or cost_of(prices, figures) > most_cost:
            undo(change)
            continue
        keep(change)
        if move >= least_moves and is_better(prices, figures, record):
            return move + 1
    return moves


@entry
def press(change: Change, rise: float, kept: float) -> None:
    """Keeps a share of every job's pressure, and raises that of the late ones by a share of their weights."""
    floor, occupancy = change.floor, change.occupancy
    occupancy.figures[PRESSED] = 0.0
    for job in range(len(floor.jobs)):
        hours_late = max(0.0, done_at(floor, occupancy, job) - floor.due[job])
        occupancy.pressure[job] *= kept
        if hours_late > 0:
            occupancy.pressure[job] += rise * floor.jobs[job].weight
        occupancy.figures[PRESSED] += occupancy.pressure[job] * hours_late
