"""The decoder of `reliability`, and the moves of its search.

A *job* is an operation of a part in a period. Its gene is cell × its number of machines + the machine's place among
them. A *station* is a machine in a cell.
"""

import math

import numpy as np

from vcms_plugins.models.published.kernels import copy_period, overload, pays_to_keep, some_periods, units_for
from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import Dice, below, chance

_COST, _LABOUR_PEAK, _IMBALANCE, _BREACH = range(4)
"""The positions of the figures that the decoder gives."""
_JOIN, _CLOSE_STATION, _MOVE_STATION, _SWAP_STATIONS, _SWAP_STATIONS_OR_CELLS, _MOVE_HEAD, _COPY_HEADS = range(7)
_KINDS = (
    _JOIN,
    _JOIN,
    _JOIN,
    _JOIN,
    _CLOSE_STATION,
    _MOVE_STATION,
    _MOVE_STATION,
    _SWAP_STATIONS,
    _SWAP_STATIONS,
    _SWAP_STATIONS_OR_CELLS,
    _MOVE_HEAD,
    _COPY_HEADS,
)
"""A move is drawn from these kinds. One that is listed more often is more likely."""
_WHOLE_CELLS = 0.2
"""This is the chance that a swap which may take whole cells does so."""
_ANY_CHOICE = 1000
"""One draw below this serves, by its remainder, for a choice in each period."""


class Data(Bundle):
    """These are the shop's figures as arrays, and the room in which the decoder works."""

    job_at: int
    cut_at: int
    slots: int
    """Jobs of a part in a period, of which some may be unused."""
    choices: Ints
    """By period and job: its number of machines, or 0 if it is unused."""
    options: Ints
    hours: Floats
    """By period, job and option, like the next four."""
    load: Floats
    labour: Floats
    running: Floats
    pace: Floats
    """For one batch."""
    trips: Floats
    """By period and part, like the next four."""
    crossing_cost: Floats
    handling_cost: Floats
    due: Floats
    delay_cost: Floats
    capacity: Floats
    """By machine and period, like the next four."""
    overhead: Floats
    purchase_cost: Floats
    resale_value: Floats
    relocation_cost: Floats
    owned: Ints
    most_units: float
    pool: Ints
    head_hours: Floats
    worker_move_cost: Floats
    job_cell: Ints
    job_option: Ints
    station_load: Floats
    units: Ints
    """By period, machine and cell."""
    totals: Ints
    """By machine and period."""
    size: Ints
    cell_hours: Floats
    cell_labour: Floats
    cell_capacity: Floats
    heads: Ints


@kernel
def _machine(data: Data, genes: Ints, period: int, job: int) -> int:
    return int(data.options[job, genes[data.job_at + period * len(data.options) + job] % data.choices[period, job]])


