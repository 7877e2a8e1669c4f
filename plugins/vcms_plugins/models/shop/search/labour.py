"""Who works where: a cheapest flow of hours in each period, mended after each move.

Hours flow from the root into pools (regular hours, then overtime), and on to the stations that they may run.
A dear arc from the root to each station stands for need that nobody covers. `wage` holds the node potentials,
which prove the flow cheapest and tell the rest of the search what an hour of labour costs at each station.
"""

import math

from vcms_plugins.models.shop.search.data import NO_CELL, NOBODY
from vcms_plugins.models.shop.search.state import COST, UNCOVERED, UNCOVERED_COST, State, add, put
from vcms_plugins.models.shop.search.stations import SLACK, pool_hours
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def on_grid(s: State, hours: float) -> float:
    return (hours + s.data.network.grid) - s.data.network.grid


@kernel
def unbalance(s: State, t: int, node: int, hours: float) -> None:
    w, root = s.scratch, s.data.network.root
    if node != root and hours != 0:
        add(s, s.balance, (t, node), hours)
        key = t * (root + 1) + node
        if not w.is_unbalanced[key]:
            w.is_unbalanced[key] = True
            w.unbalanced[w.unbalanced_size] = key
            w.unbalanced_size += 1


@kernel
def _send(s: State, t: int, arc: int, hours: float) -> None:
    add(s, s.flow, (t, arc), hours)
    if arc < s.data.members.stations:  # each station's arc from the root has its number
        add(s, s.totals, UNCOVERED, hours)
        add(s, s.totals, UNCOVERED_COST, hours * s.arc_cost[t, arc])
    elif s.arc_cost[t, arc] != 0:
        add(s, s.totals, COST, hours * s.arc_cost[t, arc])


@kernel
def _force(s: State, t: int, arc: int, hours: float) -> None:
    """Changes one arc's flow, and leaves its ends to be balanced."""
    if hours != 0:
        _send(s, t, arc, hours)
        unbalance(s, t, s.data.network.tail[arc], -hours)
        unbalance(s, t, s.data.network.head[arc], hours)


@kernel
def skill_cost(s: State, t: int, arc: int) -> float:
    """What an hour from a pool to a station costs; infinite if it cannot be worked."""
    n = s.data.network
    pool, station = n.tail[arc], n.head[arc]
    if s.able_from[n.arc_skill[arc]] > t or s.units[t, pool] == 0 or s.units[t, station] == 0:
        return math.inf
    return 0.0 if s.cell[t, station] in (NO_CELL, s.cell[t, pool]) else n.loan_cost


@kernel
def reconnect(s: State, t: int, slot: int) -> None:
    """Empties a slot's arcs and sets them up anew, after its cell, units, skills or prices have changed."""
    n, m = s.data.network, s.data.members
    pool_hours(s, t, slot)
    is_station = slot < m.stations
    wage = s.uncovered_price[t, slot] if is_station else 0.0
    for link in range(n.first_link[slot], n.first_link[slot + 1]):
        arc = n.link_arc[link]
        _force(s, t, arc, -s.flow[t, arc])
        if n.arc_skill[arc] != NOBODY:
            cost = skill_cost(s, t, arc)
            put(s, s.arc_room, (t, arc), 0.0 if cost == math.inf else math.inf)
            put(s, s.arc_cost, (t, arc), 0.0 if cost == math.inf else cost)
            other = s.wage[t, n.tail[arc] + n.head[arc] - slot]
            wage = min(wage, other + cost) if is_station else max(wage, other - cost)
    put(s, s.wage, (t, slot), wage)
    arc = n.link_arc[n.first_link[slot]]
    if is_station:
        put(s, s.arc_room, (t, arc), math.inf)
        put(s, s.arc_cost, (t, arc), s.uncovered_price[t, slot])
        return
    regular, limit = on_grid(s, min(s.regular[t, slot], n.plenty)), on_grid(s, min(s.limit[t, slot] * SLACK, n.plenty))
    put(s, s.arc_room, (t, arc), regular)
    put(s, s.arc_room, (t, arc + 1), limit - regular)
    put(s, s.arc_cost, (t, arc + 1), m.overtime_cost[t, m.member_of[slot]])
    for each in range(arc, arc + 2):
        if s.arc_cost[t, each] < wage:
            _force(s, t, each, s.arc_room[t, each])


