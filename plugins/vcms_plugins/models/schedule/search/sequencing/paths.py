"""Finds critical paths, and tells which moves keep the graph free of circles."""

from vcms_plugins.models.schedule.search.sequencing.graph import Graph
from vcms_plugins.models.schedule.search.sequencing.walk import Walk
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import chance

MARGIN = 1e-6
"""Heads and tails prove that there is no path between two operations only if they differ by more hours than this."""


@kernel
def trace_path(walk: Walk, operation: int) -> int:
    """Draws one of the longest paths that end in an operation, and gives the number of its operations."""
    graph, floor = walk.graph, walk.graph.floor
    length = 0
    while operation != graph.nobody:
        walk.path[length] = operation
        length += 1
        head, cause = graph.head[operation], graph.nobody
        for row in range(floor.first_predecessor[operation], floor.first_predecessor[operation + 1]):
            if graph.finish[floor.predecessors[row]] + graph.lag[floor.predecessors[row]] == head:
                cause = floor.predecessors[row]
        before = int(graph.before[operation])
        waits_for_unit = before != graph.nobody and graph.finish[before] == head
        if waits_for_unit and (cause == graph.nobody or chance(walk.dice, 0.5)):
            cause = before
        operation = cause
    return length


@kernel
def may_follow(graph: Graph, operation: int, other: int) -> bool:
    """Tells whether an operation can go after another, which is so if no path leads there from its successor."""
    successor = graph.successor[operation]
    if other == graph.nobody or graph.position[other] < graph.position[successor]:
        return True
    starts_sooner = graph.head[other] < graph.finish[successor] - MARGIN
    leaves_more = graph.has_tails and graph.tail[other] > graph.tail[successor] - graph.span[successor] + MARGIN
    return bool(other != successor and (starts_sooner or leaves_more))


@kernel
def may_precede(graph: Graph, operation: int, other: int) -> bool:
    """Tells whether an operation can go before another, which is so if no path leads from there to a predecessor."""
    floor = graph.floor
    for row in range(floor.first_predecessor[operation], floor.first_predecessor[operation + 1]):
        previous = floor.predecessors[row]
        if graph.position[other] <= graph.position[previous]:
            ends_later = graph.finish[other] > graph.head[previous] + MARGIN
            leaves_less = graph.has_tails and graph.tail[other] - graph.span[other] < graph.tail[previous] - MARGIN
            if other == previous or not (ends_later or leaves_less):
                return False
    return True
