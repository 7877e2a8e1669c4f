"""Moves whole stations between the cells of a sketch, each with its lots. That splits no queue."""

import numpy as np

from vcms_plugins.models.shop.search.sketching.sketch import Sketch
from vcms_plugins.numerics.kernels.bundle import Floats, Ints

_MOST_TRIES = 1500
"""Each try weighs all moves of one station. A large shop gets fewer sweeps."""
_MOST_STATIONS = 2000
"""With more, the table of their flows would be too large."""


def regroup_stations(sketch: Sketch, random: np.random.Generator, sweeps: int, heat: float) -> None:
    """Anneals the stations' cells for the least crossings. `heat` is a share of a mean station's flow."""
    seats = sketch.seats
    keys, station_of_unit, units = np.unique(
        seats.machine_of * seats.cells + sketch.unit_cell, return_inverse=True, return_counts=True
    )
    if len(keys) > _MOST_STATIONS:
        return
    visit_keys = sketch.routes.machine[sketch.option] * seats.cells + sketch.cell
    station_of_visit = keys.searchsorted(visit_keys).clip(max=len(keys) - 1)
    has_station = keys[station_of_visit] == visit_keys
    flow = _flow(sketch, np.where(has_station, station_of_visit, len(keys)), len(keys))
    cells = keys % seats.cells
    tries = min(_MOST_TRIES, sweeps * len(keys))
    temperatures = heat * flow.sum() / len(keys) * np.linspace(1, 0, tries) ** 2
    _anneal(cells, units, flow, (seats.fewest, seats.most, seats.cells), temperatures, random)
    sketch.unit_cell[:] = cells[station_of_unit]
    sketch.cell[has_station] = cells[station_of_visit[has_station]]


def _flow(sketch: Sketch, station: Ints, stations: int) -> Floats:
    """Gives what the crossings between each two stations would cost. `station` is by visit."""
    lots, routes = sketch.lots, sketch.routes
    lot = np.repeat(np.arange(len(sketch.route)), np.diff(lots.first_visit))
    route, step = sketch.route[lot], np.arange(len(lot)) - lots.first_visit[lot]
    visits = np.flatnonzero((step > 0) & (step < np.diff(routes.first_step)[route]))
    visits = visits[routes.is_linked[routes.first_step[route[visits]] + step[visits]]]
    flow = np.zeros((stations + 1, stations + 1))
    np.add.at(flow, (station[visits - 1], station[visits]), (lots.pieces[lot] * routes.crossing_cost[route])[visits])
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
