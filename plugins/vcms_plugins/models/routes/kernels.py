"""The decoder of `routes`, and the moves of its search. A *slot* is a part's nth operation, whatever its route."""

import math

from vcms_plugins.models.published.kernels import overload
from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import Dice, below, chance

_COST, _IMBALANCE, _BREACH = range(3)
"""The positions of the figures that the decoder gives."""
_OVERLOAD_PRICE, _OPENING_PRICE = 1e15, 1e12
"""Both outweigh any cost. So a repair overloads a unit last of all, and opens one only if none has room."""
_REROUTE, _OTHER_UNIT, _OWN_UNIT, _MOVE_UNIT, _MOVE_PART, _REMOVE_UNIT, _SWAP_PLACES = range(7)
_KINDS = (
    _REROUTE,
    _REROUTE,
    _REROUTE,
    _OTHER_UNIT,
    _OWN_UNIT,
    _MOVE_UNIT,
    _MOVE_PART,
    _REMOVE_UNIT,
    _SWAP_PLACES,
    _SWAP_PLACES,
)
"""A move is drawn from these kinds. One that is listed more often is more likely."""
_WITH_CELLS = 0.7
"""This is the chance that two machines which swap places stay in their cells."""


class Data(Bundle):
    """These are the shop's figures as arrays, and the room in which the decoder works."""

    route_at: int
    machine_at: int
    cell_at: int
    place_at: int
    routes: Ints
    steps: Ints
    """By part and route."""
    options: Ints
    """By part, route and operation: its machines, then -1."""
    hours: Floats
    setup_cost: Floats
    travel_cost: Floats
    """For all of a part's demand."""
    distance: Floats
    capacity: Floats
    overhead: Floats
    hourly_cost: Floats
    fewest: float
    place: Ints
    """By part and slot; -1 where there is none."""
    load: Floats
    jobs: Ints
    size: Ints
    cell_hours: Floats


@kernel
def _hours(data: Data, part: int, route: int, step: int, machine: int) -> float:
    """Gives the hours of an operation on a machine, or a negative number if the machine cannot do it."""
    for option in range(data.options.shape[3]):
        if data.options[part, route, step, option] == machine:
            return float(data.hours[part, route, step, option])
    return -1.0


@kernel
def _slot(data: Data, part: int, step: int) -> int:
    return int(data.place_at + part * data.place.shape[1] + step)


@kernel
def _put(data: Data, genes: Ints, part: int, step: int, place: int, hours: float) -> None:
    genes[_slot(data, part, step)] = data.place[part, step] = place
    data.load[place] += hours
    data.jobs[place] += 1


@kernel
def _leg(data: Data, genes: Ints, origin: int, destination: int) -> float:
    stays = origin < 0 or destination < 0 or genes[data.cell_at + origin] == genes[data.cell_at + destination]
    return 0.0 if stays else float(data.distance[origin, destination])


@kernel
def _repair(data: Data, genes: Ints, part: int, route: int, step: int) -> bool:
    """Takes the cheapest unit with room. Else it opens one, in the cell of the operation beside it."""
    before = data.place[part, step - 1] if step else -1
    after = data.place[part, step + 1] if step + 1 < data.steps[part, route] else -1
    lowest = math.inf
    chosen = -1
    chosen_option = 0
    places = len(data.load)
    for option in range(data.options.shape[3]):
        machine = data.options[part, route, step, option]
        if machine < 0:
            break
        hours = data.hours[part, route, step, option]
        place = genes[_slot(data, part, step)]
        for _ in range(places):
            is_there = genes[data.machine_at + place] == machine
            if is_there or data.jobs[place] == 0:
                price = data.hourly_cost[machine] * hours + _OVERLOAD_PRICE * overload(
                    data.load[place] + hours, data.capacity[machine]
                )
                overhead = data.overhead[machine] if data.jobs[place] == 0 else 0.0
                opening = 0.0 if is_there else _OPENING_PRICE
                price += overhead + opening
                if is_there:
                    price += data.travel_cost[part] * (
                        _leg(data, genes, before, place) + _leg(data, genes, place, after)
                    )
                if price < lowest:
                    lowest, chosen, chosen_option = price, place, option
            place = place + 1 if place + 1 < places else 0
    if chosen < 0:
        return False
    if genes[data.machine_at + chosen] != data.options[part, route, step, chosen_option]:
        genes[data.machine_at + chosen] = data.options[part, route, step, chosen_option]
        if max(before, after) >= 0:
            genes[data.cell_at + chosen] = genes[data.cell_at + (before if before >= 0 else after)]
    _put(data, genes, part, step, chosen, data.hours[part, route, step, chosen_option])
    return True


@kernel
def _assign(data: Data, genes: Ints) -> int:
    """Places all operations, first those whose genes fit, and gives the number that find no location at all."""
    data.place.fill(-1)
    data.load.fill(0)
    data.jobs.fill(0)
    for part in range(len(data.routes)):
        route = genes[data.route_at + part]
        for step in range(data.steps[part, route]):
            place = genes[_slot(data, part, step)]
            machine = genes[data.machine_at + place]
            hours = _hours(data, part, route, step, machine)
            if hours >= 0 and overload(data.load[place] + hours, data.capacity[machine]) == 0:
                _put(data, genes, part, step, place, hours)
    homeless = 0
    for part in range(len(data.routes)):
        for step in range(data.steps[part, genes[data.route_at + part]]):
            if data.place[part, step] < 0 and not _repair(data, genes, part, genes[data.route_at + part], step):
                homeless += 1
    return homeless


