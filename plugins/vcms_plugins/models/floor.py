"""Distances between machines, or between locations."""

from collections.abc import Iterable
from typing import Any

from vcms_api import Shop


class Floor:
    def __init__(self, shop: Shop, places: Iterable[Any]) -> None:
        """`places` are rows that begin with a name, and have an x and a y."""
        rows = list(places)
        self._points = {row[0]: (row.x, row.y) for row in rows if None not in (row.x, row.y)}
        back = {(row.destination, row.origin): row.distance for row in shop.distances}
        self._listed = back | {(row.origin, row.destination): row.distance for row in shop.distances}
        known = {name for pair in self._listed for name in pair} | self._points.keys()
        self.placed = frozenset(row[0] for row in rows if row[0] in known)
        """Those whose place is known."""

    def distance(self, origin: str, destination: str) -> float | None:
        """From `distances`, else from x and y. None if neither gives it."""
        if (origin, destination) in self._listed:
            return self._listed[origin, destination]
        if origin == destination:
            return 0.0
        if origin not in self._points or destination not in self._points:
            return None
        return float(sum(abs(a - b) for a, b in zip(self._points[origin], self._points[destination], strict=True)))
