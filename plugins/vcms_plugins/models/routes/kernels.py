"""The decoder of `routes`, and the moves of its search. A *slot* is a part's nth operation, whatever its route."""

import math

from vcms_plugins.models.published.kernels import overload
from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import Dice, below, chance


class Data(Bundle):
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
def _hours(d: Data, part: int, route: int, step: int, machine: int) -> float:
    """Negative if the machine cannot do it."""
    for option in range(d.options.shape[3]):
        if d.options[part, route, step, option] == machine:
            return float(d.hours[part, route, step, option])
    return -1.0


@kernel
def _slot(d: Data, part: int, step: int) -> int:
    return int(d.place_at + part * d.place.shape[1] + step)


@kernel
def _put(d: Data, genes: Ints, part: int, step: int, place: int, hours: float) -> None:
    genes[_slot(d, part, step)] = d.place[part, step] = place
    d.load[place] += hours
    d.jobs[place] += 1


@kernel
def _leg(d: Data, genes: Ints, origin: int, destination: int) -> float:
    stays = origin < 0 or destination < 0 or genes[d.cell_at + origin] == genes[d.cell_at + destination]
    return 0.0 if stays else float(d.distance[origin, destination])


@kernel
def _repair(d: Data, genes: Ints, part: int, route: int, step: int) -> bool:
    """Takes the cheapest unit with room. Else it opens one, in the cell of the operation beside it."""
    before = d.place[part, step - 1] if step else -1
    after = d.place[part, step + 1] if step + 1 < d.steps[part, route] else -1
    lowest, chosen, chosen_option, places = math.inf, -1, 0, len(d.load)
    for option in range(d.options.shape[3]):
        machine = d.options[part, route, step, option]
        if machine < 0:
            break
        hours, place = d.hours[part, route, step, option], genes[_slot(d, part, step)]
        for _ in range(places):
            is_there = genes[d.machine_at + place] == machine
            if is_there or d.jobs[place] == 0:
                price = d.hourly_cost[machine] * hours + 1e15 * overload(d.load[place] + hours, d.capacity[machine])
                price += d.overhead[machine] * (d.jobs[place] == 0) + 1e12 * (not is_there)
                if is_there:
                    price += d.travel_cost[part] * (_leg(d, genes, before, place) + _leg(d, genes, place, after))
                if price < lowest:
                    lowest, chosen, chosen_option = price, place, option
            place = place + 1 if place + 1 < places else 0
    if chosen < 0:
        return False
    if genes[d.machine_at + chosen] != d.options[part, route, step, chosen_option]:
        genes[d.machine_at + chosen] = d.options[part, route, step, chosen_option]
        if max(before, after) >= 0:
            genes[d.cell_at + chosen] = genes[d.cell_at + (before if before >= 0 else after)]
    _put(d, genes, part, step, chosen, d.hours[part, route, step, chosen_option])
    return True


@kernel
def _assign(d: Data, genes: Ints) -> int:
    """Operations whose genes fit go first. It gives the number that find no location at all."""
    d.place.fill(-1)
    d.load.fill(0)
    d.jobs.fill(0)
    for part in range(len(d.routes)):
        route = genes[d.route_at + part]
        for step in range(d.steps[part, route]):
            place = genes[_slot(d, part, step)]
            machine = genes[d.machine_at + place]
            hours = _hours(d, part, route, step, machine)
            if hours >= 0 and overload(d.load[place] + hours, d.capacity[machine]) == 0:
                _put(d, genes, part, step, place, hours)
    homeless = 0
    for part in range(len(d.routes)):
        for step in range(d.steps[part, genes[d.route_at + part]]):
            if d.place[part, step] < 0 and not _repair(d, genes, part, genes[d.route_at + part], step):
                homeless += 1
    return homeless


@kernel
def _size_cells(d: Data, genes: Ints) -> float:
    """Idle machines go. A cell that is too small takes the least used unit that another can spare."""
    d.size.fill(0)
    for place in range(len(d.load)):
        if d.jobs[place]:
            d.size[genes[d.cell_at + place]] += 1
        else:
            genes[d.machine_at + place] = len(d.capacity)
    lacking = 0.0
    for cell in range(len(d.size)):
        while d.size[cell] < d.fewest:
            chosen = -1
            for place in range(len(d.load)):
                is_spare = d.jobs[place] > 0 and d.size[genes[d.cell_at + place]] > d.fewest
                if is_spare and (chosen < 0 or d.jobs[place] < d.jobs[chosen]):
                    chosen = place
            if chosen < 0:
                lacking += d.fewest - d.size[cell]
                break
            d.size[genes[d.cell_at + chosen]] -= 1
            d.size[cell] += 1
            genes[d.cell_at + chosen] = cell
    return lacking


