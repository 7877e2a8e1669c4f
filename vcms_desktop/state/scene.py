"""All that the views need of one plan in one period, worked out beforehand so that painting is quick."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from vcms_api import Grid, Load, Report, Section


class SectionKey(NamedTuple):
    """Names one of `Report.sections`, for the scene's period or for all."""

    name: str
    of_all_periods: bool = False


class Scene:
    """One plan in one period. The sections in `wanted` are worked out at once, and any other when asked for."""

    def __init__(self, report: Report, period: str, wanted: Iterable[SectionKey]) -> None:
        self.report = report
        self.period = period
        self.headline = report.headline
        self.cells = [cell for cell in report.summary.cells if cell.period == period]
        self.matrix = report.matrix(period)
        self.floor = report.floor(period)
        self.todays_floor = report.floor(period, today=True)
        self.departments = report.departments
        self.loads: Sequence[Load] = [load for load in report.plan.loads if load.period == period]
        self._sections: dict[SectionKey, Section] = {}
        for key in wanted:
            self.section(key)
        self.memberships: dict[tuple[str, str], dict[str, list[str]]] = defaultdict(dict)
        """By kind and name, and then by period: its cells."""
        for cell in report.summary.cells:
            parts = cell.parts if cell.period == period else ()
            members = {"machine": cell.machines, "worker": cell.workers, "part": parts}
            for kind, names in members.items():
                for name in names:
                    self.memberships[kind, name].setdefault(cell.period, []).append(cell.name)

    def section(self, key: SectionKey) -> Section:
        if key not in self._sections:
            self._sections[key] = self.report.sections(None if key.of_all_periods else self.period)[key.name]
        return self._sections[key]

    def table(self, key: SectionKey) -> Grid:
        """Gives the first table of a section."""
        return self.section(key).tables[0]

    def rows_about(self, key: SectionKey, column: str, name: str) -> list[dict[str, Any]]:
        """Gives, by column name, the rows of a section's first table that have this name in that column."""
        table = self.table(key)
        place = table.columns.index(column)
        return [dict(zip(table.columns, row, strict=True)) for row in table.rows if row[place] == name]

    def heading(self, cell: str) -> str:
        """Gives a cell's title where it stands alone. A bare number or letter needs the word in front."""
        title = self.report.title(cell)
        return f"Cell {title}" if title.isdecimal() or len(title) == 1 else title

    def titles(self, cells: Iterable[str]) -> str:
        return ", ".join(map(self.report.title, cells))

    def cells_of(self, kind: str, name: str) -> list[str]:
        return self.memberships.get((kind, name), {}).get(self.period, [])

    def seats(self) -> Counter[tuple[str, str, str]]:
        """Counts the units and heads by their cell, kind and name."""
        seats: Counter[tuple[str, str, str]] = Counter()
        for cell in self.cells:
            for kind, counts in (("machine", cell.machines), ("worker", cell.workers)):
                seats.update({(cell.name, kind, name): count for name, count in counts.items()})
        return seats

    def units_in(self, kind: str, name: str, cell: str) -> int:
        """Gives the units of a machine, or the heads of a worker, in a cell."""
        own = next(own for own in self.cells if own.name == cell)
        return (own.machines if kind == "machine" else own.workers).get(name, 0)

    def located_units(self) -> dict[tuple[str, int | None], tuple[float, float]]:
        """Gives the places of the units and their machines, in a model that puts them at locations itself."""
        points = {row.location: (row.x, row.y) for row in self.report.shop.locations}
        places: dict[tuple[str, int | None], tuple[float, float]] = {}
        for cell in self.cells:
            numbers = {machine: iter(own) for machine, own in cell.units.items()}
            for location, machine in cell.locations.items():
                x, y = points.get(location, (None, None))
                if x is not None and y is not None and machine in numbers:
                    places[machine, next(numbers[machine], None)] = places[machine, None] = x, y
        return places
