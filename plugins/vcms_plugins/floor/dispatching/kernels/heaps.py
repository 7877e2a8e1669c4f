"""Many priority queues that share one pool of nodes.

They are skew heaps (Sleator and Tarjan 1986), so none needs room set aside, and two are quickly merged.
"""

import numpy as np

from vcms_plugins.numerics.kernels.bundle import Bundle, Floats, Ints
from vcms_plugins.numerics.kernels.compiling import kernel

EMPTY = 0
"""This node stands for an empty heap."""


class Heaps(Bundle):
    """The root of each heap is its node with the least key, and of those the one with the least tie."""

    root: Ints
    newest: Ints
    """The node that was last added to each heap, while it is still there."""
    key: Floats
    tie: Ints
    item: Ints
    left: Ints
    right: Ints
    used: int
    spare: int
    """The first of the nodes that were given back. They are chained through `left`."""


def new_heaps(count: int, room: int) -> Heaps:
    """Gives so many empty heaps, with room for so many items in all."""
    numbers = {name: np.empty(room + 1, np.int64) for name in ("tie", "item", "left", "right")}
    ends = {name: np.full(count, EMPTY, np.int64) for name in ("root", "newest")}
    return Heaps(key=np.empty(room + 1), used=0, spare=EMPTY, **ends, **numbers)


@kernel
def precedes(heaps: Heaps, node: int, other: int) -> bool:
    """Tells whether a node comes before another."""
    if heaps.key[node] == heaps.key[other]:
        return bool(heaps.tie[node] < heaps.tie[other])
    return bool(heaps.key[node] < heaps.key[other])


@kernel
def _merge(heaps: Heaps, node: int, other: int) -> int:
    """Merges the heaps below two nodes, and gives the new root."""
    if node == EMPTY or other == EMPTY:
        return max(node, other)
    if precedes(heaps, other, node):
        node, other = other, node
    root = node
    while other != EMPTY:
        child = heaps.right[node]
        heaps.right[node] = heaps.left[node]
        if child == EMPTY or precedes(heaps, other, child):
            child, other = other, child
        heaps.left[node] = child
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
        heaps.spare = heaps.left[node]
    heaps.key[node] = key
    heaps.tie[node] = tie
    heaps.item[node] = item
    heaps.left[node] = EMPTY
    heaps.right[node] = EMPTY
    newest = heaps.newest[heap]
    if newest != EMPTY and heaps.left[newest] == EMPTY and precedes(heaps, newest, node):
        heaps.left[newest] = node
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
    heaps.root[heap] = _merge(heaps, heaps.left[node], heaps.right[node])
    if heaps.newest[heap] == node:
        heaps.newest[heap] = EMPTY
    heaps.left[node] = heaps.spare
    heaps.spare = node
    return int(heaps.item[node])
