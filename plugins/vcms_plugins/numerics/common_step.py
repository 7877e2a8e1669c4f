"""The largest step of which some figures are all multiples."""

import math
from fractions import Fraction
from functools import lru_cache

_LARGEST_DENOMINATOR = 10**9
"""A finer step is of no use to a solver that counts in steps."""


@lru_cache(maxsize=100_000)
def common_step(values: frozenset[float]) -> float:
    """Gives the largest number of which all values are whole multiples, to a float's precision, or else 0."""
    numerator, denominator = 0, 1
    for value in values:
        fraction = _fraction(value)
        if fraction is None:
            return 0.0
        numerator = math.gcd(numerator, fraction.numerator)
        denominator = math.lcm(denominator, fraction.denominator)
        if denominator > _LARGEST_DENOMINATOR:
            return 0.0
    return numerator / denominator if numerator else 1.0


@lru_cache(maxsize=100_000)
def _fraction(value: float) -> Fraction | None:
    if not math.isfinite(value):
        return None
    fraction = Fraction(value).limit_denominator(10**6)
    return fraction if abs(fraction - value) <= 1e-14 * abs(value) else None
