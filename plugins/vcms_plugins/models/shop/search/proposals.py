"""Random changes to the layout, drawn where they are likely to pay."""

from vcms_plugins.models.shop.search.data import APART, MACHINE, NO_CELL, NOBODY, TOGETHER, WORKER
from vcms_plugins.models.shop.search.layout import kind_of, shift, slot_in, slots_of
from vcms_plugins.models.shop.search.state import State
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import below, between, chance, uniform


@kernel
def costly_product(s: State) -> int:
    """A product, drawn by what it costs above its least."""
    regret = s.steering.regret
    mark, low, high = uniform(s.dice) * regret[-1], 0, len(regret) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if regret[middle] <= mark else (low, middle)
    return low


@kernel
def station_for(s: State, step: int) -> int:
    p = s.data.products
    return int(p.slot[between(s.dice, p.first_option[step], p.first_option[step + 1])])


@kernel
def _a_cell_of(s: State, t: int, member: int) -> int:
    first, end = slots_of(s, member)
    start = below(s.dice, end - first)
    for turn in range(end - first):
        slot = first + (start + turn) % (end - first)
        if s.units[t, slot] > 0:
            return int(s.cell[t, slot])
    return NO_CELL


@kernel
def _a_member_in(s: State, t: int, kind: int, cell: int, other_than: int) -> int:
    m, found, seen = s.data.members, NOBODY, 0
    first, end = (0, m.stations) if kind == MACHINE else (m.stations, len(m.member_of))
    for slot in range(first, end):
        if s.cell[t, slot] == cell and s.units[t, slot] > 0 and m.member_of[slot] != other_than:
            seen += 1
            found = m.member_of[slot] if below(s.dice, seen) == 0 else found
    return found


@kernel
def _linked(s: State, t: int, member: int) -> int:
    """A slot that the member is linked to by a skill, or NOBODY."""
    n = s.data.network
    first, end = slots_of(s, member)
    slot = between(s.dice, first, end)
    first = n.first_link[slot] + 1 + kind_of(s, member)
    if first == n.first_link[slot + 1]:
        return NOBODY
    arc = n.link_arc[between(s.dice, first, n.first_link[slot + 1])]
    other = n.head[arc] + n.tail[arc] - slot
    return int(other) if s.able_from[n.arc_skill[arc]] <= t and s.units[t, other] > 0 else NOBODY


@kernel
def _a_follower(s: State, t: int, machine: int, cell: int) -> int:
    """A worker at home in the cell who can run the machine, or NOBODY."""
    for _ in range(2):
        pool = _linked(s, t, machine)
        if pool != NOBODY and s.cell[t, pool] == cell:
            return int(s.data.members.member_of[pool])
    return NOBODY


@kernel
def _a_likely_cell(s: State, t: int, member: int) -> int:
    """The cell of something that the member works with, its own cell in another period, or any cell."""
    m, p, dice, cell = s.data.members, s.data.products, s.dice, NO_CELL
    if chance(dice, 0.2):
        cell = _a_cell_of(s, min(t + (1 if chance(dice, 0.5) else -1), s.data.periods - 1), member)
    elif kind_of(s, member) == WORKER:
        station = _linked(s, t, member)
        cell = NO_CELL if station == NOBODY else s.cell[t, station]
    elif p.first_user[member] < p.first_user[member + 1] and chance(dice, 0.85):
        users = p.first_user[member + 1] - p.first_user[member]
        product = p.product_of[p.user[p.first_user[member] + int(users * uniform(dice) ** 3)]]
        route = between(dice, p.first_route[product], p.first_route[product + 1])
        station = station_for(s, between(dice, p.first_step[route], p.first_step[route + 1]))
        cell = _a_cell_of(s, t, m.member_of[station])
    return below(dice, m.cells) if cell == NO_CELL else int(cell)


@kernel
def _a_new_cell(s: State, t: int, member: int, other_than: int) -> int:
    """A likely cell, and mostly one in which the member has no unit yet."""
    cell = other_than
    for _ in range(4):
        cell = _a_likely_cell(s, t, member)
        if cell != other_than and (slot_in(s, t, member, cell) == NOBODY or chance(s.dice, 0.2)):
            break
    return cell


