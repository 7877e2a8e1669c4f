"""Who works where: a cheapest flow of hours in each period, mended after each move.

Hours flow from the root into pools (regular hours, then overtime), and on to the stations that they may run.
A dear arc from the root to each station stands for need that nobody covers. `wage` holds the node potentials,
which prove the flow cheapest and tell the rest of the search what an hour of labour costs at each station.
"""

import math

from vcms_plugins.models.shop.search.bookkeeping.data import NO_CELL, NOBODY
from vcms_plugins.models.shop.search.bookkeeping.rations import begin_rationing, count_labour, ration_labour
from vcms_plugins.models.shop.search.bookkeeping.state import COST, UNCOVERED, UNCOVERED_COST, State, add, put
from vcms_plugins.models.shop.search.bookkeeping.stations import SLACK, round_hours, set_hours
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def unbalance(state: State, t: int, node: int, hours: float) -> None:
    """Adds hours to a node's balance, and notes the node for `rebalance`."""
    scratch, root = state.scratch, state.data.network.root
    if node != root and hours != 0:
        add(state, state.balance, (t, node), hours)
        key = t * (root + 1) + node
        if not scratch.is_unbalanced[key]:
            scratch.is_unbalanced[key] = True
            scratch.unbalanced[scratch.unbalanced_size] = key
            scratch.unbalanced_size += 1


@kernel
def _send(state: State, t: int, arc: int, hours: float) -> None:
    """Changes one arc's flow, and books its cost."""
    add(state, state.flow, (t, arc), hours)
    if arc < state.data.members.stations:  # each station's arc from the root has its number
        add(state, state.totals, UNCOVERED, hours)
        add(state, state.totals, UNCOVERED_COST, hours * state.arc_cost[t, arc])
    elif state.arc_cost[t, arc] != 0:
        add(state, state.totals, COST, hours * state.arc_cost[t, arc])


@kernel
def _force(state: State, t: int, arc: int, hours: float) -> None:
    """Changes one arc's flow, and leaves its ends to be balanced."""
    if hours != 0:
        _send(state, t, arc, hours)
        unbalance(state, t, state.data.network.tail[arc], -hours)
        unbalance(state, t, state.data.network.head[arc], hours)


@kernel
def skill_cost(state: State, t: int, arc: int) -> float:
    """Gives what an hour from a pool to a station costs, which is infinite if it cannot be worked."""
    network = state.data.network
    pool, station = network.tail[arc], network.head[arc]
    if state.able_from[network.arc_skill[arc]] > t or state.units[t, pool] == 0 or state.units[t, station] == 0:
        return math.inf
    return 0.0 if state.cell[t, station] in (NO_CELL, state.cell[t, pool]) else network.loan_cost


@kernel
def reconnect(state: State, t: int, slot: int) -> None:
    """Empties a slot's arcs and sets them up anew, after its cell, units, skills or prices have changed."""
    network, members = state.data.network, state.data.members
    set_hours(state, t, slot)
    is_station = slot < members.stations
    wage = state.uncovered_price[t, slot] if is_station else 0.0
    for link in range(network.first_link[slot], network.first_link[slot + 1]):
        arc = network.link_arc[link]
        _force(state, t, arc, -state.flow[t, arc])
        if network.arc_skill[arc] != NOBODY:
            cost = skill_cost(state, t, arc)
            put(state, state.arc_room, (t, arc), 0.0 if cost == math.inf else math.inf)
            put(state, state.arc_cost, (t, arc), 0.0 if cost == math.inf else cost)
            other = state.wage[t, network.tail[arc] + network.head[arc] - slot]
            wage = min(wage, other + cost) if is_station else max(wage, other - cost)
    put(state, state.wage, (t, slot), wage)
    arc = network.link_arc[network.first_link[slot]]
    if is_station:
        put(state, state.arc_room, (t, arc), math.inf)
        put(state, state.arc_cost, (t, arc), state.uncovered_price[t, slot])
        return
    regular = round_hours(state, min(state.regular[t, slot], network.most_hours))
    limit = round_hours(state, min(state.limit[t, slot] * SLACK, network.most_hours))
    put(state, state.arc_room, (t, arc), regular)
    put(state, state.arc_room, (t, arc + 1), limit - regular)
    put(state, state.arc_cost, (t, arc + 1), members.overtime_cost[t, members.member_of[slot]])
    if state.data.added.prices_labour:
        put(state, state.arc_cost, (t, arc), state.data.added.worker_cost[t, members.member_of[slot]])
        add(state, state.arc_cost, (t, arc + 1), state.arc_cost[t, arc])
    if state.data.added.rations_labour:
        begin_rationing(state, t, slot)
    for each in range(arc, arc + 2):
        if state.arc_cost[t, each] < wage:
            _force(state, t, each, state.arc_room[t, each])


