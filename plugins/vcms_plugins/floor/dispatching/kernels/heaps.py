"""Many priority queues that share one pool of nodes.

They are skew heaps (Sleator and Tarjan 1986), so none needs room set aside, and two are quickly merged.
"""

import numpy as np

from vcms_plugins.floor.dispatching.kernels.rows import Row, Table
from vcms_plugins.numerics.kernels.bundle import Bundle, Ints
from vcms_plugins.numerics.kernels.compiling import kernel

EMPTY = 0
"""This node stands for an empty heap."""


class _Node(Row):
    key: float
    tie: int
    item: int
    left: int
    right: int


class Heaps(Bundle):
    """The root of each heap is its node with the least key, and of those the one with the least tie."""

    root: Ints
    newest: Ints
    """The node that was last added to each heap, while it is still there."""
    nodes: Table
    used: int
    spare: int
    """The first of the nodes that were given back. They are chained through `left`."""


def new_heaps(count: int, room: int) -> Heaps:
    """Gives so many empty heaps, with room for so many items in all."""
    ends = {name: np.full(count, EMPTY, np.int64) for name in ("root", "newest")}
    return Heaps(nodes=_Node.table(room + 1), used=0, spare=EMPTY, **ends)


@kernel
def precedes(heaps: Heaps, node: int, other: int) -> bool:
    """Tells whether a node comes before another."""
    if heaps.nodes[node].key == heaps.nodes[other].key:
        return bool(heaps.nodes[node].tie < heaps.nodes[other].tie)
    return bool(heaps.nodes[node].key < heaps.nodes[other].key)


@kernel
def _merge(heaps: Heaps, node: int, other: int) -> int:
    """Merges the heaps below two nodes, and gives the new root."""
    if node == EMPTY or other == EMPTY:
        return max(node, other)
    if precedes(heaps, other, node):
        node, other = other, node
    root = node
    while other != EMPTY:
        child = heaps.nodes[node].right
        heaps.nodes[node].right = heaps.nodes[node].left
        if child == EMPTY or precedes(heaps, other, child):
            child, other = other, child
        heaps.nodes[node].left = child
        node = child
    return root


@kernel
def push(heaps: Heaps, heap: int, key: float, tie: int, item: int) -> None:
    """Adds an item to a heap. Items that come in their order form a chain, so a long queue of them costs no more."""
    node = heaps.spare
    if node == EMPTY:
        heaps.used += 1
        node = heaps.used
    else:
        heaps.spare = heaps.nodes[node].left
    heaps.nodes[node].key = key
    heaps.nodes[node].tie = tie
    heaps.nodes[node].item = item
    heaps.nodes[node].left = EMPTY
    heaps.nodes[node].right = EMPTY
    newest = heaps.newest[heap]
    if newest != EMPTY and heaps.nodes[newest].left == EMPTY and precedes(heaps, newest, node):
        heaps.nodes[newest].left = node
    else:
        heaps.root[heap] = _merge(heaps, heaps.root[heap], node)
    heaps.newest[heap] = node


@kernel
def pour(heaps: Heaps, source: int, target: int) -> None:
    """Moves all items of one heap into another."""
    heaps.root[target] = _merge(heaps, heaps.root[target], heaps.root[source])
    heaps.root[source] = EMPTY
    heaps.newest[source] = EMPTY


@kernel
def pop(heaps: Heaps, heap: int) -> int:
    """Takes the first item from a heap that is not empty."""
    node = heaps.root[heap]
    heaps.root[heap] = _merge(heaps, heaps.nodes[node].left, heaps.nodes[node].right)
    if heaps.newest[heap] == node:
        heaps.newest[heap] = EMPTY
    heaps.nodes[node].left = heaps.spare
    heaps.spare = node
    return int(heaps.nodes[node].item)
