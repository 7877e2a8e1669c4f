"""Linear functions of a plan's named quantities, in which a plugin states a cost or a limit."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass


@dataclass(frozen=True)
class Amount:
    """A weight times one of a plan's quantities, such as "machine_hours". A name that is left out stands for all."""

    quantity: str
    weight: float = 1.0
    _: KW_ONLY
    period: str | None = None
    machine: str | None = None
    cell: str | None = None
    worker: str | None = None
    part: str | None = None
    from_cell: str | None = None
    to_cell: str | None = None


@dataclass(frozen=True)
class Limit:
    """Holds a sum of amounts between a least and a most."""

    subject: str
    """What the sum is, in words for a message, such as "the hours of cell 2 in May"."""
    amounts: Sequence[Amount]
    _: KW_ONLY
    least: float = -math.inf
    most: float = math.inf
