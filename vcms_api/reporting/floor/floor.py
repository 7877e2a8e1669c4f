"""The units and the trips of one period, in a plan's cells or in today's."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise

from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop
from vcms_api.data.tables import units
from vcms_api.reporting.findings import Findings
from vcms_api.reporting.period_plan import Lot, PeriodPlan
from vcms_api.reporting.pictures import Place
from vcms_api.reporting.units import Seating, seated_in_order

Path = tuple[Sequence[Place], float]
"""The places that a lot passes, and the trips that it needs from each to the next."""


class Floor:
    """Which cell each unit is in, and how the work flows."""

    def __init__(self, units: Mapping[str, tuple[str | None, ...]], paths: Mapping[str, Sequence[Path]]) -> None:
        self.units = units
        """For each machine, the cell of its first unit, of its second, and so on."""
        self._paths = paths
        self._all_trips = self.trips(paths)
        legs = self._between_cells(paths)
        self.trips_inside = sum(trips for (start, end), trips in legs.items() if start == end)
        """The trips that stay inside a cell."""
        self.bundles = {leg: trips for leg, trips in legs.items() if leg[0] != leg[1]}
        """The trips from one cell to another, the most first. They pass over shared and outside machines."""

    def crossings(self, parts: Iterable[str]) -> float:
        """Gives the trips of these parts from one cell to another, counted as the bundles are."""
        return sum(trips for (start, end), trips in self._between_cells(parts).items() if start != end)

    def _between_cells(self, parts: Iterable[str]) -> dict[tuple[str, str], float]:
        found: dict[tuple[str, str], float] = defaultdict(float)
        for path, trips in (path for part in parts for path in self._paths.get(part, ())):
            for leg in pairwise(place.cell for place in path if place.cell is not None):
                found[leg] += trips
        return dict(sorted(found.items(), key=lambda item: -item[1]))

    def trips(self, parts: Iterable[str] | None = None) -> Mapping[tuple[Place, Place], float]:
        """Gives the trips of these parts, or of all, from one place to another, the most first."""
        if parts is None:
            return self._all_trips
        found: dict[tuple[Place, Place], float] = defaultdict(float)
        for path, trips in (path for part in parts for path in self._paths.get(part, ())):
            for leg in pairwise(path):
                if leg[0] != leg[1]:
                    found[leg] += trips
        return dict(sorted(found.items(), key=lambda item: -item[1]))


def proposed_floor(findings: Findings, period: str) -> Floor:
    """Gives the floor as the plan has it."""
    seatings: dict[str, Seating] = defaultdict(dict)
    for cell in (cell for cell in findings.summary.cells if cell.period == period):
        for machine, numbers in cell.units.items():
            seatings[machine] |= dict.fromkeys(numbers, cell.name)
    paths = _paths(findings.in_period(period), lambda lot: [Place(row.machine, row.cell) for row in lot])
    return Floor(_units(findings.shop, seatings), paths)


def todays_floor(findings: Findings, period: str) -> Floor:
    """Leads the proposal's lots through today's cells, so that both floors carry the same work.

    An operation is done where the plan for today's cells does most of it. If that plan does not say, the lot stays in
    its cell where it can, and else goes to the cell with the most units.
    """
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for row in findings.shop.cells:
        if row.kind == "machine" and units(row):
            counts[row.name][row.cell] += units(row)
    usual = _usual_places(findings.result.today) if counts else {}

    def places(lot: Lot) -> list[Place]:
        path = []
        current = None
        for row in lot:
            place = usual.get((row.part, row.route, row.operation))
            if place is None:
                cells = counts.get(row.machine) or Counter()
                place = Place(
                    row.machine, current if current in cells else max(cells, key=cells.__getitem__, default=None)
                )
            current = place.cell or current
            path.append(place)
        return path

    seatings = {machine: seated_in_order(own) for machine, own in counts.items()}
    return Floor(_units(findings.shop, seatings), _paths(findings.in_period(period), places))


def _usual_places(plan: Plan | None) -> dict[tuple[str, str | None, str], Place]:
    """Gives the place that gets the most pieces, by part, route and operation."""
    pieces: dict[tuple[str, str | None, str], dict[Place, float]] = defaultdict(lambda: defaultdict(float))
    for row in plan.work if plan else ():
        pieces[row.part, row.route, row.operation][Place(row.machine, row.cell)] += row.quantity
    return {step: max(own, key=own.__getitem__) for step, own in pieces.items()}


def _units(shop: Shop, seatings: Mapping[str, Seating]) -> dict[str, tuple[str | None, ...]]:
    found = {}
    for machine in shop.machine_names:
        seating = seatings.get(machine, {})
        count = max([1, *seating, *(units(shop.machine(machine, period)) for period in shop.period_names)])
        found[machine] = tuple(map(seating.get, range(1, count + 1)))
    return found


def _paths(period_plan: PeriodPlan, places: Callable[[Lot], Sequence[Place]]) -> dict[str, list[Path]]:
    return {part: [(places(lot), period_plan.trips(lot)) for lot in lots] for part, lots in period_plan.lots.items()}
