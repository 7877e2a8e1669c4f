"""Outlines a problem: turns it into the arrays that sketches work on."""

from dataclasses import dataclass

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.data import FORBID, NOBODY, PIN, TOGETHER, Data, Delays, Members
from vcms_plugins.models.shop.search.encoding.arrays import firsts, ints, over_ranges
from vcms_plugins.models.shop.search.sketching.queues import Queues, no_queues
from vcms_plugins.models.shop.search.sketching.sketch import Lots, Routes, Seats
from vcms_plugins.numerics.kernels.bundle import Flags, Floats, Ints

_MOST_STRETCHES = 3
"""A sketch sees the periods as so many stretches. More would slow every move, and one would hide the peaks."""
_LOT_SHARE = 0.45
_MOST_LOTS = 8
"""Demand is cut into lots that each fill at most this share of a unit, so that a large part can move bit by bit."""
_MOST_UNITS = 10_000
"""A sketch moves units one by one, which would be too slow for more."""
_NO_LIMIT_HOURS = 1e30
_NO_HOURS = 1e-30
_LEAST_HANDOVER_HOURS = 0.1
"""Even a handover that takes no time counts this much, so that work stays in a cell where nothing else decides."""
_EXCESS_STAKES = 3
"""An hour for which a machine has no room costs so many times the stake for an hour."""
_RULE_STAKES = 10
"""A broken rule costs so many times the stake for a unit."""


@dataclass(frozen=True)
class Outline:
    """The outline is the problem as sketches see it."""

    seats: Seats
    routes: Routes
    lots: Lots
    members: Ints
    """The member that each of its machines is."""
    busiest: int
    """The period with most units, whose numbers of units the outline has."""
    unit_stake: float
    """What crossings would cost for each unit, if every move left its cell."""
    ruled_cells: frozenset[int]
    """The cells that a rule names, whose names therefore cannot be swapped."""


def outline_problem(data: Data, today: Ints, delays: Delays | None = None) -> Outline | None:
    """Gives the outline, or None if no sharing of units could save anything. `today` is by member and cell.

    With `delays` it is an outline for the lead time, in which all periods are one stretch.
    """
    members, products = data.members, data.products
    grouped = members.grouped[: members.grouped_machines]
    busiest = int(members.units[:-1, grouped].sum(axis=1).argmax())
    machines = grouped[members.units[busiest, grouped] > 0]
    has_choices = members.cells > 1 and not members.keep_today and len(machines) and len(products.product_of)
    if not has_choices or members.units[busiest, grouped].sum() > _MOST_UNITS:
        return None
    routes, options = _routes(data, machines, delays)
    streams = _Streams(data, routes)
    stake = float(streams.demand.sum(axis=1) @ streams.stake_a_piece)
    if stake <= 0:
        return None
    units, load = members.units[busiest, machines], streams.spread_load(routes, len(machines))
    if delays is None:
        seats = _seats(members, machines, units, today, load, stake, None)
    else:
        pieces = streams.spread_pieces(routes).sum(axis=1) / streams.alternatives
        queues = Queues(delays, routes, options, pieces, machines, units)
        stake += queues.stake
        seats = _seats(members, machines, units, today, load, stake, queues)
    if seats.least_units.sum() >= units.sum():  # every unit is pinned
        return None
    ruled = {*members.rule_other[np.isin(members.rule_kind, (PIN, FORBID))].tolist(), *products.rule_cell.tolist()}
    lots = streams.cut_into_lots(routes, seats.all_hours, seats.hours.shape[1])
    return Outline(seats, routes, lots, machines, busiest, stake / int(units.sum()), frozenset(ruled))


