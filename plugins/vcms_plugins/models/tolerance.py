"""How closely a plan must keep a rule."""

TOLERANCE = 1e-6


def exceeds(value: float, limit: float) -> bool:
    """Tells whether a value is above a limit by more than the tolerance, which grows with the limit."""
    return value > limit and value > limit + TOLERANCE * max(1.0, abs(limit))


def differs(one: float, other: float) -> bool:
    """Tells whether two values are further apart than the tolerance."""
    return one != other and (exceeds(one, other) or exceeds(other, one))


def is_whole(value: float) -> bool:
    """Tells whether a value is within the tolerance of a whole number."""
    return abs(value - round(value)) <= TOLERANCE
