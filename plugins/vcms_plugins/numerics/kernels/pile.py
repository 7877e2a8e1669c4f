"""A set of small whole numbers that a kernel can fill and empty quickly."""

import numpy as np

from vcms_plugins.numerics.kernels.bundle import Flags, ForwardBundle, Ints
from vcms_plugins.numerics.kernels.compiling import kernel


class Pile(ForwardBundle):
    """The first `size` of the `items` are on the pile, in the order in which they came."""

    size: int
    items: Ints
    holds: Flags


def new_pile(limit: int) -> Pile:
    """Gives an empty pile for the numbers below a limit."""
    return Pile(size=0, items=np.zeros(limit, dtype=np.int64), holds=np.zeros(limit, dtype=np.bool_))


@kernel
def push(pile: Pile, item: int) -> None:
    """Puts an item on the pile, unless it is there."""
    if not pile.holds[item]:
        pile.holds[item], pile.items[pile.size] = True, item
        pile.size += 1


@kernel
def pop(pile: Pile) -> int:
    """Takes the last item off a pile that is not empty."""
    pile.size -= 1
    item = int(pile.items[pile.size])
    pile.holds[item] = False
    return item


@kernel
def clear(pile: Pile) -> None:
    """Takes all items off the pile."""
    while pile.size:
        pop(pile)
