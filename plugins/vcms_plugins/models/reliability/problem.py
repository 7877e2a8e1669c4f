"""A shop as the `reliability` model reads it."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import combinations
from typing import ClassVar

from vcms_api import Fault
from vcms_plugins.models.published.problem import PublishedProblem


class ReliabilityProblem(PublishedProblem):
    """This is a shop with the columns and the defaults of `reliability`."""

    name = "reliability"
    reads: ClassVar = {
        "settings": ("cells", "max_cell_size"),
        "periods": ("worker_move_cost",),
        "routings": ("route", "time", "labour_time"),
        "demand": ("due",),
        "parts": ("period", "batch", "crossing_cost", "handling_cost", "delay_cost"),
        "machines": (
            "period", "count", "hours", "hourly_cost", "overhead", "purchase_cost", "resale_value",
            "relocation_cost", "mtbf", "mttr", "breakdown_cost",
        ),
        "workers": ("period", "count", "hours"),
    }  # fmt: skip

    def lacks(self) -> Iterator[Fault]:
        """Yields a fault unless there is one pool of workers, and no machine can be resold at a profit."""
        if len(self.workers) != 1:
            advice = f"Join the {len(self.workers)} workers into one" if self.workers else "Add one"
            yield self.need("workers", "worker", f"one pool of workers. {advice}, with its count and hours.")
        for machine in self.machines:
            rows = [self.machine(period, machine) for period in self.periods]
            if any(row["resale_value"] > row["purchase_cost"] for row in rows):
                index = next(i for i, row in enumerate(self.shop.machines) if row.machine == machine)
                message = f'"{machine}" sells for more than its purchase_cost. Lower the one, or raise the other.'
                yield self.shop.fault("machines", index, "resale_value", message)
            elif self.max_size == math.inf and any(
                later["resale_value"] > earlier["purchase_cost"] for earlier, later in combinations(rows, 2)
            ):
                yield self.need("settings", "value", f'max_cell_size, as "{machine}" could be bought to sell later.')

    @property
    def pool(self) -> str:
        """This is the name of the only worker, whose heads the cells share."""
        return self.workers[0]

    @cached_property
    def due(self) -> Mapping[tuple[str, str], float]:
        """This holds the earliest due date by period and part, for those that have one."""
        rows = sorted((row for row in self.shop.demand if row.due is not None), key=lambda row: -(row.due or 0))
        return {(row.period, row.part): row.due or 0.0 for row in rows}

    def owned(self, machine: str) -> int:
        """Gives the units of a machine before the first period."""
        count = self.shop.machine(machine).count
        return 1 if count is None else count

    def worker_move_cost(self, period: str) -> float:
        """Gives the cost of moving a head to another cell after this period."""
        return next((row.worker_move_cost or 0.0 for row in self.shop.periods if row.period == period), 0.0)

    def trips(self, period: str, part: str) -> int:
        """Counts the batches that the demand fills, the last perhaps in part."""
        return math.ceil(self.demand[period, part] / self.part(period, part)["batch"] - 1e-9)

    def price_of_crossing(self, part: str, period: str) -> float:
        """Gives the part's `crossing_cost`."""
        return self.part(period, part)["crossing_cost"]
