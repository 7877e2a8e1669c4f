"""A first grouping, the same for all periods, without any lots.

It is found by the affinity of pairs, which is very cheap, and then refined by the estimate, which knows
that a part needs only one of its alternatives.
"""

from vcms_plugins.models.shop.search.data import MACHINE, NO_CELL
from vcms_plugins.models.shop.search.layout import book_changes, shifts_are_allowed, slots_of
from vcms_plugins.models.shop.search.proposals import propose, propose_around
from vcms_plugins.models.shop.search.screen import passes_screen
from vcms_plugins.models.shop.search.state import COST, State, end_move, put
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import below, exponential


@kernel
def mark_cells(s: State, member: int) -> float:
    """Updates the member's `cell_bits`, and gives the affinity that it has lost. Cells 64 apart share a bit."""
    first, end = slots_of(s, member)
    before, now, lost = s.cell_bits[member], 0, 0.0
    for slot in range(first, end):
        if s.units[0, slot] > 0 and s.cell[0, slot] != NO_CELL:
            now |= 1 << (s.cell[0, slot] & 63)
    affinity, bits, machines = s.data.affinity[member], s.cell_bits, s.data.members.machines
    for other in range(machines if s.steering.refining and member < machines else 0, len(bits)):
        lost += affinity[other] * (int(bits[other] & before != 0) - int(bits[other] & now != 0))
    put(s, s.cell_bits, member, now)
    return lost


@kernel
def try_grouping(s: State) -> None:
    m, w = s.data.members, s.scratch
    allowance = s.totals[COST] + s.steering.layout_heat * exponential(s.dice)
    drawn = below(s.dice, len(m.grouped))
    if s.steering.refining and drawn < m.grouped_machines:
        propose_around(s, MACHINE, 0, 0, 1)
    else:
        propose(s, m.grouped[drawn], 0, NO_CELL, 0, 1)
    allowed = shifts_are_allowed(s)
    for at in range(w.shifts if allowed else 0):
        allowance -= mark_cells(s, w.shift_member[at])
        book_changes(s, 0, w.shift_member[at])
    allowance -= s.totals[COST]
    end_move(s, allowed and (passes_screen(s, allowance) if s.steering.refining else allowance >= 0))
