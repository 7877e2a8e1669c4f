"""A shop as the `cubic` model reads it."""

from functools import cached_property
from typing import ClassVar

from vcms_plugins.models.published.problem.locations import LocatedProblem
from vcms_plugins.models.published.problem.tasks import TaskProblem


class CubicProblem(LocatedProblem, TaskProblem):
    """This is a shop with the columns and the defaults of `cubic`."""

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

    @cached_property
    def triples(self) -> frozenset[tuple[str, str, str]]:
        """These are the triples of a part, a machine and a worker that the routings require."""
        return frozenset((*pair, worker) for pair, task in self.tasks.items() for worker in task.times)
