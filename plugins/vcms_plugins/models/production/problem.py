"""A shop as the `production` model reads it."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import pairwise, product
from typing import ClassVar

from vcms_api import Fault, listing
from vcms_plugins.models.floor import Floor
from vcms_plugins.models.published.problem import PublishedProblem


class ProductionProblem(PublishedProblem):
    name = "production"
    reads: ClassVar = {
        "settings": ("cells", "max_cell_size", "cell_balance", "worker_balance"),
        "periods": (),
        "routings": ("route", "time"),
        "demand": (),
        "parts": ("period", "stock", "travel_cost", "production_cost", "holding_cost", "subcontract_cost"),
        "machines": ("period", "hours", "hourly_cost", "training_cost", "x", "y"),
        "workers": ("period", "hours"),
        "skills": ("level",),
        "distances": (),
    }
    takes_one_route = False

    def lacks(self) -> Iterator[Fault]:
        shop = self.shop
        if not shop.skills:
            yield self.need("skills", "worker", "workers and what they can run. Add rows of worker and machine.")
        for table, column in (("demand", "quantity"), ("parts", "stock")):
            for index, row in enumerate(getattr(shop, table)):
                if (getattr(row, column) or 0) % 1:
                    yield shop.fault(table, index, column, "the production model counts whole pieces. Round it.")
        legs = dict.fromkeys(
            leg
            for part in self.parts
            if any(self.part(period, part)["travel_cost"] for period in self.periods)
            for steps in self.routes[part].values()
            for before, after in pairwise(steps)
            for leg in product(before.machines, after.machines)
        )
        if unknown := [" to ".join(leg) for leg in legs if self.floor.distance(*leg) is None]:
            advice = "Add them, or x and y in machines."
            yield self.need("distances", "distance", f"for travel_cost the distances {listing(unknown)}. {advice}")

    def remarks(self) -> Iterator[str]:
        rows = (self.shop.part(part, period) for period, part in self.demand)
        if free := dict.fromkeys(row.part for row in rows if row.subcontract_cost is None):
            yield f"Without a subcontract_cost, these are bought for nothing: {listing(free)}. Give each a price."

    @cached_property
    def floor(self) -> Floor:
        return Floor(self.shop, map(self.shop.machine, self.machines))

    @cached_property
    def skills(self) -> Mapping[tuple[str, str], str]:
        """The level of each (worker, machine) pair that has one."""
        return {(row.worker, row.machine): row.level or "skilled" for row in self.shop.skills}
