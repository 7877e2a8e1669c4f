"""The spread of a search: about how much better a plan another search might find."""

from collections.abc import Iterable, Sequence

_LEAST = 0.005
"""A search that has stopped gaining may still be stuck, so this share of its value is always in doubt."""
_LAST_PART = 0.25
"""The gain is taken over this share of the search's time."""


def spread_of(gains: Sequence[tuple[float, float]], ended: float) -> float:
    """Gives what a search gained towards its end, from the clock's reading and the value at each of its best plans."""
    (began, _), (_, last) = gains[0], gains[-1]
    since = ended - _LAST_PART * (ended - began)
    earlier = min(value for reading, value in gains if reading <= max(began, since))
    return max(earlier - last, _LEAST * abs(last))


def narrowed(spread: float, value: float, others: Iterable[float]) -> float:
    """Gives a smaller spread if another search has ended nearer to this value than that."""
    distances = (max(abs(other - value), _LEAST * abs(value)) for other in others)
    return min([spread, *distances])
