"""Which units and heads are in which cell, and the limits on that."""

from vcms_plugins.models.shop.search.data import APART, FORBID, MACHINE, NO_CELL, NOBODY, PIN, WORKER
from vcms_plugins.models.shop.search.state import CHANGES, COST, TODAY, State, add, put
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def kind_of(s: State, member: int) -> int:
    return MACHINE if member < s.data.members.machines else WORKER


@kernel
def slots_of(s: State, member: int) -> tuple[int, int]:
    return s.data.members.first_slot[member], s.data.members.first_slot[member + 1]


@kernel
def slot_in(s: State, t: int, member: int, cell: int) -> int:
    """The slot that holds the member's units in a cell, or NOBODY."""
    first, end = slots_of(s, member)
    for slot in range(first, end):
        if s.cell[t, slot] == cell and s.units[t, slot] > 0:
            return slot
    return NOBODY


@kernel
def units_in(s: State, t: int, member: int, cell: int) -> int:
    slot = slot_in(s, t, member, cell)
    return 0 if slot == NOBODY else int(s.units[t, slot])


@kernel
def shift(s: State, t: int, member: int, origin: int, target: int) -> bool:
    """Moves one unit, if the member has one in `origin`. Loads, labour and costs are left to the caller."""
    w, left = s.scratch, slot_in(s, t, member, origin)
    if left == NOBODY or origin == target or w.shifts == len(w.shift_member):
        return False
    add(s, s.units, (t, left), -1)
    joined = slot_in(s, t, member, target)
    if joined == NOBODY:
        joined = left if s.units[t, left] == 0 else slots_of(s, member)[0]
        while s.units[t, joined] > 0:
            joined += 1
        put(s, s.cell, (t, joined), target)
    add(s, s.units, (t, joined), 1)
    add(s, s.size, (t, kind_of(s, member), origin), -1)
    add(s, s.size, (t, kind_of(s, member), target), 1)
    at = w.shifts
    w.shift_member[at], w.shift_period[at], w.shift_from[at], w.shift_to[at] = member, t, origin, target
    w.shift_left[at], w.shift_joined[at], w.shift_opened[at] = left, joined, s.units[t, joined] == 1
    w.shifts += 1
    return True


@kernel
def _cells_in_common(s: State, t: int, member: int, other: int) -> tuple[int, int]:
    """How many of the member's cells the other is in, and how many not."""
    first, end = slots_of(s, member)
    shared = alone = 0
    for slot in range(first, end):
        if s.units[t, slot] > 0 and s.cell[t, slot] != NO_CELL:
            if slot_in(s, t, other, s.cell[t, slot]) == NOBODY:
                alone += 1
            else:
                shared += 1
    return shared, alone


@kernel
def _keeps_rules(s: State, t: int, member: int) -> bool:
    m = s.data.members
    for rule in range(m.first_rule[member], m.first_rule[member + 1]):
        kind, other = m.rule_kind[rule], m.rule_other[rule]
        if not m.rule_holds[rule, t]:
            continue
        if kind in (PIN, FORBID):
            if (slot_in(s, t, member, other) == NOBODY) == (kind == PIN):
                return False
            continue
        shared, alone = _cells_in_common(s, t, member, other)
        if shared if kind == APART else alone + _cells_in_common(s, t, other, member)[1]:
            return False
    return True


@kernel
def shifts_are_allowed(s: State) -> bool:
    m, w = s.data.members, s.scratch
    for at in range(w.shifts):
        t, member, origin = w.shift_period[at], w.shift_member[at], w.shift_from[at]
        kind = kind_of(s, member)
        if s.size[t, kind, origin] < m.fewest[kind] or s.size[t, kind, w.shift_to[at]] > m.most[kind]:
            return False
        if m.keep_today and units_in(s, t, member, origin) < units_in(s, TODAY, member, origin):
            return False
        if not _keeps_rules(s, t, member):
            return False
    return w.shifts > 0


@kernel
def book_changes(s: State, t: int, member: int) -> None:
    """Counts the member's units that joined a cell in period t, less those that are new to the shop."""
    m = s.data.members
    if t == s.data.periods or (t == 0 and not m.listed_today[member]):
        return
    first, end = slots_of(s, member)
    joined = -max(0, m.units[t, member] - m.units[t - 1, member])
    for slot in range(first, end):
        joined += max(0, s.units[t, slot] - units_in(s, t - 1, member, s.cell[t, slot]))
    if joined != s.changed[t, member]:
        add(s, s.totals, CHANGES, joined - s.changed[t, member])
        add(s, s.totals, COST, (joined - s.changed[t, member]) * m.change_cost)
        put(s, s.changed, (t, member), float(joined))


@kernel
def book_shifts(s: State) -> None:
    w = s.scratch
    for at in range(w.shifts):
        book_changes(s, w.shift_period[at], w.shift_member[at])
        book_changes(s, w.shift_period[at] + 1, w.shift_member[at])
