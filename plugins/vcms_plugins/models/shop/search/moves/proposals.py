"""Random changes to the grouping, drawn where they are likely to pay."""

from vcms_plugins.models.shop.search.bookkeeping.cells import kind_of, shift, slot_in, slots_of, units_in
from vcms_plugins.models.shop.search.bookkeeping.data import APART, MACHINE, NO_CELL, NOBODY, TOGETHER, WORKER
from vcms_plugins.models.shop.search.bookkeeping.state import State
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import below, between, chance, uniform

_FOR_A_PRODUCT_CHANCE = 0.6
"""Machines are moved for the sake of a costly product, and otherwise drawn evenly."""
_FETCH_MACHINE_CHANCE = 0.85
_STOP_FETCHING_CHANCE = 0.5
"""A product may gain only once several machines have joined it, so the move goes on along its route."""
_OWN_CELL_CHANCE = 0.2
"""The target is the member's cell in the period before or after, which saves a change."""
_ROUTE_CELL_CHANCE = 0.85
"""A machine's target lies on the route of a product that uses it, and is otherwise any cell."""
_STAKE_BIAS = 3
"""A uniform draw is raised to this power, which favours the users with most at stake."""
_TRIES_FOR_A_CELL = 4
_SECOND_UNIT_CHANCE = 0.2
"""A cell that already has a unit of the member is seldom taken, since a second one saves no crossing."""
_SWAP_CHANCE = 0.3
"""A unit leaves the target cell even though the sizes do not demand it."""
_THIRD_CELL_CHANCE = 0.5
"""That unit goes to a cell that suits it, and otherwise to the one that the first unit left."""
_MOST_MAKING_WAY = 4
"""Units that must stay together arrive together, so several may have to make way."""
_CREW_FOLLOWS_CHANCE = 0.3
_TRIES_FOR_A_FOLLOWER = 2
"""A worker moves with the machine, which would otherwise need a loan."""
_NEW_HOME_CHANCE = 0.6
"""A head moves for all periods, since a shorter stay seldom pays for its changes."""
_ONE_PERIOD_MARK = 0.45
_ALL_PERIODS_MARK = 0.8
"""On each side of its period, a move goes no further if a uniform draw is below the first mark, and to the end if it
is below the second. These two cause fewest changes. Otherwise it stops in between."""


@kernel
def costly_product(state: State) -> int:
    """Draws a product by what it costs above its least."""
    regret = state.steering.regret
    mark, low, high = uniform(state.dice) * regret[-1], 0, len(regret) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if regret[middle] <= mark else (low, middle)
    return low


@kernel
def station_for(state: State, step: int) -> int:
    """Draws one of the stations that can do a step."""
    products = state.data.products
    return int(products.slot[between(state.dice, products.first_option[step], products.first_option[step + 1])])


@kernel
def _a_cell_of(state: State, t: int, member: int) -> int:
    first, end = slots_of(state, member)
    start = below(state.dice, end - first)
    for turn in range(end - first):
        slot = first + (start + turn) % (end - first)
        if state.units[t, slot] > 0:
            return int(state.cell[t, slot])
    return NO_CELL


@kernel
def _a_member_in(state: State, t: int, kind: int, cell: int, other_than: int) -> int:
    members, found, seen = state.data.members, NOBODY, 0
    first, end = (0, members.stations) if kind == MACHINE else (members.stations, len(members.member_of))
    for slot in range(first, end):
        if state.cell[t, slot] == cell and state.units[t, slot] > 0 and members.member_of[slot] != other_than:
            seen += 1
            found = members.member_of[slot] if below(state.dice, seen) == 0 else found
    return found


@kernel
def _linked(state: State, t: int, member: int) -> int:
    """Draws a slot that the member is linked to by a skill, or NOBODY."""
    network = state.data.network
    first, end = slots_of(state, member)
    slot = between(state.dice, first, end)
    arcs_from_root = 1 if kind_of(state, member) == MACHINE else 2
    first = network.first_link[slot] + arcs_from_root
    if first == network.first_link[slot + 1]:
        return NOBODY
    arc = network.link_arc[between(state.dice, first, network.first_link[slot + 1])]
    other = network.head[arc] + network.tail[arc] - slot
    return int(other) if state.able_from[network.arc_skill[arc]] <= t and state.units[t, other] > 0 else NOBODY