@kernel
def _nearest(state: State, t: int, start: int, lacks: bool) -> int:
    """Gives the nearest node that can make up for `start`, by Dijkstra's method. It moves the wages to match."""
    network, scratch = state.data.network, state.scratch
    scratch.frontier[0], scratch.reach[start] = start, 0.0
    done, seen, node, reach, end = 0, 1, start, 0.0, NOBODY
    while True:
        done += 1
        for link in range(network.first_link[node], network.first_link[node + 1]):
            arc = network.link_arc[link]
            grows = (network.head[arc] == node) == lacks
            if (state.arc_room[t, arc] - state.flow[t, arc] if grows else state.flow[t, arc]) <= 0:
                continue
            other = network.head[arc] + network.tail[arc] - node
            reduced = state.arc_cost[t, arc] + state.wage[t, network.tail[arc]] - state.wage[t, network.head[arc]]
            further = reach + max(0.0, reduced if grows else -reduced)
            if further < scratch.reach[other]:
                if scratch.reach[other] == math.inf:
                    scratch.frontier[seen] = other
                    seen += 1
                scratch.reach[other], scratch.via[other] = further, arc
                helps = other == network.root or (state.balance[t, other] > 0 if lacks else state.balance[t, other] < 0)
                if helps and (end == NOBODY or further < scratch.reach[end]):
                    end = other
        if done == seen or (end != NOBODY and scratch.reach[end] <= reach):
            break
        nearest = done
        for at in range(done, seen):
            if scratch.reach[scratch.frontier[at]] < scratch.reach[scratch.frontier[nearest]]:
                nearest = at
            if scratch.reach[scratch.frontier[nearest]] <= reach:
                break
        node = scratch.frontier[nearest]
        reach = scratch.reach[node]
        if end != NOBODY and scratch.reach[end] <= reach:
            break
        scratch.frontier[nearest], scratch.frontier[done] = scratch.frontier[done], node
    total = 0.0 if end == NOBODY else scratch.reach[end]
    for at in range(seen):
        node = scratch.frontier[at]
        if at < done and scratch.reach[node] < total:
            add(state, state.wage, (t, node), total - scratch.reach[node] if lacks else scratch.reach[node] - total)
        scratch.reach[node] = math.inf
    state.steering.work += done
    return end


@kernel
def _mend(state: State, t: int, start: int) -> None:
    """Sends as much as one path allows between an unbalanced node and its nearest counterpart."""
    network, via, lacks = state.data.network, state.scratch.via, state.balance[t, start] < 0
    end = _nearest(state, t, start, lacks)
    if end == NOBODY:  # only a rounding error has no way back to the root
        put(state, state.balance, (t, start), 0.0)
        return
    hours = abs(state.balance[t, start])
    if end != network.root:
        hours = min(hours, abs(state.balance[t, end]))
    for sending in range(2):
        node = end
        while node != start:
            arc = via[node]
            grows = (network.tail[arc] == node) == lacks
            if sending:
                _send(state, t, arc, hours if grows else -hours)
            else:
                hours = min(hours, state.arc_room[t, arc] - state.flow[t, arc] if grows else state.flow[t, arc])
            node = network.head[arc] + network.tail[arc] - node
    add(state, state.balance, (t, start), hours if lacks else -hours)
    if end != network.root:
        add(state, state.balance, (t, end), -hours if lacks else hours)


@kernel
def rebalance(state: State) -> None:
    """Makes the flow cheapest again."""
    scratch, is_rationed = state.scratch, state.data.added.rations_labour
    for entry in range(scratch.unbalanced_size):
        t, node = divmod(scratch.unbalanced[entry], state.data.network.root + 1)
        while state.balance[t, node] != 0:
            if is_rationed:
                ration_labour(state, t)
            _mend(state, t, node)
        scratch.is_unbalanced[scratch.unbalanced[entry]] = False
    scratch.unbalanced_size = 0
    if is_rationed:
        count_labour(state)


@kernel
def least_to_rebalance(state: State) -> float:
    """Gives what `rebalance` will add to the cost at least. Most moves are turned down on this alone."""
    scratch, least = state.scratch, 0.0
    for entry in range(scratch.unbalanced_size):
        t, node = divmod(scratch.unbalanced[entry], state.data.network.root + 1)
        least -= state.wage[t, node] * state.balance[t, node]
    return least


@kernel
def has_no_labour_left(state: State, t: int, station: int) -> bool:
    """Tells whether nobody is left to work one more hour there."""
    return bool(state.wage[t, station] > state.steering.hard_uncovered_price / 2)


@kernel
def train(state: State, skill: int, period: int) -> None:
    """Sets the period of a training. The number of periods stands for never."""
    network, members, before = state.data.network, state.data.members, state.able_from[skill]
    if before < state.data.periods:
        add(state, state.totals, COST, -network.training_cost[before, skill])
    if period < state.data.periods:
        add(state, state.totals, COST, network.training_cost[period, skill])
    put(state, state.able_from, skill, period)
    machine = network.skill_machine[skill]
    for t in range(min(before, period), max(before, period)):
        for station in range(members.first_slot[machine], members.first_slot[machine + 1]):
            reconnect(state, t, station)