@kernel
def _nearest(s: State, t: int, start: int, lacks: bool) -> int:
    """The nearest node that can make up for `start`, by Dijkstra's method. It moves the wages to match."""
    n, w = s.data.network, s.scratch
    w.frontier[0], w.reach[start] = start, 0.0
    done, seen, node, reach, end = 0, 1, start, 0.0, NOBODY
    while True:
        done += 1
        for link in range(n.first_link[node], n.first_link[node + 1]):
            arc = n.link_arc[link]
            grows = (n.head[arc] == node) == lacks
            if (s.arc_room[t, arc] - s.flow[t, arc] if grows else s.flow[t, arc]) <= 0:
                continue
            other = n.head[arc] + n.tail[arc] - node
            reduced = s.arc_cost[t, arc] + s.wage[t, n.tail[arc]] - s.wage[t, n.head[arc]]
            further = reach + max(0.0, reduced if grows else -reduced)
            if further < w.reach[other]:
                if w.reach[other] == math.inf:
                    w.frontier[seen] = other
                    seen += 1
                w.reach[other], w.via[other] = further, arc
                helps = other == n.root or (s.balance[t, other] > 0 if lacks else s.balance[t, other] < 0)
                if helps and (end == NOBODY or further < w.reach[end]):
                    end = other
        if done == seen or (end != NOBODY and w.reach[end] <= reach):
            break
        nearest = done
        for at in range(done, seen):
            if w.reach[w.frontier[at]] < w.reach[w.frontier[nearest]]:
                nearest = at
            if w.reach[w.frontier[nearest]] <= reach:
                break
        node = w.frontier[nearest]
        reach = w.reach[node]
        if end != NOBODY and w.reach[end] <= reach:
            break
        w.frontier[nearest], w.frontier[done] = w.frontier[done], node
    total = 0.0 if end == NOBODY else w.reach[end]
    for at in range(seen):
        node = w.frontier[at]
        if at < done and w.reach[node] < total:
            add(s, s.wage, (t, node), total - w.reach[node] if lacks else w.reach[node] - total)
        w.reach[node] = math.inf
    s.steering.work += done
    return end


@kernel
def _mend(s: State, t: int, start: int) -> None:
    """Sends as much as one path allows between an unbalanced node and its nearest counterpart."""
    n, via, lacks = s.data.network, s.scratch.via, s.balance[t, start] < 0
    end = _nearest(s, t, start, lacks)
    if end == NOBODY:  # only a rounding error has no way back to the root
        put(s, s.balance, (t, start), 0.0)
        return
    hours = abs(s.balance[t, start]) if end == n.root else min(abs(s.balance[t, start]), abs(s.balance[t, end]))
    for sending in range(2):
        node = end
        while node != start:
            arc = via[node]
            grows = (n.tail[arc] == node) == lacks
            if sending:
                _send(s, t, arc, hours if grows else -hours)
            else:
                hours = min(hours, s.arc_room[t, arc] - s.flow[t, arc] if grows else s.flow[t, arc])
            node = n.head[arc] + n.tail[arc] - node
    add(s, s.balance, (t, start), hours if lacks else -hours)
    if end != n.root:
        add(s, s.balance, (t, end), -hours if lacks else hours)


@kernel
def rebalance(s: State) -> None:
    """Makes the flow cheapest again."""
    w = s.scratch
    for entry in range(w.unbalanced_size):
        t, node = divmod(w.unbalanced[entry], s.data.network.root + 1)
        while s.balance[t, node] != 0:
            _mend(s, t, node)
        w.is_unbalanced[w.unbalanced[entry]] = False
    w.unbalanced_size = 0


@kernel
def least_to_rebalance(s: State) -> float:
    """What `rebalance` will add to the cost at least. Most moves are turned down on this alone."""
    w, least = s.scratch, 0.0
    for entry in range(w.unbalanced_size):
        t, node = divmod(w.unbalanced[entry], s.data.network.root + 1)
        least -= s.wage[t, node] * s.balance[t, node]
    return least


@kernel
def is_starved(s: State, t: int, station: int) -> bool:
    """Whether nobody is left to work one more hour there."""
    return bool(s.wage[t, station] > s.steering.hard_uncovered_price / 2)


@kernel
def train(s: State, skill: int, period: int) -> None:
    """Sets the period of a training. The number of periods stands for never."""
    n, m, before = s.data.network, s.data.members, s.able_from[skill]
    if before < s.data.periods:
        add(s, s.totals, COST, -n.training_cost[before, skill])
    if period < s.data.periods:
        add(s, s.totals, COST, n.training_cost[period, skill])
    put(s, s.able_from, skill, period)
    machine = n.skill_machine[skill]
    for t in range(min(before, period), max(before, period)):
        for station in range(m.first_slot[machine], m.first_slot[machine + 1]):
            reconnect(s, t, station)
