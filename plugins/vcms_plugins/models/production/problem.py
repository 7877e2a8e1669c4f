"""A shop as the `production` model reads it."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import pairwise, product
from typing import ClassVar

from vcms_api import Fault, listing
from vcms_plugins.models.floor import Floor
from vcms_plugins.models.published.problem import PublishedProblem


class ProductionProblem(PublishedProblem):
    """This is a shop with the columns and the defaults of `production`."""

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
        """Yields a fault for missing skills, pieces that are not whole, and distances that travel needs."""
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
        unknown = [" to ".join(leg) for leg in legs if self.floor.distance(*leg) is None]
        if unknown:
            advice = "Add them, or x and y in machines."
            yield self.need("distances", "distance", f"for travel_cost the distances {listing(unknown)}. {advice}")

    def remarks(self) -> Iterator[str]:
        """Warns of parts that can be bought for nothing."""
        rows = (self.shop.part(part, period) for period, part in self.demand)
        free = dict.fromkeys(row.part for row in rows if row.subcontract_cost is None)
        if free:
            yield f"Without a subcontract_cost, these are bought for nothing: {listing(free)}. Give each a price."

    @cached_property
    def floor(self) -> Floor:
        """The floor gives the distances between machines."""
        return Floor(self.shop, map(self.shop.machine, self.machines))

    @cached_property
    def skills(self) -> Mapping[tuple[str, str], str]:
        """This holds the level of each pair of a worker and a machine that has one."""
        return {(row.worker, row.machine): row.level or "skilled" for row in self.shop.skills}