@kernel
def _cell(data: Data, genes: Ints, period: int, job: int) -> int:
    return int(genes[data.job_at + period * len(data.options) + job] // data.choices[period, job])


@kernel
def _move_station(data: Data, genes: Ints, period: int, machine: int, cell: int, to: int) -> None:
    for job in range(len(data.options)):
        if (
            data.choices[period, job]
            and _cell(data, genes, period, job) == cell
            and _machine(data, genes, period, job) == machine
        ):
            genes[data.job_at + period * len(data.options) + job] += (to - cell) * data.choices[period, job]


@kernel
def _count_units(data: Data, genes: Ints, period: int) -> None:
    data.station_load.fill(0)
    data.units[period].fill(0)
    data.size[period].fill(0)
    for job in range(len(data.options)):
        if data.choices[period, job]:
            gene = np.uint32(genes[data.job_at + period * len(data.options) + job])
            choices = np.uint32(data.choices[period, job])
            cell, option = data.job_cell[period, job], data.job_option[period, job] = gene // choices, gene % choices
            machine = data.options[job, option]
            data.station_load[machine, cell] += data.load[period, job, option]
            units = units_for(data.station_load[machine, cell], data.capacity[machine, period])
            data.size[period, cell] += units - data.units[period, machine, cell]
            data.units[period, machine, cell] = units


@kernel
def _relieve(data: Data, genes: Ints, period: int) -> bool:
    """Moves that station out of the fullest cell which adds the fewest units elsewhere, if any fits."""
    fewest = math.inf
    chosen = -1
    target = -1
    cell = data.size[period].argmax()
    for machine in range(len(data.owned)):
        if data.units[period, machine, cell] == 0:
            continue
        for to in range(data.size.shape[1]):
            load = data.station_load[machine, cell] + data.station_load[machine, to]
            more = units_for(load, data.capacity[machine, period]) - data.units[period, machine, to]
            if (
                to != cell
                and data.size[period, to] + more <= data.most_units
                and more - data.units[period, machine, cell] < fewest
            ):
                fewest = more - data.units[period, machine, cell]
                chosen = machine
                target = to
    if chosen >= 0:
        _move_station(data, genes, period, chosen, cell, target)
        _count_units(data, genes, period)
    return chosen >= 0


@kernel
def _more_units(data: Data, period: int, job: int, option: int, cell: int, sign: int) -> int:
    machine = data.options[job, option]
    load = data.station_load[machine, cell] + sign * data.load[period, job, option]
    needed = units_for(load, data.capacity[machine, period]) if sign > 0 or load > 1e-9 else 0
    return int(needed - data.units[period, machine, cell])


@kernel
def _free_a_unit(data: Data, genes: Ints, period: int) -> bool:
    """Moves a job that has a unit to itself: into spare hours, or from a full cell to one with room."""
    for job in range(len(data.options)):
        cell, option = data.job_cell[period, job], data.job_option[period, job]
        if (
            data.choices[period, job] == 0
            or data.load[period, job, option] == 0
            or _more_units(data, period, job, option, cell, -1) == 0
        ):
            continue
        for to in range(data.size.shape[1]):
            for other in range(data.choices[period, job]):
                more = _more_units(data, period, job, other, to, 1)
                makes_room = (
                    data.size[period, cell] > data.most_units and data.size[period, to] + more <= data.most_units
                )
                if (to != cell or other != option) and (more == 0 or makes_room):
                    before = (_crowding(data, period), data.size[period].sum())
                    gene = data.job_at + period * len(data.options) + job
                    genes[gene] = to * data.choices[period, job] + other
                    _count_units(data, genes, period)
                    return bool((_crowding(data, period), data.size[period].sum()) < before)
    return False


@kernel
def _crowding(data: Data, period: int) -> float:
    """Counts the units beyond the cells' largest size."""
    total = 0.0
    for cell in range(data.size.shape[1]):
        total += max(0.0, data.size[period, cell] - data.most_units)
    return total


@kernel
def _run_jobs(data: Data, period: int, figures: Floats) -> None:
    data.cell_hours.fill(0)
    data.cell_labour.fill(0)
    for part in range(data.trips.shape[1]):
        slowest = 0.0
        all_steps = 0.0
        last_cell = -1
        last_machine = -1
        for job in range(part * data.slots, (part + 1) * data.slots):
            if data.choices[period, job] == 0:
                break
            cell, option = data.job_cell[period, job], data.job_option[period, job]
            machine = data.options[job, option]
            figures[_COST] += data.running[period, job, option]
            if data.capacity[machine, period] == 0 and data.load[period, job, option] > 0:
                figures[_BREACH] += 1
            if last_cell >= 0 and (cell != last_cell or machine != last_machine):
                price = data.handling_cost[period, part] if cell == last_cell else data.crossing_cost[period, part]
                figures[_COST] += data.trips[period, part] * price
            data.cell_hours[cell] += data.hours[period, job, option]
            data.cell_labour[cell] += data.labour[period, job, option]
            slowest = max(slowest, data.pace[period, job, option])
            all_steps = all_steps + data.pace[period, job, option]
            last_cell, last_machine = cell, machine
        finish = (data.trips[period, part] - 1) * slowest + all_steps
        figures[_COST] += data.delay_cost[period, part] * max(0.0, finish - data.due[period, part])


@kernel
def _heads_lacking(data: Data, period: int, cell: int) -> int:
    labour = data.cell_labour[cell]
    needed = units_for(labour, data.head_hours[period]) if labour > 1e-6 else 0
    return int(needed - data.heads[period, cell])


@kernel
def _share_heads(data: Data, genes: Ints, period: int, figures: Floats) -> None:
    """The cuts, in order, divide the pool. A cell that lacks heads takes those that others can spare."""
    cells = data.size.shape[1]
    cuts = genes[data.cut_at + period * (cells - 1) : data.cut_at + (period + 1) * (cells - 1)]
    for end in range(1, cells - 1):
        for at in range(end, 0, -1):
            cuts[at - 1], cuts[at] = min(cuts[at - 1], cuts[at]), max(cuts[at - 1], cuts[at])
    given, peak = 0, 0.0
    for cell in range(cells):
        data.heads[period, cell] = (
            min(data.pool[period], cuts[cell]) if cell < cells - 1 else data.pool[period]
        ) - given
        given += data.heads[period, cell]
    for cell in range(cells):
        if _heads_lacking(data, period, cell) <= 0:
            continue
        for other in range(cells):
            moved = max(0, min(_heads_lacking(data, period, cell), -_heads_lacking(data, period, other)))
            data.heads[period, cell] += moved
            data.heads[period, other] -= moved
    for cell in range(cells):
        hours = data.heads[period, cell] * data.head_hours[period] if data.heads[period, cell] else 0.0
        if data.cell_labour[cell] > 1e-6:
            figures[_BREACH] += overload(data.cell_labour[cell], hours)
        if period > 0:
            figures[_COST] += (
                data.worker_move_cost[period - 1] * abs(data.heads[period, cell] - data.heads[period - 1, cell]) / 2
            )
        peak = max(peak, data.cell_labour[cell] / hours if hours else 0.0)
        if cell < cells - 1:
            cuts[cell] = data.heads[period, cell] + (cuts[cell - 1] if cell else 0)
    figures[_LABOUR_PEAK] += peak


@kernel
def _keep_idle(data: Data, period: int, machine: int) -> bool:
    """Keeps one more unit than the work needs, if that pays. It stays where it was or will be needed, given room."""
    release = data.relocation_cost[machine, period] / (2 if period else -2) - data.resale_value[machine, period]
    totals, chosen, highest = data.totals[machine], -1, -1
    if not pays_to_keep(
        totals, period, totals[period] + 1, data.overhead[machine], release, data.purchase_cost[machine]
    ):
        return False
    for cell in range(data.size.shape[1]):
        now = data.units[period, machine, cell]
        fit = 0
        if period > 0 and data.units[period - 1, machine, cell] > now:
            fit += 1
        if period + 1 < len(totals) and data.units[period + 1, machine, cell] > now:
            fit += 1
        if fit > highest and data.size[period, cell] < data.most_units:
            chosen, highest = cell, fit
    if chosen >= 0:
        data.units[period, machine, chosen] += 1
        data.size[period, chosen] += 1
        totals[period] += 1
    return chosen >= 0


@kernel
def _own_units(data: Data, period: int, figures: Floats) -> None:
    data.cell_capacity.fill(0)
    for machine in range(len(data.owned)):
        before = data.totals[machine, period - 1] if period else data.owned[machine]
        moved = 0
        while data.totals[machine, period] < before and _keep_idle(data, period, machine):
            pass
        for cell in range(data.size.shape[1]):
            units = data.units[period, machine, cell]
            moved += abs(units - (data.units[period - 1, machine, cell] if period else 0))
            data.cell_capacity[cell] += units * data.capacity[machine, period] if units else 0.0
        rise = data.totals[machine, period] - before
        figures[_COST] += (
            data.overhead[machine, period] * data.totals[machine, period]
            + data.relocation_cost[machine, period] * moved / 2
        )
        price = data.purchase_cost[machine, period] if rise > 0 else data.resale_value[machine, period]
        figures[_COST] += rise * price


@kernel
def _imbalance(data: Data, period: int) -> float:
    hours, capacity, total = 0.0, 0.0, 0.0
    for cell in range(data.size.shape[1]):
        hours = hours + data.cell_hours[cell]
        capacity = capacity + data.cell_capacity[cell]
    for cell in range(data.size.shape[1]):
        if data.size[period, cell]:
            own = data.cell_hours[cell] / data.cell_capacity[cell] if data.cell_capacity[cell] else 0.0
            total += abs(own - (hours / capacity if capacity else 0.0))
    return total


@kernel
def decode(data: Data, genes: Ints, figures: Floats) -> None:
    """Repairs the genes, and fills in their three objectives and their breach of the rules."""
    figures[_COST], figures[_LABOUR_PEAK], figures[_IMBALANCE], figures[_BREACH] = 0, 0, 0, 0
    for period in range(len(data.pool)):
        _count_units(data, genes, period)
        while _crowding(data, period) > 0 and (_relieve(data, genes, period) or _free_a_unit(data, genes, period)):
            pass
        figures[_BREACH] += _crowding(data, period)
        for machine in range(len(data.owned)):
            total = 0
            for cell in range(data.size.shape[1]):
                total += data.units[period, machine, cell]
            data.totals[machine, period] = total
    for period in range(len(data.pool)):
        _run_jobs(data, period, figures)
        _share_heads(data, genes, period, figures)
        _own_units(data, period, figures)
        figures[_IMBALANCE] += _imbalance(data, period)


@kernel
def _join(data: Data, genes: Ints, dice: Dice, period: int, job: int, option: int) -> None:
    """Puts a job on a machine, in a cell in which that already runs if there is one."""
    jobs = len(data.options)
    cell = _cell(data, genes, period, job)
    other = below(dice, jobs)
    for _ in range(jobs):
        if (
            other != job
            and data.choices[period, other]
            and _machine(data, genes, period, other) == data.options[job, option]
        ):
            cell = _cell(data, genes, period, other)
            break
        other = other + 1 if other + 1 < jobs else 0
    genes[data.job_at + period * jobs + job] = cell * data.choices[period, job] + option


@kernel
def _swap_stations(data: Data, genes: Ints, period: int, one: int, other: int, whole_cells: bool) -> None:
    """Swaps the cells of two jobs' stations, or all that is in those cells."""
    a = _cell(data, genes, period, one)
    b = _cell(data, genes, period, other)
    machine_a = _machine(data, genes, period, one)
    machine_b = _machine(data, genes, period, other)
    for job in range(len(data.options)):
        if data.choices[period, job]:
            cell = _cell(data, genes, period, job)
            machine = _machine(data, genes, period, job)
            leaves_a = cell == a and (whole_cells or machine == machine_a)
            leaves_b = cell == b and (whole_cells or machine == machine_b)
            if leaves_a or leaves_b:
                genes[data.job_at + period * len(data.options) + job] += (a + b - 2 * cell) * data.choices[period, job]


@kernel
def _move_head(data: Data, genes: Ints, period: int, cell: int, to: int) -> None:
    for cut in range(min(cell, to), max(cell, to)):
        gene = data.cut_at + period * (data.size.shape[1] - 1) + cut
        genes[gene] = max(0, min(data.pool[period], genes[gene] + (1 if to < cell else -1)))


@kernel
def move(data: Data, genes: Ints, dice: Dice) -> None:
    """Changes the genes by one move of a random kind."""
    periods = len(data.pool)
    jobs = len(data.options)
    cells = data.size.shape[1]
    kind = _KINDS[below(dice, len(_KINDS))]
    job = below(dice, jobs)
    other = below(dice, jobs)
    to = below(dice, cells)
    source = below(dice, periods)
    choice = below(dice, _ANY_CHOICE)
    for period in some_periods(dice, periods):
        if data.choices[period, job] == 0 or data.choices[period, other] == 0:
            continue
        machine = _machine(data, genes, period, job)
        cell = _cell(data, genes, period, job)
        if kind == _JOIN:
            _join(data, genes, dice, period, job, choice % data.choices[period, job])
        elif kind == _CLOSE_STATION:  # a station closes, as far as its jobs can go elsewhere
            for own in range(jobs):
                if (
                    data.choices[period, own]
                    and _machine(data, genes, period, own) == machine
                    and _cell(data, genes, period, own) == cell
                ):
                    _join(data, genes, dice, period, own, below(dice, data.choices[period, own]))
        elif kind == _MOVE_STATION:
            _move_station(data, genes, period, machine, cell, to)
        elif kind in (_SWAP_STATIONS, _SWAP_STATIONS_OR_CELLS):
            whole_cells = kind == _SWAP_STATIONS_OR_CELLS and chance(dice, _WHOLE_CELLS)
            _swap_stations(data, genes, period, job, other, whole_cells)
        elif kind == _MOVE_HEAD:
            _move_head(data, genes, period, choice % cells, to)
        else:
            copy_period(genes, data.cut_at, cells - 1, source, period)
