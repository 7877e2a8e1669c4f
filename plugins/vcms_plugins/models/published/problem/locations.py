"""The places at which `cubic` and `routes` put machines."""

from collections.abc import Iterator
from functools import cached_property

from vcms_api import Fault
from vcms_plugins.models.published.problem import PublishedProblem, filled_up

_MOST_LOCATIONS = 1000
"""More is a slip of the hand, and would exhaust the memory."""


class LocatedProblem(PublishedProblem):
    """A located problem also chooses the location at which each machine stands."""

    @property
    def _wanted_locations(self) -> int:
        """The setting gives their number. Without it, the whole table counts."""
        return self.shop.setting("locations") or len(self.shop.locations)

    @cached_property
    def locations(self) -> tuple[str, ...]:
        """The locations have the names in their table, and then 1, 2, and so on."""
        return filled_up((row.location for row in self.shop.locations), min(self._wanted_locations, _MOST_LOCATIONS))

    @property
    def places(self) -> int:
        """An operation could be done at any location in any cell."""
        return len(self.cells) * len(self.locations)

    def lacks(self) -> Iterator[Fault]:
        """Yields a fault if there are no locations, or too many."""
        yield from super().lacks()
        if not self._wanted_locations:
            yield self.need("locations", "location", "places for machines. List them, or give the setting locations.")
        elif self._wanted_locations > _MOST_LOCATIONS:
            yield Fault(f"Setting locations: {self._wanted_locations} is too many. Use at most {_MOST_LOCATIONS}.")
