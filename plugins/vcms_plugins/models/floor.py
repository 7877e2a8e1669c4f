"""Distances between machines, or between locations."""

from collections.abc import Iterable
from typing import Any

from vcms_api import Shop


class Floor:
    """The floor knows the distances between a shop's machines, or between its locations."""

    def __init__(self, shop: Shop, places: Iterable[Any], name_column: str = "machine") -> None:
        """`places` are rows of machines or of locations. Each has an x, a y, and its name in `name_column`."""
        rows = {getattr(row, name_column): row for row in places}
        self._points = {name: (row.x, row.y) for name, row in rows.items() if None not in (row.x, row.y)}
        back = {(row.destination, row.origin): row.distance for row in shop.distances}
        self._listed = back | {(row.origin, row.destination): row.distance for row in shop.distances}
        known = {name for pair in self._listed for name in pair} | self._points.keys()
        self.placed = frozenset(name for name in rows if name in known)
        """The names of those whose place is known."""

    def distance(self, origin: str, destination: str) -> float | None:
        """Gives the distance from the table `distances`, else from x and y, and None if neither has it."""
        if (origin, destination) in self._listed:
            return self._listed[origin, destination]
        if origin == destination:
            return 0.0
        if origin not in self._points or destination not in self._points:
            return None
        return float(sum(abs(a - b) for a, b in zip(self._points[origin], self._points[destination], strict=True)))
