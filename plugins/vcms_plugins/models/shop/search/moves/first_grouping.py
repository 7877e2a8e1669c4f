"""A first grouping, the same for all periods, without any lots.

It is found by the affinity of pairs, which is very cheap, and then refined by the estimate, which knows
that a part needs only one of its alternatives.
"""

from vcms_plugins.models.shop.search.bookkeeping.cells import book_changes, shifts_are_allowed, slots_of
from vcms_plugins.models.shop.search.bookkeeping.data import CELL_BIT_MASK, MACHINE, NO_CELL
from vcms_plugins.models.shop.search.bookkeeping.state import COST, State, end_move, put
from vcms_plugins.models.shop.search.moves.proposals import propose, propose_around
from vcms_plugins.models.shop.search.moves.screen import passes_screen
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import below, exponential


@kernel
def mark_cells(state: State, member: int) -> float:
    """Updates the member's `cell_bits`, and gives the affinity that it has lost."""
    first, end = slots_of(state, member)
    before, now, lost = state.cell_bits[member], 0, 0.0
    for slot in range(first, end):
        if state.units[0, slot] > 0 and state.cell[0, slot] != NO_CELL:
            now |= 1 << (state.cell[0, slot] & CELL_BIT_MASK)
    affinity = state.data.affinity[member]
    bits = state.cell_bits
    machines = state.data.members.machines
    # While refining, the estimate stands in for the affinity between machines.
    first_other = machines if state.steering.refining and member < machines else 0
    for other in range(first_other, len(bits)):
        lost += affinity[other] * (int(bits[other] & before != 0) - int(bits[other] & now != 0))
    put(state, state.cell_bits, member, now)
    return lost


@kernel
def try_grouping(state: State) -> None:
    """Tries one change to the first grouping, and keeps it or takes it back."""
    members, scratch = state.data.members, state.scratch
    allowance = state.totals[COST] + state.steering.grouping_temperature * exponential(state.dice)
    drawn = below(state.dice, len(members.grouped))
    if state.steering.refining and drawn < members.grouped_machines:
        propose_around(state, MACHINE, 0, 0, 1)
    else:
        propose(state, members.grouped[drawn], 0, NO_CELL, 0, 1)
    allowed = shifts_are_allowed(state)
    if allowed:
        for at in range(scratch.shifts):
            allowance -= mark_cells(state, scratch.shift_member[at])
            book_changes(state, 0, scratch.shift_member[at])
    allowance -= state.totals[COST]
    end_move(state, allowed and (passes_screen(state, allowance) if state.steering.refining else allowance >= 0))
