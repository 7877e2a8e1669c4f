"""The demand that sketches plan, and the lots into which they cut it."""

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.data import FORBID, NOBODY, PIN, Data
from vcms_plugins.models.shop.search.encoding.arrays import firsts, ints, over_ranges
from vcms_plugins.models.shop.search.encoding.products import demand_beyond_stock
from vcms_plugins.models.shop.search.sketching.sketch import Lots, Routes, Seats
from vcms_plugins.numerics.kernels.bundle import Flags, Floats, Ints

NO_LIMIT_HOURS = 1e20
"""This stands for unlimited hours, since infinity cannot be multiplied by no units or heads."""
_LOT_SHARE = 0.45
_MOST_LOTS = 6
"""Demand is cut into lots that each fill at most this share of a unit, so that a large part can move bit by bit."""
_NO_HOURS = 1e-30


def first_periods(periods: int, stretches: int) -> Ints:
    """Gives the first period of each of so many stretches of about equal length."""
    return np.arange(stretches) * periods // stretches


def by_stretch(by_period: Floats, stretches: int) -> Floats:
    """Adds the periods of each stretch up."""
    return np.add.reduceat(by_period, first_periods(by_period.shape[1], stretches), axis=1)


def cell_masks(cells: Flags) -> Ints:
    """Turns the last axis, which has a flag for each cell, into the bits of a mask."""
    masks: Ints = (cells.astype(np.int64) << np.arange(cells.shape[-1])).sum(axis=-1)
    return masks


def ranks(sizes: Ints) -> Ints:
    """Gives each item of a series of ranges with these sizes its place in its own range."""
    places: Ints = np.arange(sizes.sum()) - (sizes.cumsum() - sizes).repeat(sizes)
    return places


def parents_of(lots: Lots, parents: Lots) -> Ints:
    """Gives for each lot of one stretch a parent that meets the same demand. Equal shares are spread over them."""
    stretches = lots.pieces.shape[1]
    due = lots.stream_of * stretches + lots.first_due
    first = np.searchsorted(parents.stream_of * stretches + parents.end_due, due, side="right")
    end = np.searchsorted(parents.stream_of * stretches + parents.first_due, due, side="right")
    kin = np.unique(due, return_counts=True)[1]
    parent: Ints = first + ranks(kin) * (end - first) // kin.repeat(kin)
    return parent


