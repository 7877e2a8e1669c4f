"""A shop as the `cubic` model reads it."""

from collections.abc import Iterator
from functools import cached_property
from typing import ClassVar

from vcms_api import Fault
from vcms_plugins.models.published.locations import lacks_locations, location_names
from vcms_plugins.models.published.tasks import TaskProblem


class CubicProblem(TaskProblem):
    name = "cubic"
    reads: ClassVar = {
        "settings": ("cells", "locations"),
        "periods": (),
        "routings": ("route", "worker", "time"),
        "demand": (),
        "machines": ("period", "hours", "hourly_cost", "purchase_cost"),
        "workers": ("period", "count", "hours", "salary"),
        "locations": (),
    }

    def lacks(self) -> Iterator[Fault]:
        yield from super().lacks()
        yield from lacks_locations(self)

    @cached_property
    def locations(self) -> tuple[str, ...]:
        return location_names(self)

    @cached_property
    def triples(self) -> frozenset[tuple[str, str, str]]:
        """The required ones, as part, machine and worker."""
        return frozenset((*pair, worker) for pair, task in self.tasks.items() for worker in task.times)
