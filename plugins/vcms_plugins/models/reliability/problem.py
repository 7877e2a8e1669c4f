"""A shop as the `reliability` model reads it."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import combinations
from typing import ClassVar

from vcms_api import Fault
from vcms_plugins.models.published.problem import PublishedProblem


class ReliabilityProblem(PublishedProblem):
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
                b["resale_value"] > a["purchase_cost"] for a, b in combinations(rows, 2)
            ):
                yield self.need("settings", "value", f'max_cell_size, as "{machine}" could be bought to sell later.')

    @property
    def pool(self) -> str:
        return self.workers[0]

    @cached_property
    def due(self) -> Mapping[tuple[str, str], float]:
        """By period and part, for those that have a date."""
        rows = sorted((row for row in self.shop.demand if row.due is not None), key=lambda row: -(row.due or 0))
        return {(row.period, row.part): row.due or 0.0 for row in rows}

    def owned(self, machine: str) -> int:
        """The units before the first period."""
        return 1 if (count := self.shop.machine(machine).count) is None else count

    def worker_move_cost(self, period: str) -> float:
        return next((row.worker_move_cost or 0.0 for row in self.shop.periods if row.period == period), 0.0)

    def trips(self, period: str, part: str) -> int:
        """The batches that the demand fills, the last perhaps in part."""
        return math.ceil(self.demand[period, part] / self.part(period, part)["batch"] - 1e-9)

    def price_of_crossing(self, part: str, period: str) -> float:
        """Gives the part's `crossing_cost`."""
        return self.part(period, part)["crossing_cost"]
