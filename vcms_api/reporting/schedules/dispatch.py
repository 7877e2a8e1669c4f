"""The dispatch lists: what each cell, machine and person is to do in the next working days."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import islice
from typing import Literal

from vcms_api.data.calendars import HOUR
from vcms_api.data.grid import Grid, Value, without_empty_columns
from vcms_api.data.ordering import natural_key
from vcms_api.data.timetable import Duty, Task
from vcms_api.reporting.schedules.dates import day_in_words, working_days
from vcms_api.reporting.schedules.operations import COLUMNS, Operations

Kind = Literal["cell", "machine", "worker"]
KINDS: tuple[Kind, ...] = ("cell", "machine", "worker")
USUAL_DAYS = 3
"""A list for so many working days outlasts a day on which nobody prints a new one."""
_LEFT_OUT = {"cell": ("Cell",), "machine": ("Cell", "Machine"), "worker": ("Who", "Cell")}
"""The columns that a list on a wall does without, since its title says as much."""
_Entry = tuple[Task, Duty | None]


@dataclass(frozen=True, kw_only=True)
class DispatchList:
    """The work of one cell, one unit of a machine or one head of a worker, in the order of time."""

    kind: Kind
    name: str
    """The name of the cell, machine or worker."""
    number: int | None
    """The number of the unit or head."""
    cell: str | None
    """The name of the cell that it belongs to."""
    table: Grid
    """Its title says whose list it is, and its help says for which days."""


class Dispatcher:
    """Cuts the next working days out of a schedule. With `for_wall`, the lists are for people and not for programs."""

    def __init__(self, operations: Operations, days: int, *, for_wall: bool) -> None:
        self._operations, self._for_wall = operations, for_wall
        self._timetable = operations.timetable
        chosen = list(islice(working_days(self._timetable), days))
        self._days = _days_in_words(chosen[0], chosen[-1])
        self._until = (chosen[-1] + timedelta(days=1) - self._timetable.start) / HOUR
        self._tasks = [task for task in self._timetable.tasks if self._is_ahead(task)]

    def lists(self, kind: Kind) -> Iterator[DispatchList]:
        """Yields a list for each cell, unit or head that has work in these days, in the order of their names."""
        entries = self._by_owner(kind)
        resources = self._timetable.heads if kind == "worker" else self._timetable.units
        homes = {(own.name, own.number): own.cell for own in resources}
        for name, number in sorted(entries, key=lambda owner: (natural_key(owner[0]), owner)):
            cell = name if kind == "cell" else homes[name, number]
            table = self._table(kind, self._title(kind, name, number), cell, entries[name, number])
            yield DispatchList(kind=kind, name=name, number=number or None, cell=cell, table=table)

    def _is_ahead(self, stretch: Task | Duty) -> bool:
        now = self._timetable.now
        return stretch.start < self._until and (stretch.end > now or stretch.start >= now)

    def _by_owner(self, kind: Kind) -> dict[tuple[str, int], list[_Entry]]:
        entries: dict[tuple[str, int], list[_Entry]] = defaultdict(list)
        for task in self._tasks:
            if kind == "cell" and task.cell:
                entries[task.cell, 0].append((task, None))
            elif kind == "machine":
                entries[task.machine, task.unit].append((task, None))
            elif kind == "worker":
                for duty in filter(self._is_ahead, self._operations.duties(task)):
                    entries[duty.worker, duty.head].append((task, duty))
        for own in entries.values():
            own.sort(key=lambda entry: (entry[1] or entry[0]).start)
        return entries

    def _title(self, kind: Kind, name: str, number: int) -> str:
        if kind == "machine":
            return self._operations.described_unit(name, number)
        if kind == "worker":
            return self._operations.numbered(kind, name, number)
        return _as_cell(self._operations.title(name) or name)

    def _table(self, kind: Kind, title: str, cell: str | None, entries: list[_Entry]) -> Grid:
        lines = [self._operations.line(task, duty, in_words=self._for_wall) for task, duty in entries]
        home = self._operations.title(cell)
        note = f"{self._days} · {_as_cell(home)}" if home and kind != "cell" else self._days
        if not self._for_wall:
            return Grid(title, COLUMNS, tuple(tuple(line.values()) for line in lines), help=note)
        for line in lines:
            _shorten(line, home)
        columns = tuple(column for column in COLUMNS if column not in (*_LEFT_OUT[kind], "Description", "Status"))
        rows = tuple(tuple(line[column] for column in columns) for line in lines)
        return without_empty_columns(Grid(title, columns, rows, help=note))


def _shorten(line: dict[str, Value], home: str | None) -> None:
    """Says in fewer columns what a line says, so that its type can be larger."""
    if line["Description"]:
        line["Part"] = f"{line['Part']} {line['Description']}"
    if line["Status"]:
        line["Due"] = f"{line['Due']} ({line['Status']})"
    if line["Cell"] not in (None, home):
        line["Machine"] = f"{line['Machine']} in {line['Cell']}"
    start_day, end_day = (str(line[column]).rpartition(" ")[0] for column in ("Start", "End"))
    if start_day == end_day:
        line["End"] = str(line["End"]).removeprefix(f"{end_day} ")


def _as_cell(title: str) -> str:
    return title if "cell" in title.casefold().split() else f"Cell {title}"


def _days_in_words(first: datetime, last: datetime) -> str:
    end = f"{day_in_words(last)} {last.year}"
    return end if first == last else f"{day_in_words(first)} to {end}"
