"""The plugins' costs and limits as arrays. A price that holds in every cell is not here, but in the usual prices."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import product

import numpy as np

from vcms_plugins.models.shop.problem.additions import MACHINE_HOURS, PIECES, TRIPS, WORKER_HOURS, Weight
from vcms_plugins.models.shop.search.bookkeeping.data import NO_CELL, NOBODY, Added, Members, Products
from vcms_plugins.models.shop.search.encoding.arrays import firsts, floats, ints
from vcms_plugins.models.shop.search.encoding.index import Index

_ROUNDING = 1e-8
"""A plan may miss a limit by this share, which is well within the scorer's tolerance."""


class _Keys:
    """A key numbers one quantity in one period, in the order that `bookkeeping.additions` reads."""

    def __init__(self, index: Index, members: Members) -> None:
        self._index, self._members = index, members
        self.parts = {part: at for at, part in enumerate(dict.fromkeys(own.part for own in index.products))}
        self.first_trip = members.machines * (members.cells + 1)
        self.first_piece = self.first_trip + members.cells**2
        self.first_worker = self.first_piece + len(self.parts)
        self.a_period = self.first_worker + len(index.facts.workers)

    def of(self, weight: Weight) -> Iterator[tuple[int, int]]:
        """Yields each key that a weight counts, with the part to which it is confined, or NOBODY."""
        periods = {period: t for t, period in enumerate(self._index.periods)}
        for t, (key, part) in product(_chosen(periods, weight.key[0]), self._within_a_period(weight)):
            yield t * self.a_period + key, part

    def _within_a_period(self, weight: Weight) -> list[tuple[int, int]]:
        index, count = self._index, self._members.cells
        _, name, *cells = weight.key
        if weight.quantity == PIECES:
            return [(self.first_piece + part, NOBODY) for part in _chosen(self.parts, name)]
        if weight.quantity == TRIPS:
            pairs = product(*(_chosen(index.cell_index, cell) for cell in cells))
            parts = [NOBODY] if name is None else _chosen(self.parts, name)
            return [(self.first_trip + a * count + b, part) for a, b in pairs if a != b for part in parts]
        if weight.quantity == MACHINE_HOURS:
            machines = _chosen({machine: at for at, machine in enumerate(index.facts.kinds)}, name)
            places = range(NO_CELL, count) if cells[0] is None else _chosen(index.cell_index, cells[0])
            return [(machine * (count + 1) + cell - NO_CELL, NOBODY) for machine in machines for cell in places]
        workers = {worker: at for at, worker in enumerate(index.facts.workers)}
        return [(self.first_worker + worker, NOBODY) for worker in _chosen(workers, name)]


def _chosen(numbers: Mapping[str, int], name: str | None) -> list[int]:
    """Gives all numbers if there is no name, and none if the name has no number, such as a part without demand."""
    if name is None:
        return list(numbers.values())
    return [numbers[name]] if name in numbers else []


def encode_additions(index: Index, members: Members, products: Products) -> Added:
    """Gives a row for each bound, and a last one for the costs that depend on the cell."""
    additions, keys = index.problem.additions, _Keys(index, members)
    bounds = additions.bounds
    rows = [(bound.sign, bound.weights) for bound in bounds]
    rows.append((1, tuple(weight for weight in additions.cost_weights if weight.names_cell)))
    entries: dict[tuple[int, int, int], float] = defaultdict(float)
    for row, (sign, weights) in enumerate(rows):
        for weight in weights:
            for key, part in keys.of(weight):
                entries[key, row, part] += sign * weight.factor
    ordered = sorted(entries)
    key_count = keys.a_period * len(index.periods) if any(weights for _, weights in rows) else 0
    quantities = {weight.quantity for _, weights in rows for weight in weights}
    most = floats(bound.sign * bound.value for bound in bounds)
    courses = [route.course for route in index.routes] if key_count else []
    options = np.diff(products.first_option[products.first_step[: len(courses) + 1]])
    worker_cost = index.by_period(
        (additions.price(WORKER_HOURS, period, name) if kind == "worker" else 0.0 for period in index.periods)
        for kind, name in index.members
    )
    batch = index.problem.lot_rules.batch
    return Added(
        counts_lots=bool(quantities - {WORKER_HOURS}),
        counts_trips=TRIPS in quantities,
        rations_labour=WORKER_HOURS in quantities,
        prices_labour=bool(worker_cost.any()),
        rewards_work=not all(bound.is_cap for bound in bounds),
        depends_on_cells=additions.names_cells or TRIPS in quantities,
        limits=len(bounds),
        most=most,
        margin=_ROUNDING * np.maximum(1.0, abs(most)),
        is_cap=np.array([*(bound.is_cap for bound in bounds), False]),
        largest_weight=floats(max((abs(own.factor) for own in bound.weights), default=1.0) for bound in bounds),
        keys_a_period=keys.a_period,
        first_trip_key=keys.first_trip,
        first_piece_key=keys.first_piece,
        first_worker_key=keys.first_worker,
        first_entry=firsts(np.bincount(ints(key for key, _, _ in ordered), minlength=key_count).tolist()),
        entry_row=ints(row for _, row, _ in ordered),
        entry_part=ints(part for _, _, part in ordered),
        entry_weight=floats(map(entries.__getitem__, ordered)),
        route_of=np.repeat(ints(range(len(courses))), options),
        part_of=ints(keys.parts[course.part] for course in courses),
        trips_a_piece=index.by_period((1 / batch(c.part, c.route, t) for t in index.periods) for c in courses),
        worker_cost=worker_cost.T,
    )