def _routes(data: Data, machines: Ints, delays: Delays | None) -> tuple[Routes, Flags]:
    """Gives the routes, and which of the problem's options they have.

    A step that can be done outside the cells is left out, since it crosses nothing.
    """
    members, products = data.members, data.products
    machine_of = np.full(len(members.first_slot), NOBODY)
    machine_of[machines] = np.arange(len(machines))
    member = members.member_of[products.slot]
    needs_cell = over_ranges(np.logical_and, np.isin(member, members.grouped), products.first_option)
    is_kept = (products.slot == members.first_slot[member]) & (machine_of[member] != NOBODY)
    is_kept &= np.repeat(needs_cell, np.diff(products.first_option))
    options = over_ranges(np.add, is_kept.astype(np.int64), products.first_option)
    steps = over_ranges(np.add, (options > 0).astype(np.int64), products.first_step)
    first_option = firsts(options[options > 0].tolist())
    is_linked = np.ones(len(options), dtype=np.bool_)
    if delays is None:
        crossing, time, setup = products.crossing_cost.mean(axis=1), products.time, products.setup
        running = (time * members.hourly_cost[0, member])[is_kept]
    else:
        is_linked[1:] = options[:-1] > 0  # after a step outside the cells, any cell takes a handover
        crossing = delays.jobs_a_piece * max(_LEAST_HANDOVER_HOURS, delays.handover - delays.move)
        time = delays.job_hours * delays.jobs_a_piece.repeat(np.diff(products.first_option[products.first_step]))
        setup, running = np.zeros_like(time), (time * delays.stretch[member])[is_kept]
    routes = Routes(
        first_step=firsts(steps.tolist()),
        crossing_cost=crossing,
        is_linked=is_linked[options > 0],
        first_option=first_option,
        machine=machine_of[member[is_kept]],
        time=time[is_kept],
        setup=setup[is_kept],
        running_cost=running - np.repeat(over_ranges(np.minimum, running, first_option), np.diff(first_option)),
    )
    return routes, is_kept


class _Streams:
    """These are the streams that have demand beyond their stock, and whose routes all pass through cells."""

    def __init__(self, data: Data, routes: Routes) -> None:
        products, steps = data.products, np.diff(routes.first_step)
        is_tied = products.stream_route != NOBODY
        is_free_of_cells = over_ranges(np.minimum, steps, products.first_route)[products.product_of] == 0
        is_free_of_cells = np.where(is_tied, steps[products.stream_route] == 0, is_free_of_cells)
        from_stock = np.minimum(products.demand.cumsum(axis=1), products.stock[:, None])
        demand = products.demand - np.diff(from_stock, axis=1, prepend=0.0)
        kept = np.flatnonzero(~is_free_of_cells & (demand.sum(axis=1) > 0))
        product, tied = products.product_of[kept], products.stream_route[kept]
        self.demand = demand[kept]
        self.first_route = np.where(is_tied[kept], tied, products.first_route[product])
        self.end_route = np.where(is_tied[kept], tied + 1, products.first_route[product + 1])
        self.most_steps = over_ranges(np.maximum, steps, products.first_route)[product]
        self.stake_a_piece = routes.crossing_cost[self.first_route] * (steps[self.first_route] - 1)
        self.may_visit = _may_visit(data)[product]
        self.alternatives = np.diff(routes.first_option).repeat(np.diff(routes.first_option))

    def spread_pieces(self, routes: Routes) -> Floats:
        """Gives the pieces that come to each option's step in each period, on the first routes."""
        by_route = np.zeros((len(routes.crossing_cost), self.demand.shape[1]))
        np.add.at(by_route, self.first_route, self.demand)
        return by_route.repeat(np.diff(routes.first_step), axis=0).repeat(np.diff(routes.first_option), axis=0)

    def spread_load(self, routes: Routes, machines: int) -> Floats:
        """Gives the hours by machine and period, on the first routes and with alternatives used alike."""
        pieces = self.spread_pieces(routes)
        hours = pieces * routes.time[:, None] + (pieces > 0) * routes.setup[:, None]
        load = np.zeros((machines, self.demand.shape[1]))
        np.add.at(load, routes.machine, hours / self.alternatives[:, None])
        return load

    def cut_into_lots(self, routes: Routes, hours: Floats, stretches: int) -> Lots:
        """Gives the lots, for machines whose units have these hours."""
        route_of = np.repeat(np.arange(len(routes.crossing_cost)), np.diff(routes.first_option[routes.first_step]))
        units_a_piece = np.zeros(len(routes.crossing_cost))
        np.maximum.at(units_a_piece, route_of, routes.time / (hours[routes.machine] + _NO_HOURS))
        pieces = self.demand.sum(axis=1)
        lots = np.ceil(pieces * units_a_piece[self.first_route] / _LOT_SHARE).clip(1, _MOST_LOTS).astype(np.int64)
        stream_of = np.repeat(np.arange(len(lots)), lots)
        return Lots(
            first_lot=firsts(lots.tolist()),
            first_route=self.first_route,
            end_route=self.end_route,
            may_visit=self.may_visit,
            stream_of=stream_of,
            first_visit=firsts(self.most_steps[stream_of].tolist()),
            pieces=(pieces / lots)[stream_of],
            setups=((self.demand > 0).sum(axis=1) / lots)[stream_of],
            shares=(_by_stretch(self.demand, stretches) / pieces[:, None])[stream_of],
        )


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