@kernel
def _shift_party(s: State, t: int, member: int, origin: int, target: int) -> bool:
    """Moves a unit, and one of each member that has to stay together with it. Those that have to stay
    apart from them go the other way."""
    m, party, size, at = s.data.members, s.scratch.party, 1, 0
    if not shift(s, t, member, origin, target):
        return False
    party[0] = member
    while at < size:
        for rule in range(m.first_rule[party[at]], m.first_rule[party[at] + 1]):
            other, is_new = m.rule_other[rule], m.rule_kind[rule] == TOGETHER and m.rule_holds[rule, t]
            if m.rule_kind[rule] == APART and m.rule_holds[rule, t]:
                shift(s, t, other, target, origin)
            for earlier in range(size):
                is_new = is_new and party[earlier] != other
            if is_new and shift(s, t, other, origin, target):
                party[size] = other
                size += 1
        at += 1
    return True


@kernel
def propose(s: State, member: int, t: int, target: int, first: int, end: int) -> None:
    """Moves a unit to a cell in the periods from `first` to `end`, which hold t. Others make way for it."""
    m, dice, kind = s.data.members, s.dice, kind_of(s, member)
    origin = _a_cell_of(s, t, member)
    target = _a_new_cell(s, t, member, origin) if target == NO_CELL else target
    if origin in (NO_CELL, target):
        return
    swaps, with_crews = chance(dice, 0.3), kind == MACHINE and chance(dice, 0.3)
    follower = _a_follower(s, t, member, origin) if with_crews else NOBODY
    partner, refuge, partners_follower = NOBODY, origin, NOBODY
    for turn in range(end - first):
        period = first + (t - first + turn) % (end - first)
        if not _shift_party(s, period, member, origin, target):
            continue
        if follower != NOBODY:
            _shift_party(s, period, follower, origin, target)
        for made_way in range(4):
            starved = s.size[period, kind, origin] < m.fewest[kind]
            if not (starved or s.size[period, kind, target] > m.most[kind] or (swaps and not made_way)):
                break
            if partner == NOBODY or slot_in(s, period, partner, target) == NOBODY:
                partner = _a_member_in(s, period, kind, target, member)
                if partner == NOBODY:
                    break
                refuge = _a_likely_cell(s, period, partner) if chance(dice, 0.5) else origin
                partners_follower = _a_follower(s, period, partner, target) if with_crews else NOBODY
            has_room = refuge != target and s.size[period, kind, refuge] < m.most[kind]
            way_out = refuge if has_room and not starved else origin
            _shift_party(s, period, partner, target, way_out)
            if partners_follower not in (NOBODY, follower):
                _shift_party(s, period, partners_follower, target, way_out)


@kernel
def _is_in(s: State, t: int, step: int, cell: int) -> bool:
    """Whether a step can be done without leaving the cell."""
    p = s.data.products
    for option in range(p.first_option[step], p.first_option[step + 1]):
        if s.units[t, p.slot[option]] > 0 and s.cell[t, p.slot[option]] in (cell, NO_CELL):
            return True
    return False


@kernel
def _propose_for_a_product(s: State, t: int, first: int, end: int) -> None:
    """Brings one or more of the machines that a costly product lacks into one of its cells."""
    m, p, dice = s.data.members, s.data.products, s.dice
    product = costly_product(s)
    route = between(dice, p.first_route[product], p.first_route[product + 1])
    steps = p.first_step[route + 1] - p.first_step[route]
    start, onwards = below(dice, steps), 1 if chance(dice, 0.5) else steps - 1
    target = _a_cell_of(s, t, m.member_of[station_for(s, p.first_step[route] + start)])
    for turn in range(1, steps if target != NO_CELL else 0):
        step = p.first_step[route] + (start + turn * onwards) % steps
        if not _is_in(s, t, step, target) and chance(dice, 0.85):
            propose(s, m.member_of[station_for(s, step)], t, target, first, end)
            if chance(dice, 0.5):
                return


@kernel
def propose_around(s: State, kind: int, t: int, first: int, end: int) -> None:
    m, dice = s.data.members, s.dice
    if kind == MACHINE and len(s.lots) > 0 and chance(dice, 0.6):
        _propose_for_a_product(s, t, first, end)
    else:
        low, high = (0, m.grouped_machines) if kind == MACHINE else (m.grouped_machines, len(m.grouped))
        propose(s, m.grouped[between(dice, low, high)], t, NO_CELL, first, end)


@kernel
def propose_for_some_periods(s: State, kind: int) -> None:
    dice, periods = s.dice, s.data.periods
    t, back, ahead = below(dice, periods), uniform(dice), uniform(dice)
    first = t if back < 0.45 else (0 if back < 0.8 else below(dice, t + 1))
    end = t + 1 if ahead < 0.45 else (periods if ahead < 0.8 else between(dice, t, periods) + 1)
    propose_around(s, kind, t, first, end)
