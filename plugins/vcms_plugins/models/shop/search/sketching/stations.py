"""Moves whole stations between the cells of a sketch, each with its lots. That splits no queue."""

import numpy as np

from vcms_plugins.models.shop.search.sketching.sketch import Sketch
from vcms_plugins.numerics.kernels.bundle import Floats, Ints
from vcms_plugins.numerics.kernels.lanes import figures_in

_MOST_TRIES = 1500
"""Each try weighs all moves of one station. A large shop gets fewer sweeps."""
_MOST_STATIONS = 2000
"""With more, the table of their flows would be too large."""


def regroup_stations(sketch: Sketch, random: np.random.Generator, sweeps: int, heat: float) -> None:
    """Anneals the stations' cells for the least crossings. `heat` is a share of a mean station's flow."""
    seats, paths = sketch.seats, sketch.best_paths
    grouping = figures_in(sketch.best_units)[:, 0, : seats.cells]
    machines, cells = np.nonzero(grouping)
    if len(cells) > _MOST_STATIONS:
        return
    units, station_at = grouping[machines, cells].astype(np.int64), np.full(grouping.shape, len(cells))
    station_at[machines, cells] = np.arange(len(cells))
    station_of_visit = station_at[sketch.routes.machine[paths.option], paths.cell]
    flow = _flow(sketch, station_of_visit, len(cells))
    temperatures = heat * flow.sum() / len(cells) * np.linspace(1, 0, min(_MOST_TRIES, sweeps * len(cells))) ** 2
    _anneal(cells, units, flow, (seats.fewest, seats.most, seats.cells), temperatures, random)
    grouping[:] = 0
    np.add.at(grouping, (machines, cells), units)
    has_station = station_of_visit < len(cells)
    paths.cell[has_station] = cells[station_of_visit[has_station]]


def _flow(sketch: Sketch, station: Ints, stations: int) -> Floats:
    """Gives what the crossings between each two stations would cost. `station` is by visit."""
    lots, routes = sketch.lots, sketch.routes
    lot = np.repeat(np.arange(len(lots.stream_of)), np.diff(lots.first_visit))
    route, at = sketch.best_paths.route[lot], np.arange(len(lot)) - lots.first_visit[lot]
    visits = np.flatnonzero((at > 0) & (at < np.diff(routes.first_step)[route]))
    costs = lots.all_pieces[lot[visits]] * routes.entry_cost[routes.first_step[route[visits]] + at[visits]]
    flow = np.zeros((stations + 1, stations + 1))
    np.add.at(flow, (station[visits - 1], station[visits]), costs)
    np.fill_diagonal(flow, 0.0)
    return (flow + flow.T)[:stations, :stations]


def _anneal(
    cells: Ints,
    units: Ints,
    flow: Floats,
    limits: tuple[int, int, int],
    temperatures: Floats,
    random: np.random.Generator,
) -> None:
    """Sends one station after another to a cell, or swaps it with a station there. The cells' sizes come first."""
    fewest, most, count = limits
    sizes = np.bincount(cells, units, count).astype(np.int64)
    every_size = np.arange(units.sum() + 1)
    size_cost = (flow.sum() + 1) * (np.maximum(0, fewest - every_size) + np.maximum(0, every_size - most))
    pull = flow @ np.eye(count)[cells]
    stations = np.arange(len(cells))
    partner_units = np.concatenate([units, np.zeros(count, dtype=np.int64)])
    for station, temperature in zip(random.integers(len(cells), size=len(temperatures)), temperatures, strict=True):
        origin = cells[station]
        targets = np.concatenate([cells, np.arange(count)])
        shifted = np.where(targets == origin, 0, units[station] - partner_units)
        gain = pull[station, targets] - pull[station, origin]
        gain[: len(cells)] += pull[:, origin] - pull[stations, cells] - 2 * flow[station]
        gain += size_cost[sizes[origin]] - size_cost[sizes[origin] - shifted]
        gain += size_cost[sizes[targets]] - size_cost[sizes[targets] + shifted]
        choice = int(np.argmax(gain + temperature * random.gumbel(size=len(gain))))
        target = targets[choice]
        if target == origin:
            continue
        moved = [(station, origin, target), (choice, target, origin)]
        for own, left, joined in moved if choice < len(cells) else moved[:1]:
            cells[own] = joined
            sizes[left] -= units[own]
            sizes[joined] += units[own]
            pull[:, left] -= flow[own]
            pull[:, joined] += flow[own]
