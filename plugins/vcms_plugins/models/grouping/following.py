"""Annealing the machines alone, while each part follows to the cell that suits it best.

A machine that moves by itself leaves its parts behind, which costs too much at any temperature that keeps the cells
in order. Judged together with the parts that then change cells, the same move is often nearly free.
"""

import math

from vcms_plugins.models.grouping.kernels import Blocks, a_cell, energy, note_best, shift
from vcms_plugins.numerics.kernels.bundle import Ints
from vcms_plugins.numerics.kernels.compiling import entry, kernel
from vcms_plugins.numerics.kernels.dice import below, exponential


@kernel
def _worth(blocks: Blocks, part: int, cell: int) -> float:
    """Gives a part's visits in a cell, less the price of its voids there."""
    visits = blocks.linked[part, cell]
    return float(visits - blocks.best_efficacy * (blocks.sizes[cell, 0] - visits))


@kernel
def _best_cell(blocks: Blocks, part: int, first: int) -> int:
    """Gives the cell of a part's machines that is worth most to it, or `first` if none beats that."""
    best, most = first, _worth(blocks, part, first)
    for at in range(blocks.first_link[part], blocks.first_link[part + 1]):
        cell = blocks.cell[blocks.links[at]]
        worth = _worth(blocks, part, cell)
        if worth > most:
            best, most = cell, worth
    return best


@kernel
def _try_machine(blocks: Blocks, followers: Ints, machine: int, to: int, allowance: float) -> None:
    """Moves a machine, and with it the parts that then prefer another cell, unless that costs over the allowance."""
    home = blocks.cell[machine]
    ceiling = energy(blocks) + allowance
    shift(blocks, machine, to)
    is_closed = blocks.sizes[home, 0] == 0
    least = energy(blocks) - blocks.fault_price * blocks.faulty
    count = 0
    for part in range(blocks.machines, len(blocks.cell)):
        now = blocks.cell[part]
        if now == home and is_closed:
            best = _best_cell(blocks, part, to)
        elif now == home or now == to:  # noqa: SIM109
            best = _best_cell(blocks, part, now)
        else:  # only the two cells have changed
            best = home if _worth(blocks, part, home) > _worth(blocks, part, to) and not is_closed else to
            if _worth(blocks, part, best) <= _worth(blocks, part, now):
                best = now
        if best != now:
            least -= _worth(blocks, part, best) - _worth(blocks, part, now)
            followers[count, 0], followers[count, 1], followers[count, 2] = part, now, best
            count += 1
    if least <= ceiling:
        for at in range(count):
            shift(blocks, followers[at, 0], followers[at, 2])
        if energy(blocks) <= ceiling:
            note_best(blocks)
            return
        for at in range(count):
            shift(blocks, followers[at, 0], followers[at, 1])
    shift(blocks, machine, home)


@entry
def anneal_machines(
    blocks: Blocks, followers: Ints, moves: int, first_temperature: float, last_temperature: float
) -> None:
    """Tries that many moves of machines while the temperature falls, and keeps the best grouping.

    `followers` is room for a row for each part: the part, the cell that it leaves, and the one that it goes to.
    """
    temperature = first_temperature
    cooling = math.pow(last_temperature / first_temperature, 1 / moves)
    for _ in range(moves):
        machine = below(blocks.dice, blocks.machines)
        to = a_cell(blocks, machine)
        temperature *= cooling
        if to != blocks.cell[machine]:
            _try_machine(blocks, followers, machine, to, temperature * exponential(blocks.dice))
