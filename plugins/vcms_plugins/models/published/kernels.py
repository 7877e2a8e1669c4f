"""What the decoders share: how many units some work needs, and when an idle one is worth keeping."""

import math

from vcms_plugins.numerics.kernels.bundle import Floats, Ints
from vcms_plugins.numerics.kernels.compiling import kernel
from vcms_plugins.numerics.kernels.dice import Dice, below, chance

_ALL_PERIODS = 0.3
"""This share of the moves is made in all periods, since a change often pays only if it lasts."""


@kernel
def units_for(work: float, hours: float) -> int:
    """Counts the units that some work needs, and at least one. Where there are no hours, more would not help."""
    return 1 if work <= hours or hours <= 0 else math.ceil(min(1e12, work / hours - 1e-9))


@kernel
def overload(work: float, hours: float) -> float:
    """Gives the share of the work that does not fit the hours, from 0 to 1."""
    return 0.0 if work <= hours * (1 + 1e-9) else 1 - hours / work


@kernel
def pays_to_keep(needs: Ints, period: int, unit: int, upkeep: Floats, release: float, regain: Floats) -> bool:
    """Tells whether holding the nth unit, until it is needed again or to the end, beats letting it go now."""
    saving = release
    for later in range(period, len(needs)):
        if later > period and needs[later] >= unit:
            return bool(saving + regain[later] > 0)
        saving -= upkeep[later]
    return saving > 0


@kernel
def some_periods(dice: Dice, periods: int) -> range:
    """Draws the periods of a move: mostly one, and now and then all."""
    first = below(dice, periods)
    return range(periods) if chance(dice, _ALL_PERIODS) else range(first, first + 1)


@kernel
def copy_period(genes: Ints, block: int, width: int, source: int, target: int) -> None:
    """Copies the genes of one period over those of another, in the block that begins at `block`."""
    for at in range(width):
        genes[block + target * width + at] = genes[block + source * width + at]
