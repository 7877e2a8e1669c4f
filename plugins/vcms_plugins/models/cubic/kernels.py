"""The decoder of `cubic`, and the moves of its search."""

from vcms_plugins.models.published.kernels import copy_period, overload, some_periods, units_for
from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import Dice, below, chance

_MISMATCH, _COST, _BREACH = range(3)
"""The positions of the figures that the decoder gives."""
_NEW_MACHINE, _MOVE_UNIT, _SWAP_UNITS, _MOVE_PART, _PULL_PART, _FLIP_WORKER, _CLEAR_WORKERS, _COPY_PERIOD = range(8)
"""The kinds of move, which are all equally likely."""
_KINDS = 8
_ANY_CELL = 0.3
"""This is the chance that a new machine goes to any cell, and not to that of another location."""


class Data(Bundle):
    """These are the shop's figures as arrays, and the room in which the decoder works."""

    machine_at: int
    home_at: int
    seat_at: int
    staffed_at: int
    worker_at: int
    unit_at: int
    first_task: Ints
    """Of each part, and the end of the last."""
    task_machine: Ints
    crew_size: Ints
    crew: Ints
    hours: Floats
    """By period, task and member of its crew."""
    signs: Ints
    """By part, machine and worker: -1 for a hit, 1 for a void."""
    base_mismatch: float
    purchase_cost: Floats
    hourly_cost: Floats
    machine_hours: Floats
    worker_hours: Floats
    worker_count: Floats
    salary: Floats
    held: Ints
    """By cell and machine, in the period at hand."""
    load: Floats
    work: Floats
    heads: Ints


@kernel
def _settle_part(data: Data, genes: Ints, period: int, part: int) -> int:
    """Sends a part whose cell lacks a machine to the next cell that lacks fewest, and gives their number."""
    gene = data.home_at + period * len(data.signs) + part
    cells = len(data.held)
    fewest = len(data.task_machine) + 1
    first = genes[gene]
    for shift in range(cells):
        cell = (first + shift) % cells
        missing = 0
        for task in range(data.first_task[part], data.first_task[part + 1]):
            if data.held[cell, data.task_machine[task]] == 0:
                missing += 1
        if missing < fewest:
            fewest, genes[gene] = missing, cell
        if missing == 0:
            break
    return fewest


@kernel
def _staffed(data: Data, period: int, worker: int, cell: int) -> int:
    """Gives the position of the gene that says whether a worker is in a cell."""
    return data.staffed_at + (period * len(data.work) + worker) * len(data.held) + cell


@kernel
def _settle_worker(data: Data, genes: Ints, period: int, task: int, cell: int) -> int:
    """Gives a task to the next of its crew who is in the cell. If none is, the gene's choice joins the cell."""
    gene = data.worker_at + period * len(data.crew) + task
    for shift in range(data.crew_size[task]):
        member = (genes[gene] + shift) % data.crew_size[task]
        if genes[_staffed(data, period, data.crew[task, member], cell)]:
            genes[gene] = member
            break
    genes[_staffed(data, period, data.crew[task, genes[gene]], cell)] = 1
    return int(genes[gene])


@kernel
def _settle_unit(data: Data, genes: Ints, period: int, task: int, cell: int, hours: float) -> None:
    """Puts a task at the next location that has its machine, its cell and room, or else at the least loaded."""
    gene = data.unit_at + period * len(data.crew) + task
    places = len(data.load)
    machine = data.task_machine[task]
    chosen, place = -1, genes[gene]
    for _ in range(places):
        if genes[data.machine_at + place] == machine and genes[data.seat_at + period * places + place] == cell:
            if overload(data.load[place] + hours, data.machine_hours[period, machine]) == 0:
                chosen = place
                break
            if chosen < 0 or data.load[place] < data.load[chosen]:
                chosen = place
        place = place + 1 if place + 1 < places else 0
    if chosen >= 0:
        genes[gene] = chosen
        data.load[chosen] += hours


@kernel
def _assign(data: Data, genes: Ints, period: int, figures: Floats) -> None:
    data.held.fill(0)
    data.load.fill(0)
    data.work.fill(0)
    for place in range(len(data.load)):
        data.held[genes[data.seat_at + period * len(data.load) + place], genes[data.machine_at + place]] += 1
    for part in range(len(data.signs)):
        figures[_BREACH] += _settle_part(data, genes, period, part)
        cell = genes[data.home_at + period * len(data.signs) + part]
        for task in range(data.first_task[part], data.first_task[part + 1]):
            member = _settle_worker(data, genes, period, task, cell)
            hours = data.hours[period, task, member]
            _settle_unit(data, genes, period, task, cell, hours)
            data.work[data.crew[task, member], cell] += hours
            figures[_COST] += data.hourly_cost[period, data.task_machine[task]] * hours
    for place in range(len(data.load)):
        if data.load[place] > 0:
            figures[_BREACH] += overload(data.load[place], data.machine_hours[period, genes[data.machine_at + place]])