@kernel
def _size_cells(data: Data, genes: Ints) -> float:
    """Idle machines go. A cell that is too small takes the least used unit that another can spare."""
    data.size.fill(0)
    for place in range(len(data.load)):
        if data.jobs[place]:
            data.size[genes[data.cell_at + place]] += 1
        else:
            genes[data.machine_at + place] = len(data.capacity)
    lacking = 0.0
    for cell in range(len(data.size)):
        while data.size[cell] < data.fewest:
            chosen = -1
            for place in range(len(data.load)):
                is_spare = data.jobs[place] > 0 and data.size[genes[data.cell_at + place]] > data.fewest
                if is_spare and (chosen < 0 or data.jobs[place] < data.jobs[chosen]):
                    chosen = place
            if chosen < 0:
                lacking += data.fewest - data.size[cell]
                break
            data.size[genes[data.cell_at + chosen]] -= 1
            data.size[cell] += 1
            genes[data.cell_at + chosen] = cell
    return lacking


@kernel
def decode(data: Data, genes: Ints, figures: Floats) -> None:
    """Repairs the genes, and fills in their cost, their imbalance and their breach of the rules."""
    cost = 0.0
    hours = 0.0
    broken = _assign(data, genes) + _size_cells(data, genes)
    data.cell_hours.fill(0)
    for place in range(len(data.load)):
        if data.jobs[place]:
            machine = genes[data.machine_at + place]
            cost += data.overhead[machine] + data.hourly_cost[machine] * data.load[place]
            broken += overload(data.load[place], data.capacity[machine])
            data.cell_hours[genes[data.cell_at + place]] += data.load[place]
            hours += data.load[place]
    for part in range(len(data.routes)):
        route = genes[data.route_at + part]
        cost += data.setup_cost[part, route]
        for step in range(1, data.steps[part, route]):
            cost += data.travel_cost[part] * _leg(data, genes, data.place[part, step - 1], data.place[part, step])
    figures[_COST], figures[_IMBALANCE], figures[_BREACH] = cost, 0, broken
    for cell in range(len(data.size)):
        figures[_IMBALANCE] += abs(data.cell_hours[cell] - hours / len(data.size))


@kernel
def _find(data: Data, genes: Ints, dice: Dice, machine: int) -> int:
    """Draws a location that holds the machine, or any location if none does."""
    place = below(dice, len(data.load))
    for _ in range(len(data.load)):
        if genes[data.machine_at + place] == machine:
            break
        place = place + 1 if place + 1 < len(data.load) else 0
    return place


@kernel
def _swap_places(data: Data, genes: Ints, one: int, other: int, with_cells: bool) -> None:
    """Swaps the machines at two locations. Their work goes along with them."""
    genes[data.machine_at + one], genes[data.machine_at + other] = (
        genes[data.machine_at + other],
        genes[data.machine_at + one],
    )
    if with_cells:
        genes[data.cell_at + one], genes[data.cell_at + other] = genes[data.cell_at + other], genes[data.cell_at + one]
    for gene in range(data.place_at, len(genes)):
        if genes[gene] == one:
            genes[gene] = other
        elif genes[gene] == other:
            genes[gene] = one


@kernel
def _reroute_users(data: Data, genes: Ints, dice: Dice, place: int) -> None:
    """Removes a unit, and draws new routes for its parts, since it can go only if all of them do."""
    for part in range(len(data.routes)):
        route = genes[data.route_at + part]
        for step in range(data.steps[part, route]):
            if genes[_slot(data, part, step)] == place:
                genes[data.route_at + part] = below(dice, data.routes[part])
    genes[data.machine_at + place] = len(data.capacity)


@kernel
def move(data: Data, genes: Ints, dice: Dice) -> None:
    """Changes the genes by one move of a random kind."""
    kind = _KINDS[below(dice, len(_KINDS))]
    part = below(dice, len(data.routes))
    place = below(dice, len(data.load))
    step = below(dice, data.steps[part, genes[data.route_at + part]])
    unit = genes[_slot(data, part, step)]
    if kind == _REROUTE:
        genes[data.route_at + part] = (
            genes[data.route_at + part] + 1 + below(dice, data.routes[part] - 1)
        ) % data.routes[part]
    elif kind == _OTHER_UNIT:
        genes[_slot(data, part, step)] = _find(data, genes, dice, genes[data.machine_at + unit])
    elif kind == _OWN_UNIT:
        genes[_slot(data, part, step)] = place = _find(data, genes, dice, len(data.capacity))
        genes[data.machine_at + place] = genes[data.machine_at + unit]
        genes[data.cell_at + place] = below(dice, len(data.size))
    elif kind == _MOVE_UNIT:
        genes[data.cell_at + place] = below(dice, len(data.size))
    elif kind == _MOVE_PART:  # a part's units come together, or change cell together
        cell = genes[data.cell_at + unit] if chance(dice, 0.5) else below(dice, len(data.size))
        for own in range(data.steps[part, genes[data.route_at + part]]):
            genes[data.cell_at + genes[_slot(data, part, own)]] = cell
    elif kind == _REMOVE_UNIT:
        _reroute_users(data, genes, dice, place)
    else:
        _swap_places(data, genes, unit, place, chance(dice, _WITH_CELLS))
