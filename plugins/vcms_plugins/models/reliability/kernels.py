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


class Data(Bundle):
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
def _machine(d: Data, genes: Ints, t: int, job: int) -> int:
    return int(d.options[job, genes[d.job_at + t * len(d.options) + job] % d.choices[t, job]])


@kernel
def _cell(d: Data, genes: Ints, t: int, job: int) -> int:
    return int(genes[d.job_at + t * len(d.options) + job] // d.choices[t, job])


@kernel
def _move_station(d: Data, genes: Ints, t: int, machine: int, cell: int, to: int) -> None:
    for job in range(len(d.options)):
        if d.choices[t, job] and _cell(d, genes, t, job) == cell and _machine(d, genes, t, job) == machine:
            genes[d.job_at + t * len(d.options) + job] += (to - cell) * d.choices[t, job]


@kernel
def _count_units(d: Data, genes: Ints, t: int) -> None:
    d.station_load.fill(0)
    d.units[t].fill(0)
    d.size[t].fill(0)
    for job in range(len(d.options)):
        if d.choices[t, job]:
            gene, choices = np.uint32(genes[d.job_at + t * len(d.options) + job]), np.uint32(d.choices[t, job])
            cell, option = d.job_cell[t, job], d.job_option[t, job] = gene // choices, gene % choices
            machine = d.options[job, option]
            d.station_load[machine, cell] += d.load[t, job, option]
            units = units_for(d.station_load[machine, cell], d.capacity[machine, t])
            d.size[t, cell] += units - d.units[t, machine, cell]
            d.units[t, machine, cell] = units


@kernel
def _relieve(d: Data, genes: Ints, t: int) -> bool:
    """Moves that station out of the fullest cell which adds the fewest units elsewhere, if any fits."""
    fewest, chosen, target, cell = math.inf, -1, -1, d.size[t].argmax()
    for machine in range(len(d.owned)):
        for to in range(d.size.shape[1] if d.units[t, machine, cell] else 0):
            load = d.station_load[machine, cell] + d.station_load[machine, to]
            more = units_for(load, d.capacity[machine, t]) - d.units[t, machine, to]
            if to != cell and d.size[t, to] + more <= d.most_units and more - d.units[t, machine, cell] < fewest:
                fewest, chosen, target = more - d.units[t, machine, cell], machine, to
    if chosen >= 0:
        _move_station(d, genes, t, chosen, cell, target)
        _count_units(d, genes, t)
    return chosen >= 0


@kernel
def _more_units(d: Data, t: int, job: int, option: int, cell: int, sign: int) -> int:
    machine = d.options[job, option]
    load = d.station_load[machine, cell] + sign * d.load[t, job, option]
    return int((units_for(load, d.capacity[machine, t]) if sign > 0 or load > 1e-9 else 0) - d.units[t, machine, cell])


@kernel
def _free_a_unit(d: Data, genes: Ints, t: int) -> bool:
    """Moves a job that has a unit to itself: into spare hours, or from a full cell to one with room."""
    for job in range(len(d.options)):
        cell, option = d.job_cell[t, job], d.job_option[t, job]
        if d.choices[t, job] == 0 or d.load[t, job, option] == 0 or _more_units(d, t, job, option, cell, -1) == 0:
            continue
        for to in range(d.size.shape[1]):
            for other in range(d.choices[t, job]):
                more = _more_units(d, t, job, other, to, 1)
                makes_room = d.size[t, cell] > d.most_units and d.size[t, to] + more <= d.most_units
                if (to != cell or other != option) and (more == 0 or makes_room):
                    before, gene = (_crowding(d, t), d.size[t].sum()), d.job_at + t * len(d.options) + job
                    genes[gene] = to * d.choices[t, job] + other
                    _count_units(d, genes, t)
                    return bool((_crowding(d, t), d.size[t].sum()) < before)
    return False


@kernel
def _crowding(d: Data, t: int) -> float:
    """The units beyond the cells' largest size."""
    total = 0.0
    for cell in range(d.size.shape[1]):
        total += max(0.0, d.size[t, cell] - d.most_units)
    return total


@kernel
def _run_jobs(d: Data, t: int, figures: Floats) -> None:
    d.cell_hours.fill(0)
    d.cell_labour.fill(0)
    for part in range(d.trips.shape[1]):
        slowest, all_steps, last_cell, last_machine = 0.0, 0.0, -1, -1
        for job in range(part * d.slots, (part + 1) * d.slots):
            if d.choices[t, job] == 0:
                break
            cell, option = d.job_cell[t, job], d.job_option[t, job]
            machine = d.options[job, option]
            figures[0] += d.running[t, job, option]
            figures[3] += d.capacity[machine, t] == 0 and d.load[t, job, option] > 0
            if last_cell >= 0 and (cell != last_cell or machine != last_machine):
                figures[0] += d.trips[t, part] * (d.handling_cost if cell == last_cell else d.crossing_cost)[t, part]
            d.cell_hours[cell] += d.hours[t, job, option]
            d.cell_labour[cell] += d.labour[t, job, option]
            slowest, all_steps = max(slowest, d.pace[t, job, option]), all_steps + d.pace[t, job, option]
            last_cell, last_machine = cell, machine
        figures[0] += d.delay_cost[t, part] * max(0.0, (d.trips[t, part] - 1) * slowest + all_steps - d.due[t, part])


@kernel
def _heads_lacking(d: Data, t: int, cell: int) -> int:
    labour = d.cell_labour[cell]
    return int((units_for(labour, d.head_hours[t]) if labour > 1e-6 else 0) - d.heads[t, cell])


@kernel
def _share_heads(d: Data, genes: Ints, t: int, figures: Floats) -> None:
    """The cuts, in order, divide the pool. A cell that lacks heads takes those that others can spare."""
    cells = d.size.shape[1]
    cuts = genes[d.cut_at + t * (cells - 1) : d.cut_at + (t + 1) * (cells - 1)]
    for end in range(1, cells - 1):
        for at in range(end, 0, -1):
            cuts[at - 1], cuts[at] = min(cuts[at - 1], cuts[at]), max(cuts[at - 1], cuts[at])
    given, peak = 0, 0.0
    for cell in range(cells):
        d.heads[t, cell] = (min(d.pool[t], cuts[cell]) if cell < cells - 1 else d.pool[t]) - given
        given += d.heads[t, cell]
    for cell in range(cells):
        for other in range(cells if _heads_lacking(d, t, cell) > 0 else 0):
            moved = max(0, min(_heads_lacking(d, t, cell), -_heads_lacking(d, t, other)))
            d.heads[t, cell] += moved
            d.heads[t, other] -= moved
    for cell in range(cells):
        hours = d.heads[t, cell] * d.head_hours[t] if d.heads[t, cell] else 0.0
        figures[3] += overload(d.cell_labour[cell], hours) if d.cell_labour[cell] > 1e-6 else 0
        figures[0] += d.worker_move_cost[t - 1] * abs(d.heads[t, cell] - d.heads[t - 1, cell]) / 2 if t else 0
        peak = max(peak, d.cell_labour[cell] / hours if hours else 0.0)
        if cell < cells - 1:
            cuts[cell] = d.heads[t, cell] + (cuts[cell - 1] if cell else 0)
    figures[1] += peak


@kernel
def _keep_idle(d: Data, t: int, machine: int) -> bool:
    """Keeps one more unit than the work needs, if that pays. It stays where it was or will be needed, given room."""
    release = d.relocation_cost[machine, t] / (2 if t else -2) - d.resale_value[machine, t]
    totals, chosen, highest = d.totals[machine], -1, -1
    if not pays_to_keep(totals, t, totals[t] + 1, d.overhead[machine], release, d.purchase_cost[machine]):
        return False
    for cell in range(d.size.shape[1]):
        now = d.units[t, machine, cell]
        fit = int(t > 0 and d.units[t - 1, machine, cell] > now)
        fit += t + 1 < len(totals) and d.units[t + 1, machine, cell] > now
        if fit > highest and d.size[t, cell] < d.most_units:
            chosen, highest = cell, fit
    if chosen >= 0:
        d.units[t, machine, chosen] += 1
        d.size[t, chosen] += 1
        totals[t] += 1
    return chosen >= 0


@kernel
def _own_units(d: Data, t: int, figures: Floats) -> None:
    d.cell_capacity.fill(0)
    for machine in range(len(d.owned)):
        before, moved = d.totals[machine, t - 1] if t else d.owned[machine], 0
        while d.totals[machine, t] < before and _keep_idle(d, t, machine):
            pass
        for cell in range(d.size.shape[1]):
            units = d.units[t, machine, cell]
            moved += abs(units - (d.units[t - 1, machine, cell] if t else 0))
            d.cell_capacity[cell] += units * d.capacity[machine, t] if units else 0.0
        rise = d.totals[machine, t] - before
        figures[0] += d.overhead[machine, t] * d.totals[machine, t] + d.relocation_cost[machine, t] * moved / 2
        figures[0] += rise * (d.purchase_cost if rise > 0 else d.resale_value)[machine, t]


@kernel
def _imbalance(d: Data, t: int) -> float:
    hours, capacity, total = 0.0, 0.0, 0.0
    for cell in range(d.size.shape[1]):
        hours, capacity = hours + d.cell_hours[cell], capacity + d.cell_capacity[cell]
    for cell in range(d.size.shape[1]):
        if d.size[t, cell]:
            own = d.cell_hours[cell] / d.cell_capacity[cell] if d.cell_capacity[cell] else 0.0
            total += abs(own - (hours / capacity if capacity else 0.0))
    return total


@kernel
def decode(d: Data, genes: Ints, figures: Floats) -> None:
    figures[0], figures[1], figures[2], figures[3] = 0, 0, 0, 0
    for t in range(len(d.pool)):
        _count_units(d, genes, t)
        while _crowding(d, t) > 0 and (_relieve(d, genes, t) or _free_a_unit(d, genes, t)):
            pass
        figures[3] += _crowding(d, t)
        for machine in range(len(d.owned)):
            total = 0
            for cell in range(d.size.shape[1]):
                total += d.units[t, machine, cell]
            d.totals[machine, t] = total
    for t in range(len(d.pool)):
        _run_jobs(d, t, figures)
        _share_heads(d, genes, t, figures)
        _own_units(d, t, figures)
        figures[2] += _imbalance(d, t)


@kernel
def _join(d: Data, genes: Ints, dice: Dice, t: int, job: int, option: int) -> None:
    """Puts a job on a machine, in a cell in which that already runs if there is one."""
    jobs, cell = len(d.options), _cell(d, genes, t, job)
    other = below(dice, jobs)
    for _ in range(jobs):
        if other != job and d.choices[t, other] and _machine(d, genes, t, other) == d.options[job, option]:
            cell = _cell(d, genes, t, other)
            break
        other = other + 1 if other + 1 < jobs else 0
    genes[d.job_at + t * jobs + job] = cell * d.choices[t, job] + option


@kernel
def _swap_stations(d: Data, genes: Ints, t: int, one: int, other: int, whole_cells: bool) -> None:
    """Those of two jobs."""
    a, b = _cell(d, genes, t, one), _cell(d, genes, t, other)
    machine_a, machine_b = _machine(d, genes, t, one), _machine(d, genes, t, other)
    for job in range(len(d.options)):
        if d.choices[t, job]:
            cell, machine = _cell(d, genes, t, job), _machine(d, genes, t, job)
            if (cell == a and (whole_cells or machine == machine_a)) or (
                cell == b and (whole_cells or machine == machine_b)
            ):
                genes[d.job_at + t * len(d.options) + job] += (a + b - 2 * cell) * d.choices[t, job]


@kernel
def _move_head(d: Data, genes: Ints, t: int, cell: int, to: int) -> None:
    for cut in range(min(cell, to), max(cell, to)):
        gene = d.cut_at + t * (d.size.shape[1] - 1) + cut
        genes[gene] = max(0, min(d.pool[t], genes[gene] + (1 if to < cell else -1)))


@kernel
def move(d: Data, genes: Ints, dice: Dice) -> None:
    periods, jobs, cells = len(d.pool), len(d.options), d.size.shape[1]
    kind, job, other, to, source = (
        below(dice, 12),
        below(dice, jobs),
        below(dice, jobs),
        below(dice, cells),
        below(dice, periods),
    )
    flip = below(dice, 1000)
    for t in some_periods(dice, periods):
        if d.choices[t, job] == 0 or d.choices[t, other] == 0:
            continue
        machine, cell = _machine(d, genes, t, job), _cell(d, genes, t, job)
        if kind < 4:
            _join(d, genes, dice, t, job, flip % d.choices[t, job])
        elif kind == 4:  # a station closes, as far as its jobs can go elsewhere
            for own in range(jobs):
                if d.choices[t, own] and _machine(d, genes, t, own) == machine and _cell(d, genes, t, own) == cell:
                    _join(d, genes, dice, t, own, below(dice, d.choices[t, own]))
        elif kind < 7:
            _move_station(d, genes, t, machine, cell, to)
        elif kind < 10:
            _swap_stations(d, genes, t, job, other, kind == 9 and chance(dice, 0.2))
        elif kind == 10:
            _move_head(d, genes, t, flip % cells, to)
        else:
            copy_period(genes, d.cut_at, cells - 1, source, t)