@kernel
def _staff(data: Data, genes: Ints, period: int, figures: Floats) -> None:
    for worker in range(len(data.work)):
        total, hours = 0, data.worker_hours[period, worker]
        for cell in range(len(data.held)):
            is_staffed = genes[_staffed(data, period, worker, cell)]
            heads = units_for(data.work[worker, cell], hours) if is_staffed else 0
            data.heads[period, worker, cell] = heads
            figures[_BREACH] += overload(data.work[worker, cell], max(1, heads) * hours)
            total += heads
        figures[_COST] += data.salary[period, worker] * total
        figures[_BREACH] += max(0, total - data.worker_count[period, worker])


@kernel
def _voids_less_hits(data: Data, genes: Ints, period: int) -> int:
    total = 0
    for part in range(len(data.signs)):
        cell = genes[data.home_at + period * len(data.signs) + part]
        for worker in range(len(data.work)):
            if data.heads[period, worker, cell]:
                for machine in range(len(data.purchase_cost)):
                    total += data.held[cell, machine] * data.signs[part, machine, worker]
    return total


@kernel
def decode(data: Data, genes: Ints, figures: Floats) -> None:
    """Repairs the genes, and fills in their mismatch, their cost and their breach of the rules."""
    figures[_MISMATCH], figures[_COST], figures[_BREACH] = data.base_mismatch, 0, 0
    for place in range(len(data.load)):
        if genes[data.machine_at + place] < len(data.purchase_cost):
            figures[_COST] += data.purchase_cost[genes[data.machine_at + place]]
    for period in range(len(data.hours)):
        _assign(data, genes, period, figures)
        _staff(data, genes, period, figures)
        figures[_MISMATCH] += _voids_less_hits(data, genes, period)


@kernel
def _pull(data: Data, genes: Ints, dice: Dice, period: int, part: int, cell: int) -> None:
    """Puts a part into a cell, with a unit of each machine that it lacks there."""
    places = len(data.load)
    seats = data.seat_at + period * places
    genes[data.home_at + period * len(data.signs) + part] = cell
    for task in range(data.first_task[part], data.first_task[part + 1]):
        chosen, found = -1, 0
        for place in range(places):
            if genes[data.machine_at + place] == data.task_machine[task]:
                found += 1
                if genes[seats + place] == cell or below(dice, found) == 0:
                    chosen = place
                if genes[seats + place] == cell:
                    break
        if chosen >= 0:
            genes[seats + chosen] = cell


@kernel
def move(data: Data, genes: Ints, dice: Dice) -> None:
    """Changes the genes by one move of a random kind."""
    periods = len(data.hours)
    parts = len(data.signs)
    places = len(data.load)
    cells = len(data.held)
    kind = below(dice, _KINDS)
    part = below(dice, parts)
    cell = below(dice, cells)
    source = below(dice, periods)
    place = below(dice, places)
    other = below(dice, places)
    worker = below(dice, len(data.work))
    if kind == _NEW_MACHINE:
        genes[data.machine_at + place] = below(dice, len(data.purchase_cost) + 1)
    changed_periods = range(periods) if kind == _NEW_MACHINE else some_periods(dice, periods)
    for period in changed_periods:
        seats = data.seat_at + period * places
        if kind == _NEW_MACHINE:
            genes[seats + place] = cell if chance(dice, _ANY_CELL) else genes[seats + other]
        elif kind == _MOVE_UNIT:
            genes[seats + place] = cell
        elif kind == _SWAP_UNITS:
            genes[seats + place], genes[seats + other] = genes[seats + other], genes[seats + place]
        elif kind == _MOVE_PART:
            genes[data.home_at + period * parts + part] = cell
        elif kind == _PULL_PART:
            _pull(data, genes, dice, period, part, cell)
        elif kind == _FLIP_WORKER:
            genes[_staffed(data, period, worker, cell)] ^= 1
        elif kind == _CLEAR_WORKERS:  # those who are needed come back
            for staffed in range(_staffed(data, period, 0, 0), _staffed(data, period + 1, 0, 0)):
                genes[staffed] = 0
        else:
            copy_period(genes, data.home_at, parts, source, period)
            copy_period(genes, data.seat_at, places, source, period)
            copy_period(genes, data.staffed_at, len(data.work) * cells, source, period)
