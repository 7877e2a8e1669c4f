"""Where a plan has its machines and its work in one period, indexed for questions about single parts."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

from vcms_api.data.ordering import natural_key
from vcms_api.data.plan import Plan, Work
from vcms_api.data.shop import Shop
from vcms_api.data.tables import Routing
from vcms_api.plugin.specs import Problem

Lot = Sequence[Work]
"""A lot's rows, in the order of its operations."""


class PeriodPlan:
    """One period of a plan. Its hours are those that the problem states."""

    def __init__(self, shop: Shop, problem: Problem, plan: Plan, period: str) -> None:
        self.shop, self.problem, self.plan, self.period = shop, problem, plan, period
        self.members = [row for row in plan.cells if row.period == period and row.count > 0]
        self.cells = sorted({row.cell for row in self.members}, key=lambda name: (natural_key(name), name))
        self.cells_of: dict[str, dict[str, str | None]] = defaultdict(dict)
        """For each machine: the cells that hold a unit, each with its location."""
        for row in self.members:
            if row.kind == "machine":
                self.cells_of[row.name][row.cell] = row.location
        self._alternatives: dict[tuple[str, str | None, str], Sequence[Routing]] = {}
        self._pieces_a_trip: dict[tuple[str, str | None], float] = {}
        """Both are kept once found, since a part's lots are tried in every other cell."""

    @cached_property
    def lots(self) -> Mapping[str, Sequence[Lot]]:
        """The lots of each part. A plan without work, such as a bare grouping, gets a lot of one for each routing."""
        found: dict[str, dict[object, list[Work]]] = defaultdict(lambda: defaultdict(list))
        if self.plan.work or self.plan.supply:
            for row in self.plan.work:
                if row.period == self.period:
                    found[row.part][row.lot].append(row)
        else:
            for step in self.shop.routings:
                cell = next(iter(self.cells_of.get(step.machine, ())), None)
                row = Work(self.period, step.part, 1, step.route, step.operation, step.machine, cell=cell, quantity=1)
                found[step.part][step.route].append(row)
        return {
            part: [sorted(rows, key=lambda row: natural_key(row.operation)) for rows in lots.values()]
            for part, lots in found.items()
        }

    def all_lots(self) -> Iterator[Lot]:
        """Gives the lots of all parts."""
        for lots in self.lots.values():
            yield from lots

    @cached_property
    def families(self) -> Mapping[str, str]:
        """Each part's cell, which is the one that the plan gives it, or else the one with most of its work."""
        families = {row.name: row.cell for row in self.members if row.kind == "part"}
        for part, lots in self.lots.items():
            if part not in families:
                work = self.work_by_cell(lots)
                if work:
                    families[part] = max(work, key=work.__getitem__)
        return families

    def alternatives(self, row: Work) -> Sequence[Routing]:
        """Gives the rows of the routings that can do this operation."""
        key = (row.part, row.route, row.operation)
        if key not in self._alternatives:
            operations = self.shop.operations(row.part).get(row.route, ())
            wanted = natural_key(row.operation)
            matches = (steps for steps in operations if natural_key(steps[0].operation) == wanted)
            self._alternatives[key] = next(matches, ())
        return self._alternatives[key]

    def hours(self, row: Work) -> float:
        """Gives the machine hours of this operation. It takes none on a machine that cannot do it."""
        for step in self.alternatives(row):
            if step.machine == row.machine:
                return self.problem.hours_of_operation(step, row.quantity, self.period)
        return 0.0

    def work_by_cell(self, lots: Sequence[Lot]) -> dict[str, float]:
        """Gives the machine hours of these lots in each cell or, if they take none, the number of operations."""
        operations = [(row.cell, self.hours(row)) for lot in lots for row in lot if row.cell is not None]
        is_timed = any(hours for _, hours in operations)
        work: dict[str, float] = defaultdict(float)
        for cell, hours in operations:
            work[cell] += hours if is_timed else 1
        return dict(work)

    def share_in(self, cell: str, lots: Sequence[Lot]) -> float:
        """Gives the share of these lots' work that the cell does."""
        work = self.work_by_cell(lots)
        return work.get(cell, 0.0) / (sum(work.values()) or 1)

    def trips(self, lot: Lot) -> float:
        """Gives the trips that the lot needs from one operation to the next."""
        first = lot[0]
        key = (first.part, first.route)
        if key not in self._pieces_a_trip:
            self._pieces_a_trip[key] = self.problem.pieces_a_trip(self.shop, first.part, first.route, self.period)
        return first.quantity / self._pieces_a_trip[key]

    def crossings(self, lots: Sequence[Lot]) -> float:
        """Gives the trips of these lots from one cell to another."""
        trips = 0.0
        for lot in lots:
            cells = [row.cell for row in lot if row.cell is not None]
            trips += self.trips(lot) * sum(before != after for before, after in pairwise(cells))
        return trips

    def drawn_to(self, row: Work, cell: str) -> Work:
        """Gives the operation in that cell if a machine there can do it, and otherwise as it is."""
        if row.cell in (None, cell):
            return row
        for machine in (row.machine, *(step.machine for step in self.alternatives(row))):
            if cell in self.cells_of.get(machine, ()):
                return row._replace(machine=machine, cell=cell, location=self.cells_of[machine][cell])
        return row
