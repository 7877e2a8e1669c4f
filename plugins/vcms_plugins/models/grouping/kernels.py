"""Annealing a grouping. Machines and parts are *members*, and a move changes the cell of one or two of them."""

import math

from vcms_plugins.numerics.kernels.bundle import Bundle, Ints
from vcms_plugins.numerics.kernels.compiling import entry, kernel
from vcms_plugins.numerics.kernels.dice import Dice, below, between, chance, exponential


class Blocks(Bundle):
    dice: Dice
    machines: int
    first_link: Ints
    links: Ints
    """From `first_link[member]` on: the members of the other kind that it visits, or is visited by."""
    all_needed: bool
    """Whether every cell must be in use."""
    cell: Ints
    sizes: Ints
    """By cell and kind."""
    linked: Ints
    """By member and cell: how many of its links are there."""
    inside: int
    area: int
    """Pairs of a machine and a part in one cell."""
    faulty: int
    """Cells that lack a machine or a part."""
    best: Ints
    best_efficacy: float
    fault_price: float


@kernel
def _is_faulty(b: Blocks, cell: int) -> int:
    machines, parts = b.sizes[cell, 0], b.sizes[cell, 1]
    return int(machines * parts == 0 and (b.all_needed or machines + parts > 0))


@kernel
def _count(b: Blocks, member: int, cell: int, sign: int) -> None:
    kind = int(member >= b.machines)
    b.faulty -= _is_faulty(b, cell)
    b.sizes[cell, kind] += sign
    b.faulty += _is_faulty(b, cell)
    b.inside += sign * b.linked[member, cell]
    b.area += sign * b.sizes[cell, 1 - kind]


@kernel
def _link(b: Blocks, member: int, cell: int, sign: int) -> None:
    for at in range(b.first_link[member], b.first_link[member + 1]):
        b.linked[b.links[at], cell] += sign


@kernel
def _shift(b: Blocks, member: int, to: int) -> None:
    _count(b, member, b.cell[member], -1)
    _link(b, member, b.cell[member], -1)
    _count(b, member, to, 1)
    _link(b, member, to, 1)
    b.cell[member] = to


@kernel
def _note_best(b: Blocks) -> None:
    efficacy = b.inside / (len(b.links) // 2 + b.area - b.inside)
    if b.faulty == 0 and efficacy > b.best_efficacy:
        b.best_efficacy = efficacy
        for member in range(len(b.cell)):
            b.best[member] = b.cell[member]


@kernel
def _energy(b: Blocks) -> float:
    """At the best efficacy so far as the price of a void, a better grouping has a lower energy than that one."""
    return max(0.0, b.best_efficacy) * (b.area - b.inside) - b.inside + b.fault_price * b.faulty


@kernel
def _a_link(b: Blocks, member: int) -> int:
    """Or any member of the other kind, if it has none."""
    if b.first_link[member] < b.first_link[member + 1]:
        return int(b.links[between(b.dice, b.first_link[member], b.first_link[member + 1])])
    return below(b.dice, b.machines) if member >= b.machines else between(b.dice, b.machines, len(b.cell))


@kernel
def _try_one(b: Blocks, member: int, to: int, allowance: float) -> None:
    home, kind = b.cell[member], int(member >= b.machines)
    gained, grown = b.linked[member, to] - b.linked[member, home], b.sizes[to, 1 - kind] - b.sizes[home, 1 - kind]
    rise = max(0.0, b.best_efficacy) * (grown - gained) - gained
    if rise > allowance and b.faulty == 0:
        return
    faults = -_is_faulty(b, home) - _is_faulty(b, to)
    b.sizes[home, kind] -= 1
    b.sizes[to, kind] += 1
    faults += _is_faulty(b, home) + _is_faulty(b, to)
    b.sizes[home, kind] += 1
    b.sizes[to, kind] -= 1
    if rise + b.fault_price * faults <= allowance:
        _shift(b, member, to)
        _note_best(b)


@kernel
def _try_two(b: Blocks, member: int, to: int, allowance: float) -> None:
    """With one of its links, so that a cell can open or close without a fault in between."""
    other, ceiling = _a_link(b, member), _energy(b) + allowance
    home, other_home = b.cell[member], b.cell[other]
    _shift(b, member, to)
    _shift(b, other, to)
    if _energy(b) <= ceiling:
        _note_best(b)
    else:
        _shift(b, other, other_home)
        _shift(b, member, home)


@entry
def take(b: Blocks, cells: Ints) -> None:
    """Makes these the members' cells. At first, all are in none."""
    for member in range(len(cells)):
        if b.cell[member] >= 0:
            _shift(b, member, cells[member])
        else:
            b.cell[member] = cells[member]
            _count(b, member, cells[member], 1)
            _link(b, member, cells[member], 1)
    _note_best(b)


@entry
def anneal(b: Blocks, moves: int, first_heat: float, last_heat: float) -> None:
    heat, cooling = first_heat, math.pow(last_heat / first_heat, 1 / moves)
    for _ in range(moves):
        member = below(b.dice, len(b.cell))
        to = below(b.dice, len(b.sizes)) if chance(b.dice, 0.25) else b.cell[_a_link(b, member)]
        heat *= cooling
        if to == b.cell[member]:
            continue
        if chance(b.dice, 0.1):
            _try_two(b, member, to, heat * exponential(b.dice))
        else:
            _try_one(b, member, to, heat * exponential(b.dice))
