"""The cheapest way through the machines for some pieces of a product, at today's loads and wages."""

import math

import numpy as np

from vcms_plugins.models.shop.search.data import FORBID, NO_CELL, NOBODY
from vcms_plugins.models.shop.search.labour import is_starved
from vcms_plugins.models.shop.search.state import LABELS_A_STEP, State
from vcms_plugins.models.shop.search.stations import SLACK, extra_cost
from vcms_plugins.numerics.kernels.bundle import Ints
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import uniform


@kernel
def _room(s: State, product: int, t: int, station: int, time: float, setup: float) -> float:
    """How many more pieces fit on a station."""
    limit = s.limit[t, station]
    if s.steering.soft and not s.style.sparing and limit > 0:
        return math.inf
    if s.style.sparing and not s.steering.soft:
        limit = s.regular[t, station]
    whole, slowdown = s.data.products.whole[product], s.data.members.slowdown[t, s.data.members.member_of[station]]
    free = max(0.0, limit * (SLACK if whole or time == 0 else 1.0) - s.load[t, station]) / slowdown - setup
    if free < 0:
        return 0.0
    if time == 0:
        return math.inf
    return float(np.floor(free / time) if whole else free / time)


@kernel
def _lacks_labour(s: State, t: int, station: int) -> bool:
    if s.steering.soft:
        return False
    if is_starved(s, t, station):
        s.style.careful = max(s.style.careful, 1)
        return True
    return bool(s.scratch.blocked[t, station] == s.scratch.fill_number)


@kernel
def rule_cost(s: State, product: int, t: int, cell: int) -> float:
    """What the planner's rules add to an hour of the product in a cell."""
    p, cost = s.data.products, 0.0
    for rule in range(p.first_rule[product], p.first_rule[product + 1]):
        if p.rule_holds[rule, t] and cell != NO_CELL:
            if p.rule_kind[rule] == FORBID:
                cost += math.inf if cell == p.rule_cell[rule] else 0.0
            else:
                cost += -s.style.pin_bonus if cell == p.rule_cell[rule] else s.style.pin_bonus
    return cost


@kernel
def _option_cost(s: State, product: int, t: int, option: int, pieces: float) -> float:
    """What one step costs for each piece, on a station that may have room for only some of them."""
    p, m = s.data.products, s.data.members
    station, time, setup = p.slot[option], p.time[option], p.setup[option]
    if s.units[t, station] == 0:
        return math.inf
    fit = min(pieces, _room(s, product, t, station, time, setup))
    labour = p.labour_time[option] + s.style.setup_weight * p.labour_setup[option] / fit
    if fit <= p.crumb[product] or (labour > 0 and _lacks_labour(s, t, station)):
        return math.inf
    machine = m.member_of[station]
    hours = time + s.style.setup_weight * setup / fit
    cost = hours * m.hourly_cost[t, machine] + labour * s.wage[t, station]
    cost += extra_cost(s, t, station, hours * fit * m.slowdown[t, machine]) / fit
    if hours > 0 and p.first_rule[product] < p.first_rule[product + 1]:
        cost += hours * rule_cost(s, product, t, s.cell[t, station])
    if s.style.noise > 0:
        cost += s.style.noise * uniform(s.dice)
    return float(cost)


@kernel
def _extend(s: State, product: int, t: int, route: int, step: int, pieces: float, first: int, end: int) -> int:
    """Extends the labels from `first` to `end` by one step. Of the new ones that were last in the same cell
    and at the same place, only the cheapest stays. Gives the end of the new labels."""
    p, m, w = s.data.products, s.data.members, s.scratch
    new_end = end
    for option in range(p.first_option[step], p.first_option[step + 1]):
        own = _option_cost(s, product, t, option, pieces)
        if own == math.inf:
            continue
        own_cell, own_place = s.cell[t, p.slot[option]], m.place[m.member_of[p.slot[option]]]
        for parent in range(first, end):
            cost, cell, place = w.label_cost[parent] + own, w.label_cell[parent], w.label_place[parent]
            if own_cell != NO_CELL:
                cost += 0.0 if cell in (NO_CELL, own_cell) else p.crossing_cost[route, t]
                cell = own_cell
            if own_place != NOBODY:
                cost += 0.0 if place == NOBODY else p.travel_cost[product, t] * m.distance[place, own_place]
                place = own_place
            label = end
            while label < new_end and (w.label_cell[label] != cell or w.label_place[label] != place):
                label += 1
            if label == new_end and new_end - end < LABELS_A_STEP + option - p.first_option[step]:
                new_end += 1
            elif label == new_end or cost >= w.label_cost[label]:
                continue
            w.label_cost[label], w.label_cell[label], w.label_place[label] = cost, cell, place
            w.label_option[label], w.label_parent[label] = option, parent
    s.steering.work += p.first_option[step + 1] - p.first_option[step]
    return new_end


@kernel
def routes_of(s: State, stream: int) -> tuple[int, int]:
    p = s.data.products
    if p.stream_route[stream] != NOBODY:
        return p.stream_route[stream], p.stream_route[stream] + 1
    return p.first_route[p.product_of[stream]], p.first_route[p.product_of[stream] + 1]


@kernel
def find_path(s: State, stream: int, t: int, pieces: float) -> None:
    """Leaves the cheapest path in `scratch.path[t]`, and its route (or NOBODY) in `scratch.path_route[t]`."""
    p, w = s.data.products, s.scratch
    best, w.path_route[t] = math.inf, NOBODY
    first_route, end_route = routes_of(s, stream)
    for route in range(first_route, end_route):
        w.label_cost[0] = s.style.setup_weight * p.setup_cost[route] / pieces + s.style.noise * uniform(s.dice)
        w.label_cell[0], w.label_place[0] = NO_CELL, NOBODY
        first, end = 0, 1
        for step in range(p.first_step[route], p.first_step[route + 1]):
            if first < end:
                first, end = end, _extend(s, p.product_of[stream], t, route, step, pieces, first, end)
        for last in range(first, end):
            if w.label_cost[last] < best:
                best, w.path_route[t], label = w.label_cost[last], route, last
                for step in range(p.first_step[route + 1] - p.first_step[route] - 1, -1, -1):
                    w.path[t, step], label = w.label_option[label], w.label_parent[label]


@kernel
def quote(s: State, product: int, t: int, path: Ints, pieces: float, is_new: bool) -> tuple[float, float]:
    """How many of the pieces fit on a path, and what each of them costs in overtime and labour."""
    p, m, w = s.data.products, s.data.members, s.scratch
    for option in path:  # a path may visit a station twice
        station = p.slot[option]
        w.time_on[station] += p.time[option]
        w.setup_on[station] += p.setup[option] * is_new
        pieces = min(pieces, _room(s, product, t, station, w.time_on[station], w.setup_on[station]))
        if p.labour_time[option] > 0 and _lacks_labour(s, t, station):
            pieces = 0.0
    cost, setups = 0.0, s.style.setup_weight * is_new
    for option in path:
        station = p.slot[option]
        hours = (pieces * w.time_on[station] + setups * w.setup_on[station]) * m.slowdown[t, m.member_of[station]]
        w.time_on[station] = w.setup_on[station] = 0.0
        cost += extra_cost(s, t, station, hours)
        cost += (pieces * p.labour_time[option] + setups * p.labour_setup[option]) * s.wage[t, station]
    s.steering.work += len(path)
    return (pieces, cost / pieces) if pieces > p.crumb[product] else (0.0, math.inf)
