"""Finds the handover wait at which the simulation repeats the real lead times, and tries it on other orders."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np
from scipy.optimize import brentq

from vcms_plugins.analyses.calibration.history import LoggedOrder

_TOLERANCE_HOURS = 0.1

Days = Mapping[str, float]
"""A lead time for each order's name."""


@dataclass(frozen=True)
class Comparison:
    """Real and simulated lead times of some orders, in days."""

    orders: int
    real: float
    simulated: float
    error: float
    """By how much the simulation misses a single order, on average."""
    error_of_guess: float
    """By how much the plain guess of a mean misses one."""

    @property
    def deviation(self) -> float:
        """By which share the simulated mean is above the real one."""
        return self.simulated / self.real - 1 if self.real else 0.0


def compare(orders: Sequence[LoggedOrder], simulated: Days, known: Sequence[LoggedOrder]) -> Comparison:
    """Compares the orders with their simulation, and with the guess that each takes the mean of the `known` ones."""
    guess = mean_days(known)
    return Comparison(
        orders=len(orders),
        real=mean_days(orders),
        simulated=fmean(simulated[order.name] for order in orders),
        error=fmean(abs(simulated[order.name] - order.days) for order in orders),
        error_of_guess=fmean(abs(guess - order.days) for order in orders),
    )


def mean_days(orders: Sequence[LoggedOrder]) -> float:
    """Gives the mean of the real lead times."""
    return fmean(order.days for order in orders)


def fit_handover(orders: Sequence[LoggedOrder], replay: Callable[[float], Days]) -> float | None:
    """Gives the hours at which these orders' simulated mean is the real one, or None if no wait can do so.

    It is 0 if the simulation is too slow even without a wait. No wait can be longer than the longest lead time.
    """
    real = mean_days(orders)

    def excess(hours: float) -> float:
        simulated = replay(hours)
        return fmean(simulated[order.name] for order in orders) - real

    longest = 24 * max(order.days for order in orders)
    if excess(longest) <= max(0.0, excess(0.0)):
        return None
    if excess(0.0) >= 0:
        return 0.0
    return round(float(brentq(excess, 0.0, longest, xtol=_TOLERANCE_HOURS)), 1)


def half_of(orders: Sequence[LoggedOrder], seed: int) -> set[LoggedOrder]:
    """Draws one of every two orders that follow each other, so that both halves cover the whole log."""
    generator = np.random.default_rng(seed)
    pairs = [orders[first : first + 2] for first in range(0, len(orders), 2)]
    return {pair[int(generator.integers(len(pair)))] for pair in pairs}
