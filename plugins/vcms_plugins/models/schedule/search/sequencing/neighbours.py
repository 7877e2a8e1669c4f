"""Estimates the moves of a critical path's operations, and notes the best that is allowed.

Within a block, an operation goes from one of its ends to the inside or the other way. It may also go to the best place
on another unit, as in Mastrolilli and Gambardella (2000). An estimate is the longest path through what has moved.
"""

import math

from vcms_plugins.models.schedule.search.arrays import hours_between, machine_hours, setup_after
from vcms_plugins.models.schedule.search.sequencing.graph import Graph
from vcms_plugins.models.schedule.search.sequencing.paths import MARGIN, may_follow, may_precede
from vcms_plugins.models.schedule.search.sequencing.walk import Walk, is_forbidden
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import below, chance

_WORKLOAD_WEIGHT = 0.2
"""An hour by which another unit is slower adds this to the estimate, since it takes room from other operations."""
_FULL_REACH = 20
"""Moves past more operations than this are only sampled, so that a long block does not take its length squared."""


@kernel
def consider_block(walk: Walk, last: int, first: int, is_opening: bool, is_closing: bool) -> None:
    """Considers the moves between a block's ends and its inside. The path runs backwards, so `last` is the lower.

    Nothing is gained at the front of a block that opens the schedule, nor at the back of one that closes it.
    """
    for inner in range(last, first):
        if not is_opening and _is_sampled(walk, first - inner):
            _consider_later(walk, first, inner)
            if first - inner > 1:
                _consider_earlier(walk, inner, first)
    for inner in range(last + 1, first + 1 if is_opening else first):
        if not is_closing and _is_sampled(walk, inner - last):
            _consider_later(walk, inner, last)
            if inner - last > 1:
                _consider_earlier(walk, last, inner)


@kernel
def _is_sampled(walk: Walk, distance: int) -> bool:
    return distance <= _FULL_REACH or chance(walk.dice, _FULL_REACH / distance)


@kernel
def _consider_later(walk: Walk, origin: int, target: int) -> None:
    """Considers putting the path's operation at the origin after the later one at the target."""
    graph, path = walk.graph, walk.path
    operation, before = path[origin], path[target]
    if not may_follow(graph, operation, before):
        return
    time = graph.finish[graph.before[operation]]
    for place in range(origin - 1, target - 1, -1):
        walk.heads[place] = time = max(time, graph.ready[path[place]])
        time += graph.span[path[place]]
    tail = graph.span[operation] + max(graph.rest[operation], graph.tail[graph.after[before]])
    estimate = max(time, graph.ready[operation]) + tail
    for place in range(target, origin):
        tail = graph.span[path[place]] + max(graph.rest[path[place]], tail)
        estimate = max(estimate, walk.heads[place] + tail)
    estimate += _added_setups(graph, operation, before, graph.after[before])
    if estimate <= walk.estimate:
        is_tabu = False
        for place in range(target, origin):
            is_tabu |= is_forbidden(walk, path[place], operation)
        _offer(walk, estimate, is_tabu, operation, graph.unit[operation], before)


@kernel
def _consider_earlier(walk: Walk, origin: int, target: int) -> None:
    """Considers putting the path's operation at the origin before the earlier one at the target."""
    graph, path = walk.graph, walk.path
    operation, after = path[origin], path[target]
    if not may_precede(graph, operation, after):
        return
    head = max(graph.finish[graph.before[after]], graph.ready[operation])
    time = head + graph.span[operation]
    for place in range(target, origin, -1):
        walk.heads[place] = time = max(time, graph.ready[path[place]])
        time += graph.span[path[place]]
    tail, estimate = graph.tail[graph.after[operation]], 0.0
    for place in range(origin + 1, target + 1):
        tail = graph.span[path[place]] + max(graph.rest[path[place]], tail)
        estimate = max(estimate, walk.heads[place] + tail)
    estimate = max(estimate, head + graph.span[operation] + max(graph.rest[operation], tail))
    estimate += _added_setups(graph, operation, graph.before[after], after)
    if estimate <= walk.estimate:
        is_tabu = False
        for place in range(origin + 1, target + 1):
            is_tabu |= is_forbidden(walk, operation, path[place])
        _offer(walk, estimate, is_tabu, operation, graph.unit[operation], int(graph.before[after]))