@kernel
def _a_follower(state: State, t: int, machine: int, cell: int) -> int:
    """Draws a worker at home in the cell who can run the machine, or NOBODY."""
    for _ in range(_TRIES_FOR_A_FOLLOWER):
        pool = _linked(state, t, machine)
        if pool != NOBODY and state.cell[t, pool] == cell:
            return int(state.data.members.member_of[pool])
    return NOBODY


@kernel
def _a_likely_cell(state: State, t: int, member: int) -> int:
    """Draws the cell of something that the member works with, its own cell in another period, or any cell."""
    members, products, dice, cell = state.data.members, state.data.products, state.dice, NO_CELL
    if chance(dice, _OWN_CELL_CHANCE):
        cell = _a_cell_of(state, min(t + (1 if chance(dice, 0.5) else -1), state.data.periods - 1), member)
    elif kind_of(state, member) == WORKER:
        station = _linked(state, t, member)
        cell = NO_CELL if station == NOBODY else state.cell[t, station]
    elif products.first_user[member] < products.first_user[member + 1] and chance(dice, _ROUTE_CELL_CHANCE):
        users = products.first_user[member + 1] - products.first_user[member]
        user = products.first_user[member] + int(users * uniform(dice) ** _STAKE_BIAS)
        product = products.product_of[products.user[user]]
        route = between(dice, products.first_route[product], products.first_route[product + 1])
        station = station_for(state, between(dice, products.first_step[route], products.first_step[route + 1]))
        cell = _a_cell_of(state, t, members.member_of[station])
    return below(dice, members.cells) if cell == NO_CELL else int(cell)


@kernel
def _a_new_cell(state: State, t: int, member: int, other_than: int) -> int:
    """Draws a likely cell, and mostly one in which the member has no unit yet."""
    cell = other_than
    for _ in range(_TRIES_FOR_A_CELL):
        cell = _a_likely_cell(state, t, member)
        if cell != other_than and (
            slot_in(state, t, member, cell) == NOBODY or chance(state.dice, _SECOND_UNIT_CHANCE)
        ):
            break
    return cell


@kernel
def _shift_party(state: State, t: int, member: int, origin: int, target: int) -> bool:
    """Moves a unit, and one of each member that has to stay together with it. Those that have to stay
    apart from them go the other way."""
    members, party, size, at = state.data.members, state.scratch.party, 1, 0
    if not shift(state, t, member, origin, target):
        return False
    party[0] = member
    while at < size:
        for rule in range(members.first_rule[party[at]], members.first_rule[party[at] + 1]):
            other = members.rule_other[rule]
            is_new = members.rule_kind[rule] == TOGETHER and members.rule_holds[rule, t]
            if members.rule_kind[rule] == APART and members.rule_holds[rule, t]:
                shift(state, t, other, target, origin)
            for earlier in range(size):
                is_new = is_new and party[earlier] != other
            if is_new and shift(state, t, other, origin, target):
                party[size] = other
                size += 1
        at += 1
    return True


@kernel
def _may_swap_the_missing(state: State, t: int, member: int, target: int, first: int, end: int) -> bool:
    """Draws whether, under `same_cells`, the move only changes which cell lacks a unit that period t is missing."""
    for period in range(first, end):
        if units_in(state, period, member, target) > units_in(state, t, member, target):
            return chance(state.dice, 0.5)
    return False


