"""The dispatch lists that the planner has asked for."""

from datetime import date
from typing import Literal, NamedTuple

from vcms_api import Grid
from vcms_desktop.state.schedule.schedule import Schedule

Kind = Literal["cell", "machine", "worker"]
KINDS: dict[Kind, str] = {"cell": "For each cell", "machine": "For each machine", "worker": "For each person"}


class WallList(NamedTuple):
    """A table that begins on a new page, with the colour of its cell."""

    table: Grid
    colour: str


def kinds_of(schedule: Schedule) -> list[Kind]:
    """Gives the kinds of list that a schedule has, the usual one first."""
    has = {"cell": bool(schedule.lanes.cells), "machine": True, "worker": bool(schedule.timetable.duties)}
    return [kind for kind in KINDS if has[kind]]


def dispatch_lists(schedule: Schedule, kind: Kind, days: int) -> list[WallList]:
    """Gives the lists of one kind. Those of the cells are followed by those of the machines that are in no cell."""
    lists = list(schedule.report.dispatch_lists(kind, days=days))
    if kind == "cell":
        lists += [own for own in schedule.report.dispatch_lists("machine", days=days) if own.cell is None]
    return [WallList(own.table, schedule.colours[own.cell]) for own in lists]


def source_of(project: str, scenario: str, *, is_stale: bool) -> str:
    """Tells the reader of a printed list which schedule it is from."""
    warning = "Out of date: the data have changed since this schedule was made. " if is_stale else ""
    return f"{warning}{project}, scenario {scenario}. Printed on {date.today()}."
