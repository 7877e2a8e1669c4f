"""A first grouping, for the first period, from the affinity of pairs alone. It is a hundred times cheaper
for each move than anything that looks at routes."""

from vcms_plugins.kernels.compiling import kernel
from vcms_plugins.kernels.dice import below, exponential
from vcms_plugins.models.shop.search.data import NO_CELL
from vcms_plugins.models.shop.search.layout import book_changes, shifts_are_allowed, slots_of
from vcms_plugins.models.shop.search.proposals import propose
from vcms_plugins.models.shop.search.state import COST, State, end_move, put


@kernel
def mark_cells(s: State, member: int) -> float:
    """Updates the member's `cell_bits`, and gives the affinity that it has lost. Cells 64 apart share a bit."""
    first, end = slots_of(s, member)
    before, now, lost = s.cell_bits[member], 0, 0.0
    for slot in range(first, end):
        if s.units[0, slot] > 0 and s.cell[0, slot] != NO_CELL:
            now |= 1 << (s.cell[0, slot] & 63)
    affinity, bits = s.data.affinity[member], s.cell_bits
    for other in range(len(bits)):
        lost += affinity[other] * (int(bits[other] & before != 0) - int(bits[other] & now != 0))
    put(s, s.cell_bits, member, now)
    return lost


@kernel
def try_grouping(s: State) -> None:
    m, w, rise = s.data.members, s.scratch, -s.totals[COST]
    propose(s, m.grouped[below(s.dice, len(m.grouped))], 0, NO_CELL, 0, 1)
    allowed = shifts_are_allowed(s)
    for at in range(w.shifts if allowed else 0):
        rise += mark_cells(s, w.shift_member[at])
        book_changes(s, 0, w.shift_member[at])
    s.steering.work += 10
    end_move(s, allowed and rise + s.totals[COST] <= s.steering.layout_heat * exponential(s.dice))
