"""The decoder of `workforce`, and the moves of its search. Machines and then workers are *resources*."""

import math

from vcms_plugins.models.published.kernels import overload, pays_to_keep, some_periods, units_for
from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import Dice, below, chance, uniform

NOTHING, WHAT_IS_DUE, QUANTITY = range(3)
"""The policies, which say how much of a part is made in a period."""
_COST, _LOST_SALES, _BREACH = range(3)
"""The positions of the figures that the decoder gives."""
_MACHINES, _WORKERS = range(2)
_MOVE_PART, _MOVE_ALIKE, _SWAP_CELLS, _CHANGE_WORKER, _FILL_HOURS, _STEP_QUANTITY, _SET_POLICY = range(7)
_KINDS = (
    _MOVE_PART,
    _MOVE_PART,
    _MOVE_PART,
    _MOVE_ALIKE,
    _SWAP_CELLS,
    _CHANGE_WORKER,
    _FILL_HOURS,
    _FILL_HOURS,
    _FILL_HOURS,
    _STEP_QUANTITY,
    _SET_POLICY,
)
"""A move is drawn from these kinds. One that is listed more often is more likely."""
_ONE_UNIT_FEWER = 0.7
"""This is the chance that a change in the number of units to fill is one fewer, and not one more."""
_MAKE_WHAT_IS_DUE = 0.7
"""This is the chance that a new policy is to make what is due, and not nothing."""


class Data(Bundle):
    """These are the shop's figures as arrays, and the room in which the decoder works."""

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
def _supply(data: Data, genes: Ints, part: int, figures: Floats) -> None:
    """Demand is met as soon as there are pieces. None are made that no period needs."""
    stock = data.opening[part]
    for period in range(len(data.demand)):
        at = period * len(data.opening) + part
        policy = genes[data.policy_at + at]
        made = 0
        if policy == WHAT_IS_DUE:
            made = max(0, math.ceil(data.demand[period, part] - stock - 1e-9))
        elif policy == QUANTITY:
            made = max(0, min(genes[data.quantity_at + at], math.ceil(data.demand_from[period, part] - stock - 1e-9)))
        genes[data.quantity_at + at] = made
        left = stock + made - data.demand[period, part]
        stock = data.stock[period, part] = max(0.0, left)
        data.short[period, part] = max(0.0, -left)
        figures[_COST] += data.holding_cost[period, part] * stock
        figures[_LOST_SALES] += data.short[period, part]
        if made:
            crossings = _assign(data, genes, period, part, made) - 1
            figures[_COST] += data.crossing_cost[period, part] * made * crossings


@kernel
def _resource(data: Data, genes: Ints, period: int, task: int, is_worker: bool) -> int:
    member = genes[data.worker_at + period * len(data.crew) + task]
    return int(data.machines + data.crew[task, member] if is_worker else data.task_machine[task])


@kernel
def _time(data: Data, genes: Ints, period: int, task: int) -> float:
    return float(data.times[task, genes[data.worker_at + period * len(data.crew) + task]])


@kernel
def _assign(data: Data, genes: Ints, period: int, part: int, made: int) -> int:
    """Adds a part's work to its machines and workers, and gives the number of cells that the part visits."""
    data.seen.fill(0)
    cells = 0
    for task in range(data.first_task[part], data.first_task[part + 1]):
        cell = genes[data.cell_at + period * len(data.crew) + task]
        if not data.seen[cell]:
            cells += 1
        data.seen[cell] = 1
        for is_worker in (False, True):
            resource = _resource(data, genes, period, task, is_worker)
            data.work[resource, cell, period] += made * _time(data, genes, period, task)
            data.seats[resource, cell, period] = 1
    return cells


@kernel
def _spare(data: Data, resource: int, period: int) -> float:
    spare = data.count[resource, period]
    for cell in range(len(data.seen)):
        spare -= data.seats[resource, cell, period]
    return float(spare)


@kernel
def _before(data: Data, resource: int, cell: int, period: int) -> int:
    return int(data.seats[resource, cell, period - 1]) if period else 0


@kernel
def _fill(data: Data, period: int, cell: int, kind: int) -> float:
    """Brings a cell up to its least size with the cheapest there is. It gives by how much the size is still wrong."""
    resources = range(data.machines, len(data.hours)) if kind == _WORKERS else range(data.machines)
    size = 0
    for resource in resources:
        size += data.seats[resource, cell, period]
    while size < data.fewest[kind]:
        chosen, lowest = -1, math.inf
        for resource in resources:
            stays = data.seats[resource, cell, period] < _before(data, resource, cell, period)
            price = data.upkeep[resource, period] + (
                -data.fire_cost[resource, period] if stays else data.hire_cost[resource, period]
            )
            if price < lowest and _spare(data, resource, period) >= 1:
                chosen, lowest = resource, price
        if chosen < 0:
            return float(data.fewest[kind] - size)
        data.seats[chosen, cell, period] += 1
        size += 1
    return 0.0 if kind == _WORKERS else max(0.0, size - data.most_units)


@kernel
def _pay(data: Data, resource: int, cell: int, period: int) -> float:
    """Gives the cost of a resource in a cell. Idle heads stay where that is cheaper than firing them."""
    seats = data.seats[resource, cell]
    before = _before(data, resource, cell, period)
    while resource >= data.machines and seats[period] < before and _spare(data, resource, period) >= 1:
        if not pays_to_keep(
            seats,
            period,
            seats[period] + 1,
            data.upkeep[resource],
            data.fire_cost[resource, period],
            data.hire_cost[resource],
        ):
            break
        seats[period] += 1
    rise = seats[period] - before
    change = data.hire_cost[resource, period] * rise if rise > 0 else -data.fire_cost[resource, period] * rise
    return float(data.upkeep[resource, period] * seats[period] + change)


