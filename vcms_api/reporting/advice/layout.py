"""Where a plan has its machines and its work, indexed for questions about single parts."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise

from vcms_api.data.ordering import natural_key
from vcms_api.data.plan import Plan, Work
from vcms_api.data.shop import Shop
from vcms_api.data.tables import Routing

Lot = Sequence[Work]
"""In the order of its operations."""


class Layout:
    """One period of a plan."""

    def __init__(self, shop: Shop, plan: Plan, period: str) -> None:
        self.shop, self.plan, self.period = shop, plan, period
        self.members = [row for row in plan.cells if row.period == period and row.count > 0]
        self.cells = sorted({row.cell for row in self.members}, key=lambda name: (natural_key(name), name))
        self.cells_of: dict[str, dict[str, str | None]] = defaultdict(dict)
        """For each machine: the cells that hold a unit, each with its location."""
        for row in self.members:
            if row.kind == "machine":
                self.cells_of[row.name][row.cell] = row.location

    @cached_property
    def lots(self) -> Mapping[str, Sequence[Lot]]:
        """By part. A plan without work, such as a bare grouping, gets a lot of one for each routing."""
        found: dict[str, dict[object, list[Work]]] = defaultdict(lambda: defaultdict(list))
        for row in self.plan.work:
            if row.period == self.period:
                found[row.part][row.lot].append(row)
        for step in self.shop.routings if not (self.plan.work or self.plan.supply) else ():
            cell = next(iter(self.cells_of.get(step.machine, ())), None)
            row = Work(self.period, step.part, 1, step.route, step.operation, step.machine, cell=cell, quantity=1)
            found[step.part][step.route].append(row)
        return {
            part: [sorted(rows, key=lambda row: natural_key(row.operation)) for rows in lots.values()]
            for part, lots in found.items()
        }

    @cached_property
    def families(self) -> Mapping[str, str]:
        """Each part's cell: as the plan gives it, else the one with most of its work."""
        given = {row.name: row.cell for row in self.members if row.kind == "part"}
        others = ((part, self.weights(lots)) for part, lots in self.lots.items() if part not in given)
        return given | {part: weights.most_common(1)[0][0] for part, weights in others if weights}

    def alternatives(self, row: Work) -> Sequence[Routing]:
        steps, key = self.shop.operations(row.part).get(row.route, ()), natural_key(row.operation)
        return next((rows for rows in steps if natural_key(rows[0].operation) == key), ())

    def hours(self, row: Work) -> float:
        step = next((step for step in self.alternatives(row) if step.machine == row.machine), None)
        return (step.setup or 0.0) + row.quantity * (step.time or 0.0) if step else 0.0

    def weights(self, lots: Sequence[Lot]) -> Counter[str]:
        """Machine hours by cell or, where there are none, operations."""
        rows = [(row.cell, self.hours(row)) for lot in lots for row in lot if row.cell is not None]
        found: Counter[str] = Counter()
        is_timed = any(hours for _, hours in rows)
        for cell, hours in rows:
            found[cell] += hours if is_timed else 1  # type: ignore[assignment]
        return found

    def trips(self, lot: Lot) -> float:
        return lot[0].quantity / self.shop.batch(lot[0].part, lot[0].route, self.period)

    def crossings(self, lots: Sequence[Lot]) -> float:
        """Trips from one cell to another."""
        paths = ((lot, [row.cell for row in lot if row.cell is not None]) for lot in lots)
        return sum(self.trips(lot) * sum(a != b for a, b in pairwise(cells)) for lot, cells in paths)

    def drawn_to(self, row: Work, cell: str) -> Work:
        """The operation in that cell, if a machine there can do it."""
        if row.cell in (None, cell):
            return row
        for machine in (row.machine, *(step.machine for step in self.alternatives(row))):
            if cell in self.cells_of.get(machine, ()):
                return row._replace(machine=machine, cell=cell, location=self.cells_of[machine][cell])
        return row
