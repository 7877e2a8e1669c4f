"""A shop as the `routes` model reads it."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations
from typing import ClassVar

from vcms_api import Fault, listing
from vcms_plugins.models.floor import Floor
from vcms_plugins.models.published.problem.locations import LocatedProblem


class RoutesProblem(LocatedProblem):
    """This is a shop with the columns and the defaults of `routes`."""

    name = "routes"
    reads: ClassVar = {
        "settings": ("cells", "locations", "min_cell_size"),
        "periods": (),
        "routings": ("route", "time"),
        "routes": ("route", "setup_cost"),
        "demand": (),
        "parts": ("period", "travel_cost"),
        "machines": ("period", "hours", "hourly_cost", "overhead"),
        "locations": ("x", "y"),
        "distances": (),
    }
    takes_one_route = False

    def lacks(self) -> Iterator[Fault]:
        """Yields a fault for several periods, missing locations, and distances that travel needs."""
        if len(self.periods) > 1:
            table = "periods" if self.shop.periods else "demand"
            yield self.need(table, "period", f"a single period. Keep one of {listing(self.periods)}.")
        yield from super().lacks()
        if any(self.part(self.period, part)["travel_cost"] for part in self.parts):
            legs = combinations(self.locations, 2)
            unknown = [" to ".join(leg) for leg in legs if self.floor.distance(*leg) is None]
            if unknown:
                advice = "Give each location its x and y, or add them to distances."
                yield self.need("locations", "x", f"for travel_cost the distances {listing(unknown)}. {advice}")

    @property
    def period(self) -> str:
        """This is the name of the only period."""
        return self.periods[0]

    @cached_property
    def floor(self) -> Floor:
        """The floor gives the distances between locations."""
        return Floor(self.shop, self.shop.locations, "location")

    def setup_cost(self, part: str, route: str | None) -> float:
        """Gives the cost of setting up one of a part's routes."""
        return self.shop.route(part, route).setup_cost or 0.0
