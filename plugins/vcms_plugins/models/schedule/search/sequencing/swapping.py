"""Anneals the lateness on the graph, by changing the critical paths of the late jobs.

Each job has its own critical path, so no one estimate serves. A move is timed exactly, and taken back if it is refused.
"""

from vcms_plugins.models.schedule.search.arrays import random_unit
from vcms_plugins.models.schedule.search.sequencing.graph import move
from vcms_plugins.models.schedule.search.sequencing.paths import may_follow, may_precede, trace_path
from vcms_plugins.models.schedule.search.sequencing.walk import Walk, keep_as_best
from vcms_plugins.numerics.kernels.bundle import Floats
from vcms_plugins.numerics.kernels.compiling import entry, kernel
from vcms_plugins.numerics.kernels.dice import below, chance, exponential, uniform

_ON_TIME_CHANCE = 0.3
"""A job that is on time takes part in a draw with this chance, so that it can make room for others."""
_OTHER_UNIT_CHANCE = 0.4
_FURTHER_CHANCE = 0.2
"""An operation that passes its neighbour passes each further one with this chance."""


@entry
def swap_on(walk: Walk, due: Floats, weights: Floats, moves: int, temperature: float) -> None:
    """Tries so many moves. The cost is the sum of the hours by which jobs are done after `due`, times their weights."""
    graph = walk.graph
    cost = _lateness(walk, due, weights)
    for _ in range(moves):
        if cost < walk.best_value:
            keep_as_best(walk, cost)
        length = trace_path(walk, _draw_last_step(walk, due, weights))
        if not ((chance(walk.dice, _OTHER_UNIT_CHANCE) and _draw_other_unit(walk, length)) or _draw_swap(walk, length)):
            continue
        operation = walk.operation
        old_unit, old_before = graph.unit[operation], int(graph.before[operation])
        move(graph, operation, walk.unit, walk.before)
        new_cost = _lateness(walk, due, weights)
        if new_cost > cost + temperature * exponential(walk.dice):
            move(graph, operation, old_unit, old_before)
        else:
            cost = new_cost


@kernel
def _lateness(walk: Walk, due: Floats, weights: Floats) -> float:
    graph = walk.graph
    total = 0.0
    for job in range(len(due)):
        last = graph.floor.jobs[job].end - 1
        total += weights[job] * max(0.0, graph.finish[last] + graph.lag[last] - due[job])
    return total


@kernel
def _draw_last_step(walk: Walk, due: Floats, weights: Floats) -> int:
    graph = walk.graph
    chosen, total = graph.floor.jobs[0].end - 1, 0.0
    for job in range(len(due)):
        last = graph.floor.jobs[job].end - 1
        if graph.finish[last] + graph.lag[last] > due[job] or chance(walk.dice, _ON_TIME_CHANCE):
            total += weights[job]
            if uniform(walk.dice) * total < weights[job]:
                chosen = last
    return int(chosen)


@kernel
def _draw_other_unit(walk: Walk, length: int) -> bool:
    """Draws an operation of the path and another unit for it, and tells whether that is a move."""
    graph = walk.graph
    operation = walk.path[below(walk.dice, length)]
    unit = random_unit(graph.floor, walk.dice, operation)
    if unit == graph.unit[operation]:
        return False
    time = graph.ready[operation] + uniform(walk.dice) * (graph.head[operation] - graph.ready[operation])
    before, after = graph.nobody, int(graph.first_on[unit])
    while after != graph.nobody and graph.head[after] + uniform(walk.dice) * graph.span[after] < time:
        before, after = after, int(graph.after[after])
    walk.operation, walk.unit, walk.before = operation, unit, before
    return may_follow(graph, operation, before) and may_precede(graph, operation, after)


@kernel
def _draw_swap(walk: Walk, length: int) -> bool:
    """Draws two neighbours on a unit from the path, of which one is to pass the other, and tells whether it can."""
    graph, path = walk.graph, walk.path
    later, seen = graph.nobody, 0
    for place in range(length - 1):
        if graph.before[path[place]] == path[place + 1]:
            seen += 1
            if below(walk.dice, seen) == 0:
                later = path[place]
    if seen == 0:
        return False
    earlier = int(graph.before[later])
    walk.unit = graph.unit[later]
    if chance(walk.dice, 0.5):
        while graph.after[later] != graph.nobody and chance(walk.dice, _FURTHER_CHANCE):
            later = graph.after[later]
        walk.operation, walk.before = earlier, later
        return may_follow(graph, earlier, later)
    while graph.before[earlier] != graph.nobody and chance(walk.dice, _FURTHER_CHANCE):
        earlier = int(graph.before[earlier])
    walk.operation, walk.before = later, graph.before[earlier]
    return may_precede(graph, later, earlier)