@kernel
def decode(d: Data, genes: Ints, figures: Floats) -> None:
    cost, hours, broken = 0.0, 0.0, _assign(d, genes) + _size_cells(d, genes)
    d.cell_hours.fill(0)
    for place in range(len(d.load)):
        if d.jobs[place]:
            machine = genes[d.machine_at + place]
            cost += d.overhead[machine] + d.hourly_cost[machine] * d.load[place]
            broken += overload(d.load[place], d.capacity[machine])
            d.cell_hours[genes[d.cell_at + place]] += d.load[place]
            hours += d.load[place]
    for part in range(len(d.routes)):
        route = genes[d.route_at + part]
        cost += d.setup_cost[part, route]
        for step in range(1, d.steps[part, route]):
            cost += d.travel_cost[part] * _leg(d, genes, d.place[part, step - 1], d.place[part, step])
    figures[0], figures[1], figures[2] = cost, 0, broken
    for cell in range(len(d.size)):
        figures[1] += abs(d.cell_hours[cell] - hours / len(d.size))


@kernel
def _find(d: Data, genes: Ints, dice: Dice, machine: int) -> int:
    """A location that holds the machine, or else any."""
    place = below(dice, len(d.load))
    for _ in range(len(d.load)):
        if genes[d.machine_at + place] == machine:
            break
        place = place + 1 if place + 1 < len(d.load) else 0
    return place


@kernel
def _swap_places(d: Data, genes: Ints, one: int, other: int, with_cells: bool) -> None:
    """The work goes along with the machines."""
    genes[d.machine_at + one], genes[d.machine_at + other] = genes[d.machine_at + other], genes[d.machine_at + one]
    if with_cells:
        genes[d.cell_at + one], genes[d.cell_at + other] = genes[d.cell_at + other], genes[d.cell_at + one]
    for gene in range(d.place_at, len(genes)):
        genes[gene] = other if genes[gene] == one else one if genes[gene] == other else genes[gene]


@kernel
def _reroute_users(d: Data, genes: Ints, dice: Dice, place: int) -> None:
    """A unit can go only if all of its parts do."""
    for part in range(len(d.routes)):
        route = genes[d.route_at + part]
        for step in range(d.steps[part, route]):
            if genes[_slot(d, part, step)] == place:
                genes[d.route_at + part] = below(dice, d.routes[part])
    genes[d.machine_at + place] = len(d.capacity)


@kernel
def move(d: Data, genes: Ints, dice: Dice) -> None:
    kind, part, place = below(dice, 10), below(dice, len(d.routes)), below(dice, len(d.load))
    step = below(dice, d.steps[part, genes[d.route_at + part]])
    unit = genes[_slot(d, part, step)]
    if kind < 3:
        genes[d.route_at + part] = (genes[d.route_at + part] + 1 + below(dice, d.routes[part] - 1)) % d.routes[part]
    elif kind == 3:
        genes[_slot(d, part, step)] = _find(d, genes, dice, genes[d.machine_at + unit])
    elif kind == 4:  # a unit of its own
        genes[_slot(d, part, step)] = place = _find(d, genes, dice, len(d.capacity))
        genes[d.machine_at + place] = genes[d.machine_at + unit]
        genes[d.cell_at + place] = below(dice, len(d.size))
    elif kind == 5:
        genes[d.cell_at + place] = below(dice, len(d.size))
    elif kind == 6:  # a part's units come together, or change cell together
        cell = genes[d.cell_at + unit] if chance(dice, 0.5) else below(dice, len(d.size))
        for own in range(d.steps[part, genes[d.route_at + part]]):
            genes[d.cell_at + genes[_slot(d, part, own)]] = cell
    elif kind == 7:
        _reroute_users(d, genes, dice, place)
    else:
        _swap_places(d, genes, unit, place, chance(dice, 0.7))
