"""All that the views need of one plan in one period, worked out beforehand so that painting is quick."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from statistics import median
from typing import Any, NamedTuple

from vcms_api import Grid, Load, Report, Section, natural_key

Point = tuple[float, float]
_PITCH = 10.0
"""The distance between machines that have no place of their own."""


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
        self.flows = report.flows(period)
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

    def briefly(self, cells: Sequence[str]) -> str:
        """Lists cells where there is little room. If there are several, "3 Shaft" goes by its number."""
        titles = {cell: self.report.title(cell) for cell in cells}
        if len(cells) == 1:
            return titles[cells[0]]
        return ", ".join(cell if title.startswith(f"{cell} ") else title for cell, title in titles.items())

    def titles(self, cells: Iterable[str]) -> str:
        return ", ".join(map(self.report.title, cells))

    def cells_of(self, kind: str, name: str) -> list[str]:
        return self.memberships.get((kind, name), {}).get(self.period, [])

    def units_in(self, kind: str, name: str, cell: str) -> int:
        """Gives the units of a machine, or the heads of a worker, in a cell."""
        own = next(own for own in self.cells if own.name == cell)
        return (own.machines if kind == "machine" else own.workers).get(name, 0)


def floor_plan(scene: Scene, known: Mapping[str, Point]) -> dict[str, Point]:
    """Gives each machine a place, which is the same in every period unless the model itself moves machines."""
    shop = scene.report.shop
    places = {**_at_locations(scene), **{name: known[name] for name in shop.machine_names if name in known}}
    if len(set(places.values())) < max(2, len(shop.machine_names) / 2):
        return _by_cell(scene) | places
    pitch = spacing(list(places.values()))
    xs, ys = zip(*places.values(), strict=True)
    across = max(4, round((max(xs) - min(xs)) / pitch))
    rest = (name for name in shop.machine_names if name not in places)
    return {
        n: (min(xs) + at % across * pitch, max(ys) + (1.5 + at // across) * pitch) for at, n in enumerate(rest)
    } | places


def spacing(points: Sequence[Point]) -> float:
    """Gives the usual distance from a machine to its nearest neighbour."""
    distinct = list(set(points))
    nearest = [min(math.dist(a, b) for b in distinct if b != a) for a in distinct[:60] if len(distinct) > 1]
    return median(nearest or [_PITCH])


def _at_locations(scene: Scene) -> dict[str, Point]:
    points = {
        row.location: (row.x, row.y) for row in scene.report.shop.locations if row.x is not None and row.y is not None
    }
    return {name: points[at] for cell in scene.cells for at, name in cell.locations.items() if at in points}


def _by_cell(scene: Scene) -> dict[str, Point]:
    """Lays out a block for each cell, of the machines that begin in it, and a last one for the others."""
    blocks: dict[str | None, list[str]] = {cell: [] for cell in (*scene.report.cells, None)}
    machines = sorted(scene.report.shop.machine_names, key=natural_key)
    for name in machines:
        cells = (cell for own in scene.memberships.get(("machine", name), {}).values() for cell in own)
        blocks[next(cells, None)].append(name)
    filled = [names for names in blocks.values() if names]
    width = max(3, math.sqrt(len(machines) + 3 * len(filled)) * 1.15)
    places = {}
    left = 0.0
    top = 0.0
    bottom = 0.0
    for names in filled:
        across = math.ceil(math.sqrt(len(names) * (0.7 if names is not blocks[None] else 1.5)))
        if left and left + across > width:
            left = 0.0
            top = bottom + 1.6
        for at, name in enumerate(names):
            places[name] = ((left + at % across) * _PITCH, (top + at // across) * _PITCH)
            bottom = max(bottom, top + at // across)
        left += across + 0.4
    return places
