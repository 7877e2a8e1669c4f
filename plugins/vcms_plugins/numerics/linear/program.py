"""A mixed integer program, as arrays."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

NOISE = 1e-13
"""A smaller weight is the rounding of a difference, and stands for 0."""
_LEAST_COST, _MOST_COST = 1e-3, 1e9
"""Costs in this range are safe from a solver's tolerances."""


@dataclass(frozen=True)
class LinearProgram:
    """A linear program minimises cost · x + offset, with row_low ≤ rows · x ≤ row_high and low ≤ x ≤ high."""

    rows: Any
    """A SciPy CSR array."""
    row_low: Floats
    row_high: Floats
    low: Floats
    high: Floats
    whole: NDArray[np.bool_]
    steps: Floats
    """What each variable may be taken as a multiple of; 0 where there is no such number."""
    cost: Floats
    offset: float = 0.0

    def is_bounded(self) -> bool:
        """Tells whether the variables' bounds alone keep the cost from falling without end."""
        return bool(np.isfinite(np.where(self.cost > 0, self.low, self.high)[self.cost != 0]).all())

    def cost_scale(self) -> float:
        """Gives a power of two that lifts small costs above a solver's tolerances, as far as the large ones allow.

        Those are absolute: a cost below 1e-7 counts for nothing, even on a variable that runs into the millions.
        """
        costs = abs(self.cost)[abs(self.cost) > NOISE]
        lift = min(_LEAST_COST / costs.min(), _MOST_COST / costs.max()) if costs.size else 1.0
        return 2.0 ** max(0, math.floor(math.log2(lift)))

    def rounding(self, values: Floats) -> Floats:
        """Gives the values, with those of the whole variables made whole."""
        return np.where(self.whole, np.rint(values), values)

    def fixing(self, values: Floats) -> "LinearProgram":
        """Gives the same program with each variable held at its value, unless that is NaN."""
        free = np.isnan(values)
        return replace(self, low=np.where(free, self.low, values), high=np.where(free, self.high, values))
