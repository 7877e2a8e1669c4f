"""Makes the best allowed move of a critical path, again and again."""

import math

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.models.schedule.search.sequencing.graph import move
from vcms_plugins.models.schedule.search.sequencing.neighbours import consider_block, consider_other_units
from vcms_plugins.models.schedule.search.sequencing.paths import trace_path
from vcms_plugins.models.schedule.search.sequencing.walk import Walk, forbid, keep_as_best
from vcms_plugins.numerics.kernels.compiling import entry, kernel
from vcms_plugins.numerics.kernels.dice import below, between

_GAIN = 1e-7
_ORDER_TENURES, _UNIT_TENURES = (4, 11), (8, 20)
"""An order of two operations, or a unit, stays forbidden for a number of moves between these."""


@entry
def walk_on(walk: Walk, moves: int, patience: int, bound: float) -> int:
    """Makes up to so many moves, and gives their number. It ends at the bound, or if so many have gained nothing."""
    graph = walk.graph
    for made in range(moves):
        if walk.iteration - walk.best_iteration >= patience or walk.best_value <= bound + _GAIN:
            return made
        _choose_move(walk)
        if walk.operation == NONE:
            return made
        _forbid_return(walk)
        move(graph, walk.operation, walk.unit, walk.before)
        walk.iteration += 1
        if graph.makespan < walk.best_value - _GAIN:
            keep_as_best(walk, graph.makespan)
    return moves


@kernel
def _choose_move(walk: Walk) -> None:
    graph, path = walk.graph, walk.path
    walk.estimate, walk.operation, walk.forbidden_seen = math.inf, NONE, 0
    length = _trace_critical_path(walk)
    last = 0
    for first in range(length):
        if first == length - 1 or graph.before[path[first]] != path[first + 1]:
            is_plain = not graph.has_setups
            is_opening = is_plain and graph.head[path[first]] == 0
            is_closing = is_plain and graph.rest[path[last]] == 0
            consider_block(walk, last, first, is_opening, is_closing)
            last = first + 1
    for place in range(length):
        consider_other_units(walk, path[place])


@kernel
def _trace_critical_path(walk: Walk) -> int:
    """Draws one of the longest paths, and gives the number of its operations."""
    graph, floor = walk.graph, walk.graph.floor
    operation, seen = graph.nobody, 0
    for job in floor.jobs:
        if graph.finish[job.end - 1] + graph.lag[job.end - 1] == graph.makespan:
            seen += 1
            if seen == 1 or below(walk.dice, seen) == 0:
                operation = job.end - 1
    return trace_path(walk, operation)


@kernel
def _forbid_return(walk: Walk) -> None:
    """Forbids the operation's present unit, or each order of two operations that the move turns round."""
    graph, operation = walk.graph, walk.operation
    if walk.unit != graph.unit[operation]:
        tenure = between(walk.dice, *_UNIT_TENURES)
        forbid(walk, operation, graph.nobody + graph.unit[operation], tenure)
        return
    tenure = between(walk.dice, *_ORDER_TENURES)
    other = int(operation)
    if walk.before != graph.nobody and graph.position[walk.before] > graph.position[operation]:
        while other != walk.before:
            other = int(graph.after[other])
            forbid(walk, operation, other, tenure)
    else:
        while graph.before[other] != walk.before:
            other = int(graph.before[other])
            forbid(walk, other, operation, tenure)
