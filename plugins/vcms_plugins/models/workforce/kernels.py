"""The decoder of `workforce`, and the moves of its search. Machines and then workers are *resources*."""

import math

from vcms_plugins.models.published.kernels import overload, pays_to_keep, some_periods, units_for
from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import Dice, below, between, chance, uniform

NOTHING, WHAT_IS_DUE, QUANTITY = range(3)


class Data(Bundle):
    policy_at: int
    quantity_at: int
    cell_at: int
    worker_at: int
    first_task: Ints
    task_part: Ints
    task_machine: Ints
    crew_size: Ints
    crew: Ints
    times: Floats
    demand: Floats
    demand_from: Floats
    opening: Floats
    holding_cost: Floats
    crossing_cost: Floats
    machines: int
    hours: Floats
    """By resource and period, like the next four."""
    count: Floats
    upkeep: Floats
    hire_cost: Floats
    fire_cost: Floats
    fewest: Floats
    """Units and heads in a cell."""
    most_units: float
    short: Floats
    stock: Floats
    work: Floats
    """By resource, cell and period, like the next."""
    seats: Ints
    seen: Ints


@kernel
def _supply(d: Data, genes: Ints, part: int, figures: Floats) -> None:
    """Demand is met as soon as there are pieces. None are made that no period needs."""
    stock = d.opening[part]
    for t in range(len(d.demand)):
        at = t * len(d.opening) + part
        policy, made = genes[d.policy_at + at], 0
        if policy == WHAT_IS_DUE:
            made = max(0, math.ceil(d.demand[t, part] - stock - 1e-9))
        elif policy == QUANTITY:
            made = max(0, min(genes[d.quantity_at + at], math.ceil(d.demand_from[t, part] - stock - 1e-9)))
        genes[d.quantity_at + at] = made
        left = stock + made - d.demand[t, part]
        stock = d.stock[t, part] = max(0.0, left)
        d.short[t, part] = max(0.0, -left)
        figures[0] += d.holding_cost[t, part] * stock
        figures[1] += d.short[t, part]
        if made:
            figures[0] += d.crossing_cost[t, part] * made * (_assign(d, genes, t, part, made) - 1)


@kernel
def _resource(d: Data, genes: Ints, t: int, task: int, is_worker: bool) -> int:
    member = genes[d.worker_at + t * len(d.crew) + task]
    return int(d.machines + d.crew[task, member] if is_worker else d.task_machine[task])


@kernel
def _time(d: Data, genes: Ints, t: int, task: int) -> float:
    return float(d.times[task, genes[d.worker_at + t * len(d.crew) + task]])


@kernel
def _assign(d: Data, genes: Ints, t: int, part: int, made: int) -> int:
    """It gives the number of cells that the part visits."""
    d.seen.fill(0)
    cells = 0
    for task in range(d.first_task[part], d.first_task[part + 1]):
        cell = genes[d.cell_at + t * len(d.crew) + task]
        cells += 1 - d.seen[cell]
        d.seen[cell] = 1
        for is_worker in (False, True):
            resource = _resource(d, genes, t, task, is_worker)
            d.work[resource, cell, t] += made * _time(d, genes, t, task)
            d.seats[resource, cell, t] = 1
    return cells


@kernel
def _spare(d: Data, resource: int, t: int) -> float:
    spare = d.count[resource, t]
    for cell in range(len(d.seen)):
        spare -= d.seats[resource, cell, t]
    return float(spare)


@kernel
def _before(d: Data, resource: int, cell: int, t: int) -> int:
    return int(d.seats[resource, cell, t - 1]) if t else 0


@kernel
def _fill(d: Data, t: int, cell: int, kind: int) -> float:
    """Brings a cell up to its least size with the cheapest there is. It gives by how much the size is still wrong."""
    resources, size = range(d.machines, len(d.hours)) if kind else range(d.machines), 0
    for resource in resources:
        size += d.seats[resource, cell, t]
    while size < d.fewest[kind]:
        chosen, lowest = -1, math.inf
        for resource in resources:
            stays = d.seats[resource, cell, t] < _before(d, resource, cell, t)
            price = d.upkeep[resource, t] + (-d.fire_cost[resource, t] if stays else d.hire_cost[resource, t])
            if price < lowest and _spare(d, resource, t) >= 1:
                chosen, lowest = resource, price
        if chosen < 0:
            return float(d.fewest[kind] - size)
        d.seats[chosen, cell, t] += 1
        size += 1
    return 0.0 if kind else max(0.0, size - d.most_units)


@kernel
def _pay(d: Data, resource: int, cell: int, t: int) -> float:
    """Idle heads stay where that is cheaper than firing them."""
    seats, before = d.seats[resource, cell], _before(d, resource, cell, t)
    while resource >= d.machines and seats[t] < before and _spare(d, resource, t) >= 1:
        if not pays_to_keep(
            seats, t, seats[t] + 1, d.upkeep[resource], d.fire_cost[resource, t], d.hire_cost[resource]
        ):
            break
        seats[t] += 1
    rise = seats[t] - before
    change = d.hire_cost[resource, t] * rise if rise > 0 else -d.fire_cost[resource, t] * rise
    return float(d.upkeep[resource, t] * seats[t] + change)


