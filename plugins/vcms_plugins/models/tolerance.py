"""How closely a plan must keep a rule."""

TOLERANCE = 1e-6


def exceeds(value: float, limit: float) -> bool:
    return value > limit and value > limit + TOLERANCE * max(1.0, abs(limit))


def differs(one: float, other: float) -> bool:
    return one != other and (exceeds(one, other) or exceeds(other, one))


def is_whole(value: float) -> bool:
    return abs(value - round(value)) <= TOLERANCE
