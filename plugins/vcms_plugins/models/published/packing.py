"""How many units some work needs."""

import math
from collections.abc import Iterable


def pooled_units(work: float, hours: float) -> int:
    """The fewest units, and at least one, that can share the work."""
    return max(1, math.ceil(work / hours - 1e-9)) if hours else 1


def separate_units(loads: Iterable[float], hours: float) -> int:
    """Enough units for loads that cannot be split, by first fit."""
    units: list[float] = []
    for load in sorted(loads, reverse=True):
        at = next((at for at, used in enumerate(units) if used + load <= hours), len(units))
        units[at : at + 1] = [load + sum(units[at : at + 1])]
    return len(units)
