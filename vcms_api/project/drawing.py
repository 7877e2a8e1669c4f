"""The planner's own drawing of the floor."""

from typing import NamedTuple


class Drawing(NamedTuple):
    """A picture file, with the place and the size that it has among the machines' `x` and `y`."""

    name: str
    """The name of the file, whose ending tells its kind."""
    content: bytes
    width: float
    """How wide the floor is that it shows."""
    unit: str = "m"
    x: float = 0.0
    """Where its left edge is."""
    y: float = 0.0
    """Where its top edge is."""