@kernel
def decode(data: Data, genes: Ints, figures: Floats) -> None:
    """Repairs the genes, and fills in their cost, their lost sales and their breach of the rules."""
    figures[_COST], figures[_LOST_SALES], figures[_BREACH] = 0, 0, 0
    data.work.fill(0)
    data.seats.fill(0)
    for part in range(len(data.opening)):
        _supply(data, genes, part, figures)
    for resource in range(len(data.hours)):
        for period in range(len(data.demand)):
            for cell in range(len(data.seen)):
                work = data.work[resource, cell, period]
                if work > 0:
                    units = data.seats[resource, cell, period] = units_for(work, data.hours[resource, period])
                    figures[_BREACH] += overload(work, units * data.hours[resource, period])
            figures[_BREACH] += max(0.0, -_spare(data, resource, period))
    for period in range(len(data.demand)):
        for cell in range(len(data.seen)):
            figures[_BREACH] += _fill(data, period, cell, _MACHINES) + _fill(data, period, cell, _WORKERS)
        for resource in range(len(data.hours)):
            for cell in range(len(data.seen)):
                figures[_COST] += _pay(data, resource, cell, period)


@kernel
def _set_quantity(data: Data, genes: Ints, period: int, part: int, pieces: float) -> None:
    genes[data.policy_at + period * len(data.opening) + part] = QUANTITY
    genes[data.quantity_at + period * len(data.opening) + part] = int(
        max(0.0, min(pieces, data.demand_from[period, part] + 1))
    )


@kernel
def _fill_hours(data: Data, genes: Ints, dice: Dice, period: int, task: int, part: int) -> None:
    """Changes a part's quantity until it just fills some units or heads of the task's cell. Best plans lie there."""
    is_worker = chance(dice, 0.5)
    cells = data.cell_at + period * len(data.crew)
    resource = _resource(data, genes, period, task, is_worker)
    work = 0.0
    time = 0.0
    for other in range(len(data.crew)):
        if genes[cells + other] == genes[cells + task] and _resource(data, genes, period, other, is_worker) == resource:
            work += genes[data.quantity_at + period * len(data.opening) + data.task_part[other]] * _time(
                data, genes, period, other
            )
            if data.task_part[other] == part:
                time += _time(data, genes, period, other)
    hours = data.hours[resource, period]
    if time > 0 and 0 < hours < math.inf:
        units = units_for(work, hours)
        if not chance(dice, 0.5):
            units += -1 if chance(dice, _ONE_UNIT_FEWER) else 1
        made = genes[data.quantity_at + period * len(data.opening) + part]
        _set_quantity(data, genes, period, part, made + (units * hours - work) / time + 1e-9)


@kernel
def _move_tasks(data: Data, genes: Ints, dice: Dice, kind: int, task: int) -> None:
    """Changes the cells of a part's tasks, or the cells or worker of those that share a task's resource."""
    to = below(dice, len(data.seen))
    is_worker = chance(dice, 0.5)
    new_worker = data.crew[task, below(dice, data.crew_size[task])]
    for period in some_periods(dice, len(data.demand)):
        cells = data.cell_at + period * len(data.crew)
        home = genes[cells + task]
        resource = _resource(data, genes, period, task, is_worker)
        for other in range(len(data.crew)):
            cell = genes[cells + other]
            is_alike = cell == home and _resource(data, genes, period, other, is_worker) == resource
            if (kind == _MOVE_PART and data.task_part[other] == data.task_part[task]) or (
                kind == _MOVE_ALIKE and is_alike
            ):
                genes[cells + other] = to
            elif kind == _SWAP_CELLS and (cell == home or cell == to):  # noqa: SIM109
                genes[cells + other] = home + to - cell
            elif kind == _CHANGE_WORKER and is_alike:
                for member in range(data.crew_size[other]):
                    if data.crew[other, member] == new_worker:
                        genes[data.worker_at + period * len(data.crew) + other] = member


@kernel
def move(data: Data, genes: Ints, dice: Dice) -> None:
    """Changes the genes by one move of a random kind."""
    period = below(dice, len(data.demand))
    task = below(dice, len(data.crew))
    kind = _KINDS[below(dice, len(_KINDS))]
    part = data.task_part[task]
    if kind < _FILL_HOURS:
        _move_tasks(data, genes, dice, kind, task)
        return
    if kind == _FILL_HOURS:
        _fill_hours(data, genes, dice, period, task, part)
    elif kind == _STEP_QUANTITY:
        step = (data.demand_from[period, part] + 1) ** uniform(dice) // 1
        sign = 2 * below(dice, 2) - 1
        made = genes[data.quantity_at + period * len(data.opening) + part]
        _set_quantity(data, genes, period, part, made + step * sign)
    else:
        policy = WHAT_IS_DUE if chance(dice, _MAKE_WHAT_IS_DUE) else NOTHING
        genes[data.policy_at + period * len(data.opening) + part] = policy
    if period + 1 < len(data.demand) and chance(dice, 0.5):  # the next period makes up for the change
        genes[data.policy_at + (period + 1) * len(data.opening) + part] = WHAT_IS_DUE
