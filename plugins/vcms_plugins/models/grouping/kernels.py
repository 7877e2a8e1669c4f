"""Annealing a grouping. Machines and parts are *members*, and a move changes the cell of one or two of them."""

import math

from vcms_plugins.numerics.kernels.bundle import Bundle, Ints
from vcms_plugins.numerics.kernels.compiling import entry, kernel
from vcms_plugins.numerics.kernels.dice import Dice, below, between, chance, exponential

_ANY_CELL = 0.25
"""This share of the moves tries any cell. The others try that of a link, which is likelier to pay."""
_IN_PAIRS = 0.1
"""This share of the moves takes a link along."""


class Blocks(Bundle):
    """This is a grouping under way, with the counts that let a move be judged without adding up again."""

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
def _is_faulty(blocks: Blocks, cell: int) -> int:
    machines, parts = blocks.sizes[cell, 0], blocks.sizes[cell, 1]
    return int(machines * parts == 0 and (blocks.all_needed or machines + parts > 0))


@kernel
def _count(blocks: Blocks, member: int, cell: int, sign: int) -> None:
    kind = int(member >= blocks.machines)
    blocks.faulty -= _is_faulty(blocks, cell)
    blocks.sizes[cell, kind] += sign
    blocks.faulty += _is_faulty(blocks, cell)
    blocks.inside += sign * blocks.linked[member, cell]
    blocks.area += sign * blocks.sizes[cell, 1 - kind]


@kernel
def _link(blocks: Blocks, member: int, cell: int, sign: int) -> None:
    for at in range(blocks.first_link[member], blocks.first_link[member + 1]):
        blocks.linked[blocks.links[at], cell] += sign


@kernel
def shift(blocks: Blocks, member: int, to: int) -> None:
    """Moves a member to a cell."""
    _count(blocks, member, blocks.cell[member], -1)
    _link(blocks, member, blocks.cell[member], -1)
    _count(blocks, member, to, 1)
    _link(blocks, member, to, 1)
    blocks.cell[member] = to


@kernel
def note_best(blocks: Blocks) -> None:
    """Keeps the grouping if it is valid and the best so far."""
    efficacy = blocks.inside / (len(blocks.links) // 2 + blocks.area - blocks.inside)
    if blocks.faulty == 0 and efficacy > blocks.best_efficacy:
        blocks.best_efficacy = efficacy
        for member in range(len(blocks.cell)):
            blocks.best[member] = blocks.cell[member]


@kernel
def energy(blocks: Blocks) -> float:
    """At the best efficacy so far as the price of a void, a better grouping has a lower energy than that one."""
    return (
        max(0.0, blocks.best_efficacy) * (blocks.area - blocks.inside)
        - blocks.inside
        + blocks.fault_price * blocks.faulty
    )


@kernel
def a_link(blocks: Blocks, member: int) -> int:
    """Draws one of a member's links, or any member of the other kind if it has none."""
    if blocks.first_link[member] < blocks.first_link[member + 1]:
        return int(blocks.links[between(blocks.dice, blocks.first_link[member], blocks.first_link[member + 1])])
    return (
        below(blocks.dice, blocks.machines)
        if member >= blocks.machines
        else between(blocks.dice, blocks.machines, len(blocks.cell))
    )


@kernel
def a_cell(blocks: Blocks, member: int) -> int:
    """Draws a cell for a member to try."""
    if chance(blocks.dice, _ANY_CELL):
        return below(blocks.dice, len(blocks.sizes))
    return int(blocks.cell[a_link(blocks, member)])


@kernel
def _try_one(blocks: Blocks, member: int, to: int, allowance: float) -> None:
    home = blocks.cell[member]
    kind = int(member >= blocks.machines)
    gained = blocks.linked[member, to] - blocks.linked[member, home]
    grown = blocks.sizes[to, 1 - kind] - blocks.sizes[home, 1 - kind]
    rise = max(0.0, blocks.best_efficacy) * (grown - gained) - gained
    if rise > allowance and blocks.faulty == 0:
        return
    faults = -_is_faulty(blocks, home) - _is_faulty(blocks, to)
    blocks.sizes[home, kind] -= 1
    blocks.sizes[to, kind] += 1
    faults += _is_faulty(blocks, home) + _is_faulty(blocks, to)
    blocks.sizes[home, kind] += 1
    blocks.sizes[to, kind] -= 1
    if rise + blocks.fault_price * faults <= allowance:
        shift(blocks, member, to)
        note_best(blocks)


@kernel
def _try_two(blocks: Blocks, member: int, to: int, allowance: float) -> None:
    """Tries to move a member with one of its links, so that a cell can open or close without a fault in between."""
    other = a_link(blocks, member)
    ceiling = energy(blocks) + allowance
    home, other_home = blocks.cell[member], blocks.cell[other]
    shift(blocks, member, to)
    shift(blocks, other, to)
    if energy(blocks) <= ceiling:
        note_best(blocks)
    else:
        shift(blocks, other, other_home)
        shift(blocks, member, home)


@entry
def take(blocks: Blocks, cells: Ints) -> None:
    """Makes these the members' cells. At first, all are in none."""
    for member in range(len(cells)):
        if blocks.cell[member] >= 0:
            shift(blocks, member, cells[member])
        else:
            blocks.cell[member] = cells[member]
            _count(blocks, member, cells[member], 1)
            _link(blocks, member, cells[member], 1)
    note_best(blocks)


@entry
def anneal(blocks: Blocks, moves: int, first_temperature: float, last_temperature: float) -> None:
    """Tries that many moves while the temperature falls from the first to the last, and keeps the best grouping."""
    temperature = first_temperature
    cooling = math.pow(last_temperature / first_temperature, 1 / moves)
    for _ in range(moves):
        member = below(blocks.dice, len(blocks.cell))
        to = a_cell(blocks, member)
        temperature *= cooling
        if to == blocks.cell[member]:
            continue
        if chance(blocks.dice, _IN_PAIRS):
            _try_two(blocks, member, to, temperature * exponential(blocks.dice))
        else:
            _try_one(blocks, member, to, temperature * exponential(blocks.dice))
