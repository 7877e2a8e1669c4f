"""Outlines a problem: turns it into the arrays that sketches work on."""

from dataclasses import dataclass

import numpy as np

from vcms_plugins.models.shop.search.appraising.tableau import Crews, new_crews
from vcms_plugins.models.shop.search.bookkeeping.data import FORBID, NOBODY, PIN, TOGETHER, Data, Delays, Members
from vcms_plugins.models.shop.search.encoding.arrays import firsts, ints, over_ranges
from vcms_plugins.models.shop.search.sketching.prices import FIRST_SHARE
from vcms_plugins.models.shop.search.sketching.queues import Queues, no_queues
from vcms_plugins.models.shop.search.sketching.sketch import Lots, Routes, Seats
from vcms_plugins.models.shop.search.sketching.streams import (
    NO_LIMIT_HOURS,
    Streams,
    by_stretch,
    cell_masks,
    first_periods,
)
from vcms_plugins.numerics.kernels.bundle import Flags, Floats, Ints
from vcms_plugins.numerics.kernels.lanes import WIDTHS, as_lanes, figures_in

_MOST_STRETCHES = 4
"""A sketch sees the periods as so many stretches. More would slow every move, and one would hide the peaks."""
_STAKES = (1e-12, 1e18)
"""Beyond these, the costs of a sketch would not fit into single precision."""
_MOST_UNITS = 10_000
"""A sketch moves units one by one, which would be too slow for more."""
_LEAST_HANDOVER_HOURS = 0.1
"""Even a handover that takes no time counts this much, so that work stays in a cell where nothing else decides."""
_EXCESS_STAKES = 3
"""An hour for which a machine has no room costs so many times the stake for an hour."""
_MANY_UNITS = 3
_JOB_SHOP_SHARE = 0.4
"""A shop is a job shop if this share of its units belongs to machines with many units."""
_RULE_STAKES = 10
"""A broken rule costs so many times the stake for a unit."""


@dataclass(frozen=True)
class Outline:
    """The outline is the problem as sketches see it."""

    seats: Seats
    routes: Routes
    levels: tuple[Lots, ...]
    """The first level has lots and cells that hold for all stretches. In the second, if any, each has its own."""
    whole_lots: Lots
    """These are the lots of an appraisal, one for each stream and stretch."""
    crews: Crews
    first_periods: Ints
    """The period with which each stretch begins."""
    members: Ints
    """The member that each of its machines is."""
    busiest: int
    """The period with most units, whose numbers of units the outline has."""
    unit_stake: float
    """What crossings would cost for each unit, if every move left its cell."""
    crew_cost: float
    """What it costs that people have to follow a unit which changes cell between two stretches."""
    ruled_cells: frozenset[int]
    """The cells that a rule names, whose names therefore cannot be swapped."""
    is_job_shop: bool
    """Whether many of its units belong to machines that have many."""


def outline_problem(data: Data, today: Ints, delays: Delays | None = None) -> Outline | None:
    """Gives the outline, or None if no sharing of units could save anything. `today` is by member and cell.

    With `delays` it is an outline for the lead time, in which all periods are one stretch.
    """
    members, products = data.members, data.products
    grouped = members.grouped[: members.grouped_machines]
    busiest = int(members.units[:-1, grouped].sum(axis=1).argmax())
    machines = grouped[members.units[busiest, grouped] > 0]
    units = members.units[busiest, machines]
    is_job_shop = bool(units[units >= _MANY_UNITS].sum() >= _JOB_SHOP_SHARE * units.sum())
    most_cells = max(WIDTHS) if is_job_shop or delays else min(WIDTHS)  # wider sketches would first be compiled
    has_choices = members.cells > 1 and not members.keep_today and len(machines) and len(products.product_of)
    if not has_choices or units.sum() > _MOST_UNITS or members.cells > most_cells:
        return None
    routes, options = _routes(data, machines, delays)
    streams = Streams(data, routes)
    stake = float(streams.demand.sum(axis=1) @ streams.stake_a_piece)
    if not min(_STAKES) < stake < max(_STAKES):
        return None
    if delays is None:
        seats = _seats(members, machines, units, today, streams, stake, None)
    else:
        pieces = streams.spread_pieces().sum(axis=1) / streams.alternatives
        queues = Queues(delays, routes, options, pieces, machines, units)
        stake += queues.stake
        seats = _seats(members, machines, units, today, streams, stake, queues)
    crew_cost = _crew_cost(data, float(streams.spread_load(len(machines)).sum()) / int(units.sum()) / data.periods)
    seats.change_cost[:, 1:] += crew_cost
    if figures_in(seats.least_units).sum() >= units.sum():  # every unit is pinned
        return None
    ruled = {*members.rule_other[np.isin(members.rule_kind, (PIN, FORBID))].tolist(), *products.rule_cell.tolist()}
    stretches, unit_stake = seats.hours.shape[1], stake / int(units.sum())
    levels = [streams.coarse_lots(seats)]
    if stretches > 1:
        levels.append(streams.refined_lots(seats, regroups=not members.same_cells))
    return Outline(
        seats=seats,
        routes=routes,
        levels=tuple(levels),
        whole_lots=streams.whole_lots(seats),
        crews=new_crews(data, machines, stretches),
        first_periods=first_periods(data.periods, stretches),
        members=machines,
        busiest=busiest,
        unit_stake=unit_stake,
        crew_cost=crew_cost,
        ruled_cells=frozenset(ruled),
        is_job_shop=is_job_shop,
    )