class Streams:
    """These are the streams that have demand beyond their stock, and whose routes all pass through cells."""

    def __init__(self, data: Data, routes: Routes) -> None:
        products, steps = data.products, np.diff(routes.first_step)
        is_tied = products.stream_route != NOBODY
        is_free_of_cells = over_ranges(np.minimum, steps, products.first_route)[products.product_of] == 0
        is_free_of_cells = np.where(is_tied, steps[products.stream_route] == 0, is_free_of_cells)
        demand = demand_beyond_stock(products)
        kept = np.flatnonzero(~is_free_of_cells & (demand.sum(axis=1) > 0))
        product, tied = products.product_of[kept], products.stream_route[kept]
        self._routes, self._route_of_step = routes, np.arange(len(steps)).repeat(steps)
        self._first_route = np.where(is_tied[kept], tied, products.first_route[product])
        self._end_route = np.where(is_tied[kept], tied + 1, products.first_route[product + 1])
        self._most_steps = over_ranges(np.maximum, steps, products.first_route)[product]
        self._may_visit = cell_masks(_may_visit(data))[product]
        self._holding_cost = products.holding_cost[product].mean(axis=1)
        self.demand = demand[kept]
        self.stake_a_piece = np.bincount(self._route_of_step, routes.entry_cost, len(steps))[self._first_route]
        self.alternatives = np.diff(routes.first_option).repeat(np.diff(routes.first_option))

    def spread_pieces(self) -> Floats:
        """Gives the pieces that come to each option's step in each period, on the first routes."""
        by_route = np.zeros((len(self._routes.first_step) - 1, self.demand.shape[1]))
        np.add.at(by_route, self._first_route, self.demand)
        return by_route[self._route_of_step].repeat(np.diff(self._routes.first_option), axis=0)

    def spread_load(self, machines: int) -> Floats:
        """Gives the hours by machine and period, on the first routes and with alternatives used alike."""
        routes, pieces = self._routes, self.spread_pieces()
        hours = pieces * routes.time[:, None] + (pieces > 0) * routes.setup[:, None]
        load = np.zeros((machines, self.demand.shape[1]))
        np.add.at(load, routes.machine, hours / self.alternatives[:, None])
        return load

    def spread_escape(self, machines: int) -> Floats:
        """Gives for each machine what the trips would cost if all of that load went to another cell."""
        trips = self.spread_pieces().sum(axis=1) * self._routes.escape.repeat(np.diff(self._routes.first_option))
        return np.asarray(np.bincount(self._routes.machine, trips / self.alternatives, machines), dtype=np.float64)

    def coarse_lots(self, seats: Seats) -> Lots:
        """Gives lots that serve all stretches."""
        return self._cut(seats, _MOST_LOTS, by_stretches=False)

    def refined_lots(self, seats: Seats, *, regroups: bool) -> Lots:
        """Gives lots that serve one stretch each. If it `regroups`, a unit may move for some stretches."""
        return self._cut(seats, _MOST_LOTS, regroups=regroups)

    def whole_lots(self, seats: Seats) -> Lots:
        """Gives one lot for each stream and stretch."""
        return self._cut(seats, 1)

    def _cut(self, seats: Seats, most: int, *, by_stretches: bool = True, regroups: bool = False) -> Lots:
        stretches, periods = seats.hours.shape[1], self.demand.shape[1]
        demand, setups = by_stretch(self.demand, stretches), by_stretch((self.demand > 0).astype(np.float64), stretches)
        stream, first_due = np.nonzero(demand) if by_stretches else (np.arange(len(demand)), np.zeros(len(demand), int))
        length = 1 if by_stretches else stretches
        is_due = (first_due[:, None] <= np.arange(stretches)) & (np.arange(stretches) < first_due[:, None] + length)
        units = (demand[stream] * is_due).sum(axis=1) * self._units_a_piece(seats)[stream] * stretches / length
        shares = np.ceil(units / _LOT_SHARE).clip(1, most).astype(np.int64)
        stream, first_due = stream.repeat(shares), first_due.repeat(shares)
        share = (is_due / shares[:, None]).repeat(shares, axis=0)
        pieces, first_visit = demand[stream] * share, firsts(self._most_steps[stream].tolist())
        holding = pieces.sum(axis=1) * self._holding_cost[stream] * periods / stretches
        spans = [(0, stretches)]
        if regroups:
            spans += [(first, end) for end in range(stretches + 1) for first in range(end) if end - first < stretches]
        return Lots(
            first_lot=firsts(np.bincount(stream).tolist()),
            stream_of=stream,
            first_route=self._first_route[stream],
            end_route=self._end_route[stream],
            may_visit=self._may_visit[stream],
            first_visit=first_visit,
            first_due=first_due,
            end_due=first_due + length,
            pieces=pieces,
            setups=setups[stream] * share,
            all_pieces=pieces.sum(axis=1),
            all_setups=(setups[stream] * share).sum(axis=1),
            stake=pieces.sum(axis=1) * self.stake_a_piece[stream],
            holding_cost=holding[:, None] * np.arange(stretches),
            **self._uses(stream, first_visit, len(seats.hours)),
            span_first=ints(first for first, _ in spans),
            span_end=ints(end for _, end in spans),
        )

    def _units_a_piece(self, seats: Seats) -> Floats:
        """Gives for each stream the largest share of a unit's hours that one piece takes."""
        routes, by_route = self._routes, np.zeros(len(self._routes.first_step) - 1)
        route_of_option = self._route_of_step.repeat(np.diff(routes.first_option))
        np.maximum.at(by_route, route_of_option, routes.time / (seats.all_hours[routes.machine] + _NO_HOURS))
        return by_route[self._first_route]

    def _uses(self, stream: Ints, first_visit: Ints, machines: int) -> dict[str, Ints]:
        routes = self._routes
        first_option = routes.first_option[routes.first_step]
        options = (first_option[self._end_route] - first_option[self._first_route])[stream]
        lot = np.arange(len(stream)).repeat(options)
        option = first_option[self._first_route[stream[lot]]] + ranks(options)
        order = np.argsort(routes.machine[option], kind="stable")
        lot, step = lot[order], np.searchsorted(routes.first_option, option[order], side="right") - 1
        route = self._route_of_step[step]
        return {
            "first_use": firsts(np.bincount(routes.machine[option], minlength=machines).tolist()),
            "use_lot": lot,
            "use_route": route,
            "use_visit": first_visit[lot] + step - routes.first_step[route],
        }


def _may_visit(data: Data) -> Flags:
    """A pinned product is sketched wholly in its cell. A rule counts if it holds in any period."""
    products = data.products
    allowed = np.ones((len(products.whole), data.members.cells), dtype=np.bool_)
    owners = np.repeat(np.arange(len(products.whole)), np.diff(products.first_rule))
    pins, forbids = products.rule_kind == PIN, products.rule_kind == FORBID
    allowed[owners[pins]] = False
    allowed[owners[forbids], products.rule_cell[forbids]] = False
    allowed[owners[pins], products.rule_cell[pins]] = True
    allowed[~allowed.any(axis=1)] = True
    return allowed