@kernel
def decode(d: Data, genes: Ints, figures: Floats) -> None:
    figures[0], figures[1], figures[2] = 0, 0, 0
    d.work.fill(0)
    d.seats.fill(0)
    for part in range(len(d.opening)):
        _supply(d, genes, part, figures)
    for resource in range(len(d.hours)):
        for t in range(len(d.demand)):
            for cell in range(len(d.seen)):
                work = d.work[resource, cell, t]
                if work > 0:
                    units = d.seats[resource, cell, t] = units_for(work, d.hours[resource, t])
                    figures[2] += overload(work, units * d.hours[resource, t])
            figures[2] += max(0.0, -_spare(d, resource, t))
    for t in range(len(d.demand)):
        for cell in range(len(d.seen)):
            figures[2] += _fill(d, t, cell, 0) + _fill(d, t, cell, 1)
        for resource in range(len(d.hours)):
            for cell in range(len(d.seen)):
                figures[0] += _pay(d, resource, cell, t)


@kernel
def _set_quantity(d: Data, genes: Ints, t: int, part: int, pieces: float) -> None:
    genes[d.policy_at + t * len(d.opening) + part] = QUANTITY
    genes[d.quantity_at + t * len(d.opening) + part] = int(max(0.0, min(pieces, d.demand_from[t, part] + 1)))


@kernel
def _fill_hours(d: Data, genes: Ints, dice: Dice, t: int, task: int, part: int) -> None:
    """Changes a part's quantity until it just fills some units or heads of the task's cell. Best plans lie there."""
    is_worker, cells = chance(dice, 0.5), d.cell_at + t * len(d.crew)
    resource, work, time = _resource(d, genes, t, task, is_worker), 0.0, 0.0
    for other in range(len(d.crew)):
        if genes[cells + other] == genes[cells + task] and _resource(d, genes, t, other, is_worker) == resource:
            work += genes[d.quantity_at + t * len(d.opening) + d.task_part[other]] * _time(d, genes, t, other)
            time += _time(d, genes, t, other) * (d.task_part[other] == part)
    hours = d.hours[resource, t]
    if time > 0 and 0 < hours < math.inf:
        units = units_for(work, hours) - (0 if chance(dice, 0.5) else 1 if chance(dice, 0.7) else -1)
        made = genes[d.quantity_at + t * len(d.opening) + part]
        _set_quantity(d, genes, t, part, made + (units * hours - work) / time + 1e-9)


@kernel
def _move_tasks(d: Data, genes: Ints, dice: Dice, kind: int, task: int) -> None:
    """Those of a part go to one cell; or those that share a task's machine or worker do; or two cells swap."""
    to, is_worker, hand = below(dice, len(d.seen)), chance(dice, 0.5), d.crew[task, below(dice, d.crew_size[task])]
    for t in some_periods(dice, len(d.demand)):
        cells = d.cell_at + t * len(d.crew)
        home, resource = genes[cells + task], _resource(d, genes, t, task, is_worker)
        for other in range(len(d.crew)):
            cell = genes[cells + other]
            is_alike = cell == home and _resource(d, genes, t, other, is_worker) == resource
            if (kind == 0 and d.task_part[other] == d.task_part[task]) or (kind == 1 and is_alike):
                genes[cells + other] = to
            elif kind == 2 and (cell == home or cell == to):  # noqa: SIM109
                genes[cells + other] = home + to - cell
            for member in range(d.crew_size[other] if kind == 3 and is_alike else 0):
                if d.crew[other, member] == hand:
                    genes[d.worker_at + t * len(d.crew) + other] = member


@kernel
def move(d: Data, genes: Ints, dice: Dice) -> None:
    t, task, kind = below(dice, len(d.demand)), below(dice, len(d.crew)), between(dice, -2, 9)
    part = d.task_part[task]
    if kind < 4:
        _move_tasks(d, genes, dice, max(0, kind), task)
    elif kind < 7:
        _fill_hours(d, genes, dice, t, task, part)
    elif kind == 7:
        step = (d.demand_from[t, part] + 1) ** uniform(dice) // 1
        _set_quantity(
            d, genes, t, part, genes[d.quantity_at + t * len(d.opening) + part] + step * (2 * below(dice, 2) - 1)
        )
    else:
        genes[d.policy_at + t * len(d.opening) + part] = WHAT_IS_DUE if chance(dice, 0.7) else NOTHING
    if kind >= 4 and t + 1 < len(d.demand) and chance(dice, 0.5):
        genes[d.policy_at + (t + 1) * len(d.opening) + part] = WHAT_IS_DUE
