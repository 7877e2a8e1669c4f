"""Makes the best allowed move of a critical path, again and again."""

import math

from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.models.schedule.search.tabu.graph import lay_down, move
from vcms_plugins.models.schedule.search.tabu.neighbours import consider_block, consider_other_units
from vcms_plugins.models.schedule.search.tabu.walk import Walk, forbid
from vcms_plugins.numerics.kernels.bundle import Ints
from vcms_plugins.numerics.kernels.compiling import entry, kernel
from vcms_plugins.numerics.kernels.dice import below, chance, uniform

_GAIN = 1e-7


@entry
def begin(walk: Walk, order: Ints, units: Ints) -> None:
    """Starts a walk afresh from a schedule."""
    lay_down(walk.graph, order, units)
    walk.iteration += 1000
    _keep_as_best(walk)


@entry
def walk_on(walk: Walk, moves: int, patience: int, bound: float) -> int:
    """Makes up to so many moves, and gives their number. It ends at the bound, or if so many have gained nothing."""
    graph = walk.graph
    for made in range(moves):
        if walk.iteration - walk.best_iteration >= patience or walk.best_makespan <= bound + _GAIN:
            return made
        _choose_move(walk)
        if walk.operation == NONE:
            return made
        _forbid_return(walk)
        move(graph, walk.operation, walk.unit, walk.before)
        walk.iteration += 1
        if graph.makespan < walk.best_makespan - _GAIN:
            _keep_as_best(walk)
    return moves


@kernel
def _keep_as_best(walk: Walk) -> None:
    graph = walk.graph
    walk.best_makespan, walk.best_iteration = graph.makespan, walk.iteration
    for row in range(graph.nobody):
        walk.best_order[row], walk.best_unit[row] = graph.order[row], graph.unit[row]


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
    length = 0
    while operation != graph.nobody:
        walk.path[length] = operation
        length += 1
        head, cause = graph.head[operation], graph.nobody
        for row in range(floor.first_predecessor[operation], floor.first_predecessor[operation + 1]):
            if graph.finish[floor.predecessors[row]] + graph.lag[floor.predecessors[row]] == head:
                cause = floor.predecessors[row]
        before = int(graph.before[operation])
        if (
            before != graph.nobody
            and graph.finish[before] == head
            and (cause == graph.nobody or chance(walk.dice, 0.5))
        ):
            cause = before
        operation = cause
    return length


@kernel
def _forbid_return(walk: Walk) -> None:
    """Forbids the operation's present unit, or each order of two operations that the move turns round."""
    graph, operation = walk.graph, walk.operation
    if walk.unit != graph.unit[operation]:
        tenure = int(walk.tuning[2] + walk.tuning[3] * uniform(walk.dice))
        forbid(walk, operation, graph.nobody + graph.unit[operation], tenure)
        forbid(walk, operation, operation, int(tenure * walk.tuning[6]))
        return
    tenure = int(walk.tuning[0] + walk.tuning[1] * uniform(walk.dice))
    other = int(operation)
    if walk.before != graph.nobody and graph.position[walk.before] > graph.position[operation]:
        while other != walk.before:
            other = int(graph.after[other])
            forbid(walk, operation, other, tenure)
    else:
        while graph.before[other] != walk.before:
            other = int(graph.before[other])
            forbid(walk, other, operation, tenure)
