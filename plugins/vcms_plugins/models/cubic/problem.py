"""A shop as the `cubic` model reads it."""

from functools import cached_property
from typing import ClassVar

from vcms_plugins.models.published.problem.locations import LocatedProblem
from vcms_plugins.models.published.problem.tasks import TaskProblem


class CubicProblem(LocatedProblem, TaskProblem):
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
        """The required ones, as part, machine and worker."""
        return frozenset((*pair, worker) for pair, task in self.tasks.items() for worker in task.times)