def _crew_cost(data: Data, hours: float) -> float:
    """A unit with so many hours of work a period needs a head to go with it, or a loan for about half of them."""
    return min(data.members.change_cost, data.network.loan_cost * hours / 2) if data.members.has_crews else 0.0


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
    first_step = firsts(steps.tolist())
    entry_cost = np.append(crossing.repeat(steps) * is_linked[options > 0], 0.0)
    entry_cost[first_step] = 0.0
    routes = Routes(
        first_step=first_step,
        entry_cost=entry_cost[:-1],
        escape=entry_cost[:-1] + entry_cost[1:],
        first_option=first_option,
        machine=machine_of[member[is_kept]],
        time=time[is_kept],
        setup=setup[is_kept],
        running_cost=running - np.repeat(over_ranges(np.minimum, running, first_option), np.diff(first_option)),
    )
    return routes, is_kept


def _enough_hours(hours: Floats, load: Floats, stretches: int) -> Floats:
    """Gives a unit's hours in each stretch, from its hours and its load in each period.

    A machine that is overloaded whatever the cells is given the hours that it needs. Its cells then stay sensible,
    and the search that follows decides what is late or short.
    """
    hours, load = by_stretch(hours, stretches), by_stretch(load, stretches)
    lacking = np.maximum.accumulate((load - hours).cumsum(axis=1).clip(min=0.0), axis=1)
    enough: Floats = hours + np.diff(lacking, axis=1, prepend=0.0)
    return enough


def _seats(
    members: Members, machines: Ints, units: Ints, today: Ints, streams: Streams, stake: float, queues: Queues | None
) -> Seats:
    load, escape = streams.spread_load(len(machines)), streams.spread_escape(len(machines))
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
    stretches = min(load.shape[1], 1 if queues else _MOST_STRETCHES)
    change_cost = np.full((len(machines), stretches), change_price)
    change_cost[~members.listed_today[machines], 0] = 0.0
    present = (members.units[:-1, machines] / units / members.slowdown[:, machines]).T
    hours = np.minimum(members.hours[:, machines].T, NO_LIMIT_HOURS) * present
    enough = _enough_hours(hours, load / units[:, None], stretches)
    excess_price = _EXCESS_STAKES * stake / (float(load.sum()) or 1.0)
    steadiness = float(load.sum(axis=0).mean() / (load.sum(axis=0).max() or 1.0))
    priced_underload = 0.0 if queues else min(members.underload_cost, excess_price)
    overtime_cost = members.overtime_cost[:, machines].mean(axis=0)
    overtime_may_pay = overtime_cost * load.sum(axis=1) < FIRST_SHARE * escape
    overtime_hours = np.minimum(members.overtime_hours[:, machines].T, NO_LIMIT_HOURS) * present
    return Seats(
        cells=members.cells,
        all_cells=int(cell_masks(np.ones(members.cells, dtype=np.bool_))),
        fewest=members.fewest[0],
        most=members.most[0],
        first_unit=firsts(units.tolist()),
        hours=enough,
        all_hours=enough.sum(axis=1),
        overtime_hours=by_stretch(overtime_hours, stretches) * overtime_may_pay[:, None],
        overtime_cost=overtime_cost,
        excess_price=excess_price,
        **(queues.tables() if queues else no_queues()),
        limits_hours=members.limits_cell_hours,
        least_hours=members.least_cell_hours,
        most_hours=min(NO_LIMIT_HOURS, members.most_cell_hours * load.shape[1] * steadiness),
        underload_price=excess_price if members.least_is_strict else priced_underload,
        today=as_lanes(today[machines]),
        change_cost=change_cost,
        is_ruled=least.any(axis=1) | (most == 0).any(axis=1) | (np.diff(firsts(pairs)) > 0),
        least_units=as_lanes(least),
        most_units=as_lanes(most),
        first_rule=firsts(pairs),
        rule_other=ints(other for own in pairs for other, _ in own),
        rule_joins=np.array([joins for own in pairs for _, joins in own], dtype=np.bool_),
        rule_price=_RULE_STAKES * (stake / int(units.sum()) + change_price) / stretches,
    )
