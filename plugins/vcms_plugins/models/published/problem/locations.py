"""The places at which `cubic` and `routes` put machines."""

from collections.abc import Iterator
from functools import cached_property

from vcms_api import Fault
from vcms_plugins.models.published.problem import PublishedProblem, filled_up

_MOST = 1000


class LocatedProblem(PublishedProblem):
    @property
    def _wanted_locations(self) -> int:
        """Without the setting, the whole table."""
        return self.shop.setting("locations") or len(self.shop.locations)

    @cached_property
    def locations(self) -> tuple[str, ...]:
        """Those of the table, then 1, 2, ..."""
        return filled_up((row.location for row in self.shop.locations), min(self._wanted_locations, _MOST))

    @property
    def places(self) -> int:
        return len(self.cells) * len(self.locations)

    def lacks(self) -> Iterator[Fault]:
        yield from super().lacks()
        if not self._wanted_locations:
            yield self.need("locations", "location", "places for machines. List them, or give the setting locations.")
        elif self._wanted_locations > _MOST:
            yield Fault(f"Setting locations: {self._wanted_locations} is too many. Use at most {_MOST}.")
