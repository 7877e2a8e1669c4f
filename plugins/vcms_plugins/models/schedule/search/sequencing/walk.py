"""The state of one walk: its graph, what is forbidden, and the move that it is about to make."""

import math

import numpy as np

from vcms_plugins.models.schedule.search.arrays import FloorArrays
from vcms_plugins.models.schedule.search.sequencing.graph import Graph, lay_down, new_graph
from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import entry, kernel
from vcms_plugins.numerics.kernels.dice import Dice

_BEYOND_ANY_TENURE = 1000
_TABLE_BITS = 15
"""Pairs that share an entry of the table are forbidden together. With this size, that is rare and does no harm."""


class Walk(Bundle):
    """This is one thread's walk from schedule to schedule."""

    graph: Graph
    dice: Dice
    forbidden_until: Ints
    iteration: int
    path: Ints
    """A critical path, from its last operation to its first."""
    heads: Floats
    """The heads that the operations of the path would have after a move."""
    estimate: float
    ties: int
    operation: int
    unit: int
    before: int
    """These three are the best move so far, which has that estimate."""
    forbidden_seen: int
    best_value: float
    best_iteration: int
    best_order: Ints
    best_unit: Ints


def new_walk(floor: FloorArrays, dice: Dice, *, has_tails: bool) -> Walk:
    """Gives a walk that has yet to be given a schedule."""
    count = len(floor.operations)
    numbers = ("iteration", "ties", "operation", "unit", "before", "forbidden_seen", "best_iteration")
    return Walk(
        graph=new_graph(floor, has_tails=has_tails),
        dice=dice,
        forbidden_until=np.zeros(1 << _TABLE_BITS, np.int64),
        heads=np.zeros(count),
        **{name: np.zeros(count, np.int64) for name in ("path", "best_order", "best_unit")},
        **dict.fromkeys(numbers, 0),
        estimate=0.0,
        best_value=0.0,
    )


@kernel
def _entry(first: int, second: int) -> int:
    """Hashes a pair, by multiplying with two odd numbers whose bits are well mixed."""
    return ((first * 0x9E3779B1 + second) * 0x85EBCA77 >> 24) & ((1 << _TABLE_BITS) - 1)


@kernel
def forbid(walk: Walk, first: int, second: int, tenure: int) -> None:
    """Forbids for some iterations that one operation goes before another. A unit counts on from `nobody`."""
    walk.forbidden_until[_entry(first, second)] = walk.iteration + tenure


@kernel
def is_forbidden(walk: Walk, first: int, second: int) -> bool:
    """Tells whether `forbid` still holds for a pair."""
    return bool(walk.forbidden_until[_entry(first, second)] > walk.iteration)


@entry
def begin(walk: Walk, order: Ints, units: Ints) -> None:
    """Starts a walk afresh from a schedule. The jump in its iterations ends all that was forbidden."""
    lay_down(walk.graph, order, units)
    walk.iteration += _BEYOND_ANY_TENURE
    keep_as_best(walk, math.inf)


@kernel
def keep_as_best(walk: Walk, value: float) -> None:
    """Keeps the graph's schedule, which has this value."""
    graph = walk.graph
    walk.best_value, walk.best_iteration = value, walk.iteration
    for row in range(graph.nobody):
        walk.best_order[row], walk.best_unit[row] = graph.order[row], graph.unit[row]
