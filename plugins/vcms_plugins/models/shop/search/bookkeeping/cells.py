"""Which units and heads are in which cell, and the limits on that."""

from vcms_plugins.models.shop.search.bookkeeping.data import APART, FORBID, MACHINE, NO_CELL, NOBODY, PIN, WORKER
from vcms_plugins.models.shop.search.bookkeeping.state import CHANGES, COST, TODAY, State, add, put
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def kind_of(state: State, member: int) -> int:
    """Gives MACHINE or WORKER."""
    return MACHINE if member < state.data.members.machines else WORKER


@kernel
def slots_of(state: State, member: int) -> tuple[int, int]:
    """Gives the start and the end of the member's slots."""
    return state.data.members.first_slot[member], state.data.members.first_slot[member + 1]


@kernel
def slot_in(state: State, t: int, member: int, cell: int) -> int:
    """Gives the slot that holds the member's units in a cell, or NOBODY."""
    first, end = slots_of(state, member)
    for slot in range(first, end):
        if state.cell[t, slot] == cell and state.units[t, slot] > 0:
            return slot
    return NOBODY


@kernel
def units_in(state: State, t: int, member: int, cell: int) -> int:
    """Gives the member's units in a cell."""
    slot = slot_in(state, t, member, cell)
    return 0 if slot == NOBODY else int(state.units[t, slot])


@kernel
def shift(state: State, t: int, member: int, origin: int, target: int) -> bool:
    """Moves one unit, if the member has one in `origin`. Loads, labour and costs are left to the caller."""
    scratch, left = state.scratch, slot_in(state, t, member, origin)
    if left == NOBODY or origin == target or scratch.shifts == len(scratch.shift_member):
        return False
    add(state, state.units, (t, left), -1)
    joined = slot_in(state, t, member, target)
    if joined == NOBODY:
        joined = left if state.units[t, left] == 0 else slots_of(state, member)[0]
        while state.units[t, joined] > 0:
            joined += 1
        put(state, state.cell, (t, joined), target)
    add(state, state.units, (t, joined), 1)
    add(state, state.size, (t, kind_of(state, member), origin), -1)
    add(state, state.size, (t, kind_of(state, member), target), 1)
    at = scratch.shifts
    scratch.shift_member[at] = member
    scratch.shift_period[at] = t
    scratch.shift_from[at] = origin
    scratch.shift_to[at] = target
    scratch.shift_left[at] = left
    scratch.shift_joined[at] = joined
    scratch.shift_opened[at] = state.units[t, joined] == 1
    scratch.shifts += 1
    return True


@kernel
def _cells_in_common(state: State, t: int, member: int, other: int) -> tuple[int, int]:
    """Counts the member's cells that the other is in, and those that it is not in."""
    first, end = slots_of(state, member)
    shared = alone = 0
    for slot in range(first, end):
        if state.units[t, slot] > 0 and state.cell[t, slot] != NO_CELL:
            if slot_in(state, t, other, state.cell[t, slot]) == NOBODY:
                alone += 1
            else:
                shared += 1
    return shared, alone


@kernel
def _keeps_rules(state: State, t: int, member: int) -> bool:
    members = state.data.members
    for rule in range(members.first_rule[member], members.first_rule[member + 1]):
        kind, other = members.rule_kind[rule], members.rule_other[rule]
        if not members.rule_holds[rule, t]:
            continue
        if kind in (PIN, FORBID):
            is_there = units_in(state, t, member, other) >= members.rule_fewest[rule]
            if is_there != (kind == PIN):
                return False
            continue
        shared, alone = _cells_in_common(state, t, member, other)
        if kind == APART:
            if shared > 0:
                return False
        elif alone > 0 or _cells_in_common(state, t, other, member)[1] > 0:
            return False
    return True


@kernel
def shifts_are_allowed(state: State) -> bool:
    """Tells whether the move has shifted any unit, and keeps the cells' sizes and the rules."""
    members, scratch = state.data.members, state.scratch
    for at in range(scratch.shifts):
        t = scratch.shift_period[at]
        member = scratch.shift_member[at]
        origin = scratch.shift_from[at]
        kind = kind_of(state, member)
        if (
            state.size[t, kind, origin] < members.fewest[kind]
            or state.size[t, kind, scratch.shift_to[at]] > members.most[kind]
        ):
            return False
        if members.keep_today and units_in(state, t, member, origin) < units_in(state, TODAY, member, origin):
            return False
        if not _keeps_rules(state, t, member):
            return False
    return scratch.shifts > 0


@kernel
def keeps_cells_the_same(state: State) -> bool:
    """Tells whether the move keeps `same_cells`: a period with more units of a member has no fewer in any cell."""
    members, scratch = state.data.members, state.scratch
    if not members.same_cells:
        return True
    for at in range(scratch.shifts):
        t, member = scratch.shift_period[at], scratch.shift_member[at]
        for cell in (scratch.shift_from[at], scratch.shift_to[at]):
            here = units_in(state, t, member, cell)
            for other in range(state.data.periods):
                more_in_cell = units_in(state, other, member, cell) - here
                more_in_shop = members.units[other, member] - members.units[t, member]
                if more_in_cell != 0 and more_in_cell * more_in_shop <= 0:
                    return False
    return True


@kernel
def book_changes(state: State, t: int, member: int) -> None:
    """Counts the member's units that joined a cell in period t, less those that are new to the shop."""
    members = state.data.members
    if t == state.data.periods or (t == 0 and not members.listed_today[member]):
        return
    first, end = slots_of(state, member)
    joined = -max(0, members.units[t, member] - members.units[t - 1, member])
    for slot in range(first, end):
        joined += max(0, state.units[t, slot] - units_in(state, t - 1, member, state.cell[t, slot]))
    if joined != state.changed[t, member]:
        add(state, state.totals, CHANGES, joined - state.changed[t, member])
        add(state, state.totals, COST, (joined - state.changed[t, member]) * members.change_cost)
        put(state, state.changed, (t, member), float(joined))


@kernel
def book_shifts(state: State) -> None:
    """Books the changes of cell that the move's shifts cause, into their periods and out of them."""
    scratch = state.scratch
    for at in range(scratch.shifts):
        book_changes(state, scratch.shift_period[at], scratch.shift_member[at])
        book_changes(state, scratch.shift_period[at] + 1, scratch.shift_member[at])
