"""The part of a cell's sheet that follows its work: the orders, the routings and the steps outside the cells."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from vcms_api.data.errors import listing
from vcms_api.data.grid import Grid, Value, rounded, without_empty_columns
from vcms_api.data.moments import last_moment
from vcms_api.data.ordering import natural_key
from vcms_api.data.plan import Work
from vcms_api.reporting.orders.outcomes import PlannedOrder
from vcms_api.reporting.period_plan import Lot, PeriodPlan

_THEN = " > "


@dataclass
class _Excursion:
    """The work that goes one way to a shared or outside machine."""

    trips: dict[str, float] = field(default_factory=lambda: defaultdict(float))
    """By part."""
    longest_wait: float = 0.0


class CellWork:
    """The lots that one cell works on, over the given periods of a plan."""

    def __init__(self, cell: str, period_plans: Sequence[PeriodPlan], titles: Mapping[str, str]) -> None:
        self._cell, self._titles, self._shop = cell, titles, period_plans[0].shop
        self._periods = {period_plan.period for period_plan in period_plans}
        self._lots = [
            (period_plan, lot)
            for period_plan in period_plans
            if period_plan.plan.work
            for lot in period_plan.all_lots()
            if any(row.cell == cell for row in lot)
        ]

    def orders(self, planned_orders: Sequence[PlannedOrder]) -> Grid:
        """Lists the orders that are made in these periods and that the cell works on, the first that is due first."""
        own = [each for each in planned_orders if self._cell in each.cells and self._periods & each.made.keys()]
        own.sort(key=lambda each: last_moment(each.order.due) if each.order.due else datetime.max)
        rows = tuple(
            (
                each.order.order, each.order.part, each.order.quantity, each.order.due, each.status,
                ", ".join(each.made) if len(self._periods) > 1 else None,
                ", ".join(cell for cell in each.cells if cell != self._cell) or None,
            )
            for each in own
        )  # fmt: skip
        columns = ("Order", "Part", "Quantity", "Due", "Status", "Made in", "Also in")
        when_empty = "The cell works on no order." if planned_orders else ""
        return without_empty_columns(Grid("Orders", columns, rows, when_empty=when_empty))

    def routings(self) -> Grid:
        """Lists each way that a part takes through this cell, from its first step to its last."""
        pieces: dict[tuple[str, str], float] = defaultdict(float)
        for _, lot in self._lots:
            pieces[lot[0].part, _THEN.join(self._stops(lot))] += lot[0].quantity
        ways = sorted(pieces, key=lambda way: (natural_key(way[0]), -pieces[way]))
        rows = tuple((part, rounded(pieces[part, steps]), steps) for part, steps in ways)
        help_ = "Brackets say where a step is done, if that is not in this cell."
        return Grid("Routings", ("Part", "Pieces", "Steps"), rows, help=help_)

    def _stops(self, lot: Lot) -> Iterator[str]:
        for row in lot:
            yield row.machine if row.cell == self._cell else f"{row.machine} [{self._where(row)}]"

    def _where(self, row: Work) -> str:
        if row.cell is None:
            return str(self._shop.machine(row.machine).kind)
        return f"cell {self._titles.get(row.cell, row.cell)}"

    def outside_steps(self) -> Grid:
        """Lists the steps on outside and shared machines that work goes to from this cell, or comes here from."""
        excursions: dict[tuple[str, str, str, str], _Excursion] = defaultdict(_Excursion)
        for period_plan, lot in self._lots:
            for at, row in enumerate(lot):
                if row.cell is not None:
                    continue
                before = next((step for step in reversed(lot[:at]) if step.cell is not None), None)
                after = next((step for step in lot[at:] if step.cell is not None), None)
                if self._cell in (before and before.cell, after and after.cell):
                    way = (self._where(row), row.machine, self._stop(before, "start"), self._stop(after, "done"))
                    excursion = excursions[way]
                    excursion.trips[row.part] += period_plan.trips(lot)
                    waits = (step.wait or 0 for step in period_plan.alternatives(row) if step.machine == row.machine)
                    excursion.longest_wait = max(excursion.longest_wait, max(waits, default=0))
        ways = sorted(excursions, key=lambda way: (way[0], -sum(excursions[way].trips.values())))
        rows = tuple(_excursion_row(way, excursions[way]) for way in ways)
        columns = ("Machine", "Where", "After", "Then", "Parts", "Trips", "Wait, hours")
        return without_empty_columns(Grid("Outside and shared steps", columns, rows))

    def _stop(self, row: Work | None, at_the_end: str) -> str:
        return next(self._stops([row])) if row else f"({at_the_end})"


def _excursion_row(way: tuple[str, str, str, str], excursion: _Excursion) -> tuple[Value, ...]:
    kind, machine, before, after = way
    parts = listing(sorted(excursion.trips, key=lambda part: -excursion.trips[part]), 3)
    trips = rounded(sum(excursion.trips.values()))
    return machine, kind, before, after, parts, trips, rounded(excursion.longest_wait) or None