def _by_stretch(by_period: Floats, most: int) -> Floats:
    """Adds the periods up into a few stretches of about equal length."""
    periods = by_period.shape[1]
    stretches = min(periods, most)
    return np.add.reduceat(by_period, np.arange(stretches) * periods // stretches, axis=1)


def _enough_hours(hours: Floats, load: Floats, stretches: int) -> Floats:
    """Gives a unit's hours in each stretch, from its hours and its load in each period.

    A machine that is overloaded whatever the cells is given the hours that it needs. Its cells then stay sensible,
    and the search that follows decides what is late or short.
    """
    hours, load = _by_stretch(hours, stretches), _by_stretch(load, stretches)
    lacking = np.maximum.accumulate((load - hours).cumsum(axis=1).clip(min=0.0), axis=1)
    enough: Floats = hours + np.diff(lacking, axis=1, prepend=0.0)
    return enough


def _seats(
    members: Members, machines: Ints, units: Ints, today: Ints, load: Floats, stake: float, queues: Queues | None
) -> Seats:
    machine_of = {member: machine for machine, member in enumerate(machines.tolist())}
    least = np.zeros((len(machines), members.cells), dtype=np.int64)
    most = np.repeat(units[:, None], members.cells, axis=1)
    pairs: list[list[tuple[int, bool]]] = [[] for _ in machines]
    for member, machine in machine_of.items():
        for rule in range(*members.first_rule[member : member + 2]):
            kind, other = members.rule_kind[rule], members.rule_other[rule]
            if kind == PIN:
                least[machine, other] = min(members.rule_fewest[rule], units[machine])
            elif kind == FORBID:
                most[machine, other] = 0
            elif other in machine_of:
                pairs[machine].append((machine_of[other], kind == TOGETHER))
    change_price = 0.0 if queues else members.change_cost
    change_cost = np.where(members.listed_today[machines], change_price, 0.0)
    present = (members.units[:-1, machines] / units / members.slowdown[:, machines]).T
    hours = np.minimum(members.hours[:, machines].T, _NO_LIMIT_HOURS) * present
    enough = _enough_hours(hours, load / units[:, None], 1 if queues else _MOST_STRETCHES)
    excess_price = _EXCESS_STAKES * stake / (float(load.sum()) or 1.0)
    steadiness = float(load.sum(axis=0).mean() / (load.sum(axis=0).max() or 1.0))
    underload_price = 0.0 if queues and not members.least_is_strict else min(members.underload_cost, excess_price)
    return Seats(
        cells=members.cells,
        fewest=members.fewest[0],
        most=members.most[0],
        first_unit=firsts(units.tolist()),
        machine_of=np.repeat(ints(range(len(machines))), units),
        hours=enough,
        all_hours=enough.sum(axis=1),
        overtime_hours=(members.overtime_hours[:, machines].T * present).sum(axis=1),
        overtime_cost=members.overtime_cost[:, machines].mean(axis=0),
        excess_price=excess_price,
        **(queues.tables() if queues else no_queues()),
        limits_hours=members.limits_cell_hours,
        least_hours=members.least_cell_hours,
        most_hours=min(_NO_LIMIT_HOURS, members.most_cell_hours * load.shape[1] * steadiness),
        underload_price=underload_price,
        is_free=not (any(pairs) or least.any() or (most == 0).any() or change_cost.any()),
        today=today[machines],
        change_cost=change_cost,
        least_units=least,
        most_units=most,
        first_rule=firsts(pairs),
        rule_other=ints(other for own in pairs for other, _ in own),
        rule_joins=np.array([joins for own in pairs for _, joins in own], dtype=np.bool_),
        rule_price=_RULE_STAKES * (stake / int(units.sum()) + change_price),
    )
