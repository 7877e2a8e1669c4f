"""The plugins' caps on workers' hours. The flow of labour keeps them, as a pool gets only the hours that are left."""

from vcms_plugins.models.shop.search.bookkeeping.state import State, add, put
from vcms_plugins.models.shop.search.bookkeeping.stations import round_hours
from vcms_plugins.numerics.kernels.compiling import kernel


@kernel
def _entries_of(state: State, t: int, pool: int) -> tuple[int, int]:
    added, members = state.data.added, state.data.members
    key = t * added.keys_a_period + added.first_worker_key + members.member_of[pool] - members.machines
    return added.first_entry[key], added.first_entry[key + 1]


@kernel
def _regular_arc(state: State, pool: int) -> int:
    """Gives the arc of a pool's regular hours. That of its overtime is the next."""
    return int(state.data.network.link_arc[state.data.network.first_link[pool]])


@kernel
def count_labour(state: State) -> None:
    """Brings the caps' sums up to date with the flow."""
    added = state.data.added
    for t in range(state.data.periods):
        for pool in range(state.data.members.stations, state.data.network.root):
            arc = _regular_arc(state, pool)
            more = state.flow[t, arc] + state.flow[t, arc + 1] - state.counted_labour[t, pool]
            if more != 0:
                add(state, state.counted_labour, (t, pool), more)
                first, end = _entries_of(state, t, pool)
                for entry in range(first, end):
                    add(state, state.limited, added.entry_row[entry], added.entry_weight[entry] * more)


@kernel
def ration_labour(state: State, t: int) -> None:
    """Lets each pool's hours grow by no more than its caps leave. That holds until the flow next changes."""
    added = state.data.added
    count_labour(state)
    for pool in range(state.data.members.stations, state.data.network.root):
        first, end = _entries_of(state, t, pool)
        if first == end:
            continue
        left = state.data.network.most_hours
        for entry in range(first, end):
            row = added.entry_row[entry]
            free = added.most[row] - state.limited[row]
            left = min(left, (free + added.margin[row] / 2) / added.entry_weight[entry] if free > 0 else 0.0)
        left = round_hours(state, left)
        for kind in range(2):
            arc = _regular_arc(state, pool) + kind
            more = min(left, state.unrationed_room[t, pool, kind] - state.flow[t, arc])
            put(state, state.arc_room, (t, arc), state.flow[t, arc] + more)
            left -= more


@kernel
def begin_rationing(state: State, t: int, pool: int) -> None:
    """Remembers the hours that a pool has just been given, and then rations them."""
    for kind in range(2):
        put(state, state.unrationed_room, (t, pool, kind), state.arc_room[t, _regular_arc(state, pool) + kind])
    ration_labour(state, t)
