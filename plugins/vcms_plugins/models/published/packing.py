"""How many units some work needs."""

import math
from collections.abc import Iterable


def pooled_units(work: float, hours: float) -> int:
    """Counts the fewest units of so many hours that can share the work. It is at least one."""
    return max(1, math.ceil(work / hours - 1e-9)) if hours else 1


def separate_units(loads: Iterable[float], hours: float) -> int:
    """Counts enough units of so many hours for loads that cannot be split, by first fit."""
    units: list[float] = []
    for load in sorted(loads, reverse=True):
        with_room = next((at for at, used in enumerate(units) if used + load <= hours), None)
        if with_room is None:
            units.append(load)
        else:
            units[with_room] += load
    return len(units)
