"""Means over runs, with their confidence intervals."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

CONFIDENCE = 0.95

Floats = NDArray[np.float64]


class Interval(NamedTuple):
    """A mean, and the bounds between which the true mean lies with 95% confidence."""

    mean: float
    low: float
    high: float

    @property
    def margin(self) -> float:
        """Half of the interval's width."""
        return (self.high - self.low) / 2


def interval(by_run: Floats) -> Interval:
    """Gives Student's interval. A single run shows no spread, so its bounds are its value."""
    mean, runs = float(by_run.mean()), len(by_run)
    if runs < 2:
        return Interval(mean, mean, mean)
    margin = float(stdtrit(runs - 1, (1 + CONFIDENCE) / 2) * by_run.std(ddof=1)) / math.sqrt(runs)
    return Interval(mean, mean - margin, mean + margin)