@kernel
def _added_setups(graph: Graph, operation: int, before: int, after: int) -> float:
    """Gives the hours by which a unit's setups grow if one of its operations goes between two others."""
    if not graph.has_setups:
        return 0.0
    now = _setups_between(graph, operation, graph.before[operation], graph.after[operation])
    return _setups_between(graph, operation, before, after) - now


@kernel
def _setups_between(graph: Graph, operation: int, before: int, after: int) -> float:
    floor, option = graph.floor, graph.option
    hours = setup_after(floor, option[operation], option[before])
    if after != graph.nobody:
        hours += setup_after(floor, option[after], option[operation]) - setup_after(
            floor, option[after], option[before]
        )
    return hours


@kernel
def consider_other_units(walk: Walk, operation: int) -> None:
    """Considers each other unit that can do an operation."""
    graph, floor = walk.graph, walk.graph.floor
    for option in range(floor.operations[operation].first, floor.operations[operation].end):
        kind = floor.options[option].kind
        for unit in range(floor.first_unit[kind], floor.first_unit[kind + 1]):
            if unit != graph.unit[operation]:
                _consider_unit(walk, operation, option, unit)


@kernel
def _consider_unit(walk: Walk, operation: int, option: int, unit: int) -> None:
    graph, floor, nobody = walk.graph, walk.graph.floor, walk.graph.nobody
    ready, previous, successor = graph.ready[operation], graph.previous[operation], graph.successor[operation]
    if previous != nobody:
        ready = graph.finish[previous] + hours_between(
            floor, previous, graph.option[previous], graph.unit[previous], unit
        )
    rest = hours_between(floor, operation, option, unit, graph.unit[successor]) + graph.tail[successor]
    open_share = floor.kinds.open_share[floor.units[unit].kind]
    least_span = floor.options[option].run / open_share
    left_behind = graph.finish[graph.before[operation]] + graph.tail[graph.after[operation]]
    if max(ready + least_span + rest, left_behind) > walk.estimate:
        return
    before, after = nobody, int(graph.first_on[unit])
    while after != nobody and graph.finish[after] <= ready:
        before, after = after, int(graph.after[after])
    least, chosen = math.inf, nobody
    while may_follow(graph, operation, before):
        span = machine_hours(floor, option, setup_after(floor, option, graph.option[before])) / open_share
        estimate = max(ready, graph.finish[before]) + span + max(rest, graph.tail[after])
        if estimate < least and may_precede(graph, operation, after):
            least, chosen = estimate, before
        if after == nobody or graph.finish[after] + least_span + rest >= min(least, walk.estimate + MARGIN):
            break
        before, after = after, int(graph.after[after])
    if least < math.inf:
        estimate = max(least, left_behind) + _WORKLOAD_WEIGHT * (least_span - graph.span[operation])
        if estimate <= walk.estimate:
            is_tabu = is_forbidden(walk, operation, nobody + unit)
            _offer(walk, estimate, is_tabu, operation, unit, chosen)


@kernel
def _offer(walk: Walk, estimate: float, is_tabu: bool, operation: int, unit: int, before: int) -> None:
    """Takes a move that is at least as good as the best so far. Of equal ones each has the same chance.

    A forbidden move counts if it would beat the best schedule. Otherwise one is drawn in case there is no other.
    """
    if is_tabu and estimate >= walk.best_value - MARGIN:
        walk.forbidden_seen += 1
        if walk.estimate < math.inf or below(walk.dice, walk.forbidden_seen) > 0:
            return
    else:
        walk.ties = walk.ties + 1 if estimate == walk.estimate else 1
        walk.estimate = estimate
        if walk.ties > 1 and below(walk.dice, walk.ties) > 0:
            return
    walk.operation, walk.unit, walk.before = operation, unit, before
