"""CP-SAT counts time in whole ticks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

FINEST = 36_000_000
"""There are at most so many ticks in an hour, each a ten-thousandth of a second."""
_ROUNDING = 1e-9
_LARGEST_DENOMINATOR = 100_000


def common_denominator(numbers: Iterable[float], most: int) -> int | None:
    """Gives the least factor that makes all numbers whole, or None if there is none up to `most`."""
    common = 1
    for number in set(numbers):
        fraction = Fraction(number).limit_denominator(_LARGEST_DENOMINATOR)
        common = math.lcm(common, fraction.denominator)
        if common > most or abs(fraction - number) > _ROUNDING:
            return None
    return common


@dataclass(frozen=True)
class Ticks:
    """Hours that are no whole number of ticks are rounded for the schedule in a relaxation, and else against it."""

    an_hour: int
    is_relaxed: bool

    def needed(self, hours: float) -> int:
        """Gives the ticks of something that takes time, or of a moment that has to be waited for."""
        return self._down(hours) if self.is_relaxed else -self._down(-hours)

    def granted(self, hours: float) -> int:
        """Gives the ticks of a moment by which something has to be over."""
        return -self.needed(-hours)

    def _down(self, hours: float) -> int:
        return math.floor((hours + _ROUNDING) * self.an_hour)