@kernel
def propose(state: State, member: int, t: int, target: int, first: int, end: int) -> None:
    """Moves a unit to a cell in the periods from `first` to `end`, which hold t. Others make way for it."""
    members, dice, kind = state.data.members, state.dice, kind_of(state, member)
    origin = _a_cell_of(state, t, member)
    target = _a_new_cell(state, t, member, origin) if target == NO_CELL else target
    if origin in (NO_CELL, target):
        return
    swaps = chance(dice, _SWAP_CHANCE)
    with_crews = kind == MACHINE and chance(dice, _CREW_FOLLOWS_CHANCE)
    follower = _a_follower(state, t, member, origin) if with_crews else NOBODY
    only_lean_periods = members.same_cells and _may_swap_the_missing(state, t, member, target, first, end)
    partner, third_cell, partners_follower = NOBODY, origin, NOBODY
    for turn in range(end - first):
        period = first + (t - first + turn) % (end - first)
        if only_lean_periods and members.units[period, member] > members.units[t, member]:
            continue
        if not _shift_party(state, period, member, origin, target):
            continue
        if follower != NOBODY:
            _shift_party(state, period, follower, origin, target)
        for made_way in range(_MOST_MAKING_WAY):
            too_small = state.size[period, kind, origin] < members.fewest[kind]
            if not (too_small or state.size[period, kind, target] > members.most[kind] or (swaps and not made_way)):
                break
            if partner == NOBODY or slot_in(state, period, partner, target) == NOBODY:
                partner = _a_member_in(state, period, kind, target, member)
                if partner == NOBODY:
                    break
                third_cell = _a_likely_cell(state, period, partner) if chance(dice, _THIRD_CELL_CHANCE) else origin
                partners_follower = _a_follower(state, period, partner, target) if with_crews else NOBODY
            has_room = third_cell != target and state.size[period, kind, third_cell] < members.most[kind]
            way_out = third_cell if has_room and not too_small else origin
            _shift_party(state, period, partner, target, way_out)
            if partners_follower not in (NOBODY, follower):
                _shift_party(state, period, partners_follower, target, way_out)


@kernel
def _is_in(state: State, t: int, step: int, cell: int) -> bool:
    """Tells whether a step can be done without leaving the cell."""
    products = state.data.products
    for option in range(products.first_option[step], products.first_option[step + 1]):
        if state.units[t, products.slot[option]] > 0 and state.cell[t, products.slot[option]] in (cell, NO_CELL):
            return True
    return False


@kernel
def _propose_for_a_product(state: State, t: int, first: int, end: int) -> None:
    """Brings one or more of the machines that a costly product lacks into one of its cells."""
    members, products, dice = state.data.members, state.data.products, state.dice
    product = costly_product(state)
    route = between(dice, products.first_route[product], products.first_route[product + 1])
    steps = products.first_step[route + 1] - products.first_step[route]
    start, onwards = below(dice, steps), 1 if chance(dice, 0.5) else steps - 1
    target = _a_cell_of(state, t, members.member_of[station_for(state, products.first_step[route] + start)])
    if target == NO_CELL:
        return
    for turn in range(1, steps):
        step = products.first_step[route] + (start + turn * onwards) % steps
        if not _is_in(state, t, step, target) and chance(dice, _FETCH_MACHINE_CHANCE):
            propose(state, members.member_of[station_for(state, step)], t, target, first, end)
            if chance(dice, _STOP_FETCHING_CHANCE):
                return


@kernel
def propose_around(state: State, kind: int, t: int, first: int, end: int) -> None:
    """Moves machines or workers in the periods from `first` to `end`, as suits period t."""
    members, dice = state.data.members, state.dice
    if kind == MACHINE and len(state.lots) > 0 and chance(dice, _FOR_A_PRODUCT_CHANCE):
        _propose_for_a_product(state, t, first, end)
    else:
        low, high = (
            (0, members.grouped_machines) if kind == MACHINE else (members.grouped_machines, len(members.grouped))
        )
        propose(state, members.grouped[between(dice, low, high)], t, NO_CELL, first, end)


@kernel
def propose_for_some_periods(state: State, kind: int) -> None:
    """Moves machines or workers in a random range of periods."""
    dice, periods = state.dice, state.data.periods
    t, back, ahead = below(dice, periods), uniform(dice), uniform(dice)
    first = t if back < _ONE_PERIOD_MARK else (0 if back < _ALL_PERIODS_MARK else below(dice, t + 1))
    end = (
        t + 1 if ahead < _ONE_PERIOD_MARK else (periods if ahead < _ALL_PERIODS_MARK else between(dice, t, periods) + 1)
    )
    members = state.data.members
    if members.same_cells or (kind == WORKER and members.change_cost > 0 and chance(dice, _NEW_HOME_CHANCE)):
        first, end = 0, periods
    propose_around(state, kind, t, first, end)
