"""A shop as the `workforce` model reads it."""

import math
from typing import ClassVar

from vcms_plugins.models.published.problem.tasks import TaskProblem


class WorkforceProblem(TaskProblem):
    """This is a shop with the columns and the defaults of `workforce`."""

    name = "workforce"
    reads: ClassVar = {
        "settings": ("cells", "min_cell_size", "max_cell_size", "min_cell_workers"),
        "periods": (),
        "routings": ("route", "worker", "time"),
        "demand": (),
        "parts": ("period", "stock", "crossing_cost", "holding_cost"),
        "machines": ("period", "count", "hours", "overhead"),
        "workers": ("period", "count", "hours", "salary", "hire_cost", "fire_cost"),
    }
    defaults: ClassVar = {"hours": math.inf, "count": math.inf}

    @property
    def min_workers(self) -> int:
        """Each cell needs at least so many heads."""
        return int(self.settings["min_cell_workers"])

    def price_of_crossing(self, part: str, period: str) -> float:
        """Gives the part's `crossing_cost`."""
        return self.part(period, part)["crossing_cost"]
