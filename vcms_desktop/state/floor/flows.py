"""Chooses the trips that one side of the floor shows for what is selected."""

from collections.abc import Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from vcms_api import Floor, Place, Share, shown
from vcms_desktop.state.results import Choice
from vcms_desktop.state.scene import Scene, SectionKey

STAFFING = SectionKey("staffing")
TODAYS_CELL = "today's cell"
"""The kind of a choice that only this page knows."""
_MOST_ARROWS = 24
"""More arrows than these hide each other, and the machines."""


class Arrow(NamedTuple):
    """Trips from one cell to another, or from the units of one machine in a cell to those of another."""

    start: str | Place
    end: str | Place
    trips: float
    is_crossing: bool = False


class Flows(NamedTuple):
    """What one side shows."""

    arrows: list[Arrow]
    sentence: str
    is_bundled: bool = False
    lit: frozenset[Place] | None = None
    """The units that stand out, or None if all look alike."""


def flows_of(scene: Scene, choice: Choice | None, *, is_today: bool) -> Flows:
    """Gives the bundles between cells or, if something is chosen, its trips from machine to machine."""
    floor = scene.todays_floor if is_today else scene.floor
    everywhere = {Place(machine, cell) for machine, cells in floor.units.items() for cell in cells}
    kind, name = choice or ("", "")
    if kind == "part":
        return _of_parts(floor, [name], f"of {name}", set())
    if kind == "cell":
        parts = next((cell.parts for cell in scene.cells if cell.name == name), ())
        own = {place for place in everywhere if place.cell == name and not is_today}
        return _of_parts(floor, parts, f"of the parts of {scene.heading(name)}", own)
    if kind in ("machine", "worker"):
        machines = (
            {name} if kind == "machine" else {own["Machine"] for own in scene.rows_about(STAFFING, "Worker", name)}
        )
        whose = f"to and from {name}" if kind == "machine" else f"at the machines of {name}"
        return _around(floor, {place for place in everywhere if place.name in machines}, whose)
    if kind == TODAYS_CELL:
        machines = {machine for machine, cells in scene.todays_floor.units.items() if name in cells}
        own = {place for place in everywhere if place.name in machines and (place.cell == name or not is_today)}
        return _around(floor, own, f"at the machines of {scene.report.badge(name, today=True).title}")
    if any(place.cell for place in everywhere):
        return _bundled(floor)
    flows = _between_machines(floor.trips(), "between work centres", set())
    return flows._replace(sentence=f"No cells. {flows.sentence}", lit=None)


def _bundled(floor: Floor) -> Flows:
    between = sum(floor.bundles.values())
    arrows = [Arrow(*leg, trips) for leg, trips in islice(floor.bundles.items(), _MOST_ARROWS)]
    if not between + floor.trips_inside:
        return Flows([], "No work goes from one machine in a cell to another.", is_bundled=True)
    inside = shown(Share(floor.trips_inside / (between + floor.trips_inside)))
    sentence = f"{between:,.0f} trips between cells. {inside} stay inside a cell.{_carried(arrows, between)}"
    return Flows(arrows, sentence, is_bundled=True)


def _of_parts(floor: Floor, parts: Sequence[str], whose: str, own: set[Place]) -> Flows:
    if floor.bundles or floor.trips_inside:
        whose += f", {floor.crossings(parts):,.0f} of them to another cell"
    return _between_machines(floor.trips(parts), whose, own)


def _around(floor: Floor, places: set[Place], whose: str) -> Flows:
    return _between_machines({leg: n for leg, n in floor.trips().items() if places.intersection(leg)}, whose, places)


def _between_machines(trips: Mapping[tuple[Place, Place], float], whose: str, own: set[Place]) -> Flows:
    arrows = [
        Arrow(start, end, number, None not in (start.cell, end.cell) and start.cell != end.cell)
        for (start, end), number in islice(trips.items(), _MOST_ARROWS)
    ]
    total = sum(trips.values())
    lit = frozenset(own.union(*islice(trips, _MOST_ARROWS)))
    return Flows(arrows, f"{total:,.0f} trips {whose}.{_carried(arrows, total)}", lit=lit)


def _carried(arrows: list[Arrow], total: float) -> str:
    share = sum(arrow.trips for arrow in arrows) / total if total else 1
    return f" The arrows carry {share:.0%}." if round(share, 2) < 1 else ""
