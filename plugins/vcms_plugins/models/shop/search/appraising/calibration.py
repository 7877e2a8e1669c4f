"""Teaches a sketch what an overflow costs on each machine, from the prices that its appraisals find.

An overflow is nearly free where a twin cell or an earlier stretch has room, and costs its full trips where none has.
That depends on the machine and the stretch. With one price for all, most children would overload just those machines
on which it is too low.
"""

import numpy as np
from numpy.typing import NDArray

from vcms_plugins.models.shop.search.sketching.prices import FIRST_SHARE, STEEPNESS
from vcms_plugins.models.shop.search.sketching.sketch import Sketch
from vcms_plugins.numerics.kernels.lanes import figures_in

_FIRST_FACTOR, _FIRST_WEIGHT = 0.75, 0.07
"""A machine begins with this factor, which weighs as much as overflows of this share of the stake for a unit."""
_LENIENCY = 0.65
"""The best cells are luckier than most, so a sketch pays only this share of what has been found."""
_MEMORY = 0.995
"""Each appraisal leaves the earlier ones this share of their weight."""
_NO_HOURS = 1e-9


class Calibration:
    """A calibration belongs to one sketch, whose `trip_factor` it sets."""

    def __init__(self, sketch: Sketch, unit_stake: float) -> None:
        self._factor, self._hours = sketch.trip_factor, sketch.seats.hours[:, :, None]
        self._units, self._load, self._escape = (
            figures_in(lanes)[:, :, : sketch.seats.cells]
            for lanes in (sketch.stations.units, sketch.stations.load, sketch.stations.escape)
        )
        self._first_weight = _FIRST_WEIGHT * unit_stake
        self._found, self._expected = np.zeros_like(self._factor), np.zeros_like(self._factor)
        self._set_factors()

    def learn(self, prices: NDArray[np.float32]) -> None:
        """Compares the sketch's price for the last hour of each overflow with the appraisal's.

        The prices are by machine, stretch and cell. The sketch must be priced afresh before it goes on.
        """
        overflow = np.maximum(self._load - self._units * self._hours, 0.0) * (self._units > 0)
        share = overflow / np.maximum(self._load, _NO_HOURS)
        expected = self._escape * share * (FIRST_SHARE + 2 * STEEPNESS * share)
        self._found = _MEMORY * self._found + (overflow * prices).sum(axis=2)
        self._expected = _MEMORY * self._expected + expected.sum(axis=2)
        self._set_factors()

    def _set_factors(self) -> None:
        found = self._found + _FIRST_FACTOR * self._first_weight
        self._factor[:] = _LENIENCY * found / (self._expected + self._first_weight)
