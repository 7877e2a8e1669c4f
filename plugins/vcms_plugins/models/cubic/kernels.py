"""The decoder of `cubic`, and the moves of its search."""

from vcms_plugins.models.published.kernels import copy_period, overload, some_periods, units_for
from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import Dice, below, chance


class Data(Bundle):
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
def _settle_part(d: Data, genes: Ints, t: int, part: int) -> int:
    """A part whose cell lacks a machine goes to the next that lacks fewest. It gives their number."""
    gene, cells = d.home_at + t * len(d.signs) + part, len(d.held)
    fewest, first = len(d.task_machine) + 1, genes[gene]
    for shift in range(cells):
        cell, missing = (first + shift) % cells, 0
        for task in range(d.first_task[part], d.first_task[part + 1]):
            missing += d.held[cell, d.task_machine[task]] == 0
        if missing < fewest:
            fewest, genes[gene] = missing, cell
        if missing == 0:
            break
    return fewest


@kernel
def _staffed(d: Data, t: int, worker: int, cell: int) -> int:
    return d.staffed_at + (t * len(d.work) + worker) * len(d.held) + cell


@kernel
def _settle_worker(d: Data, genes: Ints, t: int, task: int, cell: int) -> int:
    """The next of the crew who is in the cell. If none is, the gene's joins it."""
    gene = d.worker_at + t * len(d.crew) + task
    for shift in range(d.crew_size[task]):
        member = (genes[gene] + shift) % d.crew_size[task]
        if genes[_staffed(d, t, d.crew[task, member], cell)]:
            genes[gene] = member
            break
    genes[_staffed(d, t, d.crew[task, genes[gene]], cell)] = 1
    return int(genes[gene])


@kernel
def _settle_unit(d: Data, genes: Ints, t: int, task: int, cell: int, hours: float) -> None:
    """The next location that has the machine, the cell and room. Without room, the least loaded."""
    gene, places, machine = d.unit_at + t * len(d.crew) + task, len(d.load), d.task_machine[task]
    chosen, place = -1, genes[gene]
    for _ in range(places):
        if genes[d.machine_at + place] == machine and genes[d.seat_at + t * places + place] == cell:
            if overload(d.load[place] + hours, d.machine_hours[t, machine]) == 0:
                chosen = place
                break
            if chosen < 0 or d.load[place] < d.load[chosen]:
                chosen = place
        place = place + 1 if place + 1 < places else 0
    if chosen >= 0:
        genes[gene] = chosen
        d.load[chosen] += hours


@kernel
def _assign(d: Data, genes: Ints, t: int, figures: Floats) -> None:
    d.held.fill(0)
    d.load.fill(0)
    d.work.fill(0)
    for place in range(len(d.load)):
        d.held[genes[d.seat_at + t * len(d.load) + place], genes[d.machine_at + place]] += 1
    for part in range(len(d.signs)):
        figures[2] += _settle_part(d, genes, t, part)
        cell = genes[d.home_at + t * len(d.signs) + part]
        for task in range(d.first_task[part], d.first_task[part + 1]):
            member = _settle_worker(d, genes, t, task, cell)
            hours = d.hours[t, task, member]
            _settle_unit(d, genes, t, task, cell, hours)
            d.work[d.crew[task, member], cell] += hours
            figures[1] += d.hourly_cost[t, d.task_machine[task]] * hours
    for place in range(len(d.load)):
        if d.load[place] > 0:
            figures[2] += overload(d.load[place], d.machine_hours[t, genes[d.machine_at + place]])


@kernel
def _staff(d: Data, genes: Ints, t: int, figures: Floats) -> None:
    for worker in range(len(d.work)):
        total, hours = 0, d.worker_hours[t, worker]
        for cell in range(len(d.held)):
            heads = d.heads[t, worker, cell] = genes[_staffed(d, t, worker, cell)] * units_for(
                d.work[worker, cell], hours
            )
            figures[2] += overload(d.work[worker, cell], max(1, heads) * hours)
            total += heads
        figures[1] += d.salary[t, worker] * total
        figures[2] += max(0, total - d.worker_count[t, worker])


@kernel
def _voids_less_hits(d: Data, genes: Ints, t: int) -> int:
    total = 0
    for part in range(len(d.signs)):
        cell = genes[d.home_at + t * len(d.signs) + part]
        for worker in range(len(d.work)):
            if d.heads[t, worker, cell]:
                for machine in range(len(d.purchase_cost)):
                    total += d.held[cell, machine] * d.signs[part, machine, worker]
    return total


@kernel
def decode(d: Data, genes: Ints, figures: Floats) -> None:
    figures[0], figures[1], figures[2] = d.base_mismatch, 0, 0
    for place in range(len(d.load)):
        if genes[d.machine_at + place] < len(d.purchase_cost):
            figures[1] += d.purchase_cost[genes[d.machine_at + place]]
    for t in range(len(d.hours)):
        _assign(d, genes, t, figures)
        _staff(d, genes, t, figures)
        figures[0] += _voids_less_hits(d, genes, t)


@kernel
def _pull(d: Data, genes: Ints, dice: Dice, t: int, part: int, cell: int) -> None:
    """Puts a part into a cell, with a unit of each machine that it lacks there."""
    places = len(d.load)
    seats, genes[d.home_at + t * len(d.signs) + part] = d.seat_at + t * places, cell
    for task in range(d.first_task[part], d.first_task[part + 1]):
        chosen, found = -1, 0
        for place in range(places):
            if genes[d.machine_at + place] == d.task_machine[task]:
                found += 1
                if genes[seats + place] == cell or below(dice, found) == 0:
                    chosen = place
                if genes[seats + place] == cell:
                    break
        if chosen >= 0:
            genes[seats + chosen] = cell


@kernel
def move(d: Data, genes: Ints, dice: Dice) -> None:
    periods, parts, places, cells = len(d.hours), len(d.signs), len(d.load), len(d.held)
    kind, part, cell, source = below(dice, 8), below(dice, parts), below(dice, cells), below(dice, periods)
    place, other, worker = below(dice, places), below(dice, places), below(dice, len(d.work))
    if kind == 0:
        genes[d.machine_at + place] = below(dice, len(d.purchase_cost) + 1)
    for t in range(periods) if kind == 0 else some_periods(dice, periods):
        seats = d.seat_at + t * places
        if kind <= 1:
            genes[seats + place] = cell if kind == 1 or chance(dice, 0.3) else genes[seats + other]
        elif kind == 2:
            genes[seats + place], genes[seats + other] = genes[seats + other], genes[seats + place]
        elif kind == 3:
            genes[d.home_at + t * parts + part] = cell
        elif kind == 4:
            _pull(d, genes, dice, t, part, cell)
        elif kind == 5:
            genes[_staffed(d, t, worker, cell)] ^= 1
        elif kind == 6:  # those who are needed come back
            for staffed in range(_staffed(d, t, 0, 0), _staffed(d, t + 1, 0, 0)):
                genes[staffed] = 0
        else:
            copy_period(genes, d.home_at, parts, source, t)
            copy_period(genes, d.seat_at, places, source, t)
            copy_period(genes, d.staffed_at, len(d.work) * cells, source, t)
