"""The rows of the Gantt chart. They are worked out in a thread, so that painting only has to look them up."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vcms_api import Delivery, Resource, Timetable, natural_key
from vcms_desktop.state.schedule.openings import Hours, Openings

GROUPINGS = {"machine": "By machine", "person": "By person", "order": "By order", "cell": "By cell"}
_ROUNDING = 1e-6
"""Hours. Two bars that overlap by less may share a lane."""
_ROOM_AFTER = 14 * 24
"""Hours. The chart goes on for so long after the last order is done, so that work can be dragged there."""


class Bar(NamedTuple):
    start: float
    end: float
    task: int
    """Its place among the timetable's tasks."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Lane:
    """One row of the chart. Its bars are in the order of their starts, and do not overlap."""

    title: str
    note: str = ""
    cell: str | None = None
    openings: Openings | None = None
    """A heading has none."""
    unit: Resource | None = None
    delivery: Delivery | None = None
    starts: Hours = field(default_factory=lambda: np.empty(0))
    ends: Hours = field(default_factory=lambda: np.empty(0))
    tasks: NDArray[np.intp] = field(default_factory=lambda: np.empty(0, np.intp))

    @property
    def is_heading(self) -> bool:
        return self.openings is None

    def with_bars(self, bars: Sequence[Bar]) -> "Lane":
        table = np.array(bars, float).reshape(-1, 3).T.copy()
        return replace(self, starts=table[0], ends=table[1], tasks=table[2].astype(np.intp))

    def bar(self, at: int) -> Bar:
        return Bar(float(self.starts[at]), float(self.ends[at]), int(self.tasks[at]))

    def bars_of(self, task: int) -> list[Bar]:
        return [self.bar(int(at)) for at in np.flatnonzero(self.tasks == task)]

    def nearest(self, hour: float) -> Bar | None:
        """Gives the bar that is nearest to an hour, or None if the lane is empty."""
        if not len(self.tasks):
            return None
        return self.bar(int(np.argmin(np.maximum(self.starts - hour, hour - self.ends))))


class Lanes:
    """A timetable's lanes in each grouping, and arrays with a value for each of its tasks."""

    def __init__(self, timetable: Timetable, cell_titles: Mapping[str, str]) -> None:
        self.timetable = timetable
        self.cell_titles = cell_titles
        tasks = timetable.tasks
        self.deliveries = {delivery.order: delivery for delivery in timetable.deliveries}
        self.places = {(task.order, task.operation): at for at, task in enumerate(tasks)}
        self.tasks_of: dict[str, list[int]] = defaultdict(list)
        """By order, in the order of its steps."""
        for at, task in enumerate(tasks):
            self.tasks_of[task.order].append(at)
        self.first = min(0.0, min((task.start for task in tasks), default=0.0))
        self.done = max((delivery.done for delivery in timetable.deliveries), default=0.0)
        self.last = max(self.done, timetable.now) + _ROOM_AFTER

        resources = (*timetable.units, *timetable.heads)
        self.cells = sorted({own.cell for own in resources if own.cell is not None}, key=natural_key)
        calendars = {calendar: at for at, calendar in enumerate(dict.fromkeys(own.calendar for own in resources))}
        self.openings = [Openings([calendar], timetable, self.first, self.last) for calendar in calendars]
        self._openings_of = dict(zip(calendars, self.openings, strict=True))
        calendar_of_unit = {(unit.name, unit.number): calendars[unit.calendar] for unit in timetable.units}
        cell_numbers: dict[str | None, int] = {cell: at for at, cell in enumerate(self.cells)}

        self.calendar_of = np.array([calendar_of_unit[task.machine, task.unit] for task in tasks], np.intp)
        self.cell_of = np.array([cell_numbers.get(task.cell, len(self.cells)) for task in tasks], np.intp)
        self.is_late = np.array([self.deliveries[task.order].hours_late > 0 for task in tasks], bool)
        self.is_held = np.array([task.is_held for task in tasks], bool)
        self.setup_ends = self._setup_ends()
        self.people_of: dict[int, dict[str, None]] = defaultdict(dict)

        units, heads = list(self._unit_lanes()), list(self._head_lanes())
        self.by = {
            "machine": units,
            "person": heads,
            "order": self._order_lanes(),
            "cell": self._in_cells(units, heads),
        }

    def title_of(self, cell: str | None) -> str:
        return "" if cell is None else self.cell_titles.get(cell, cell)

    def heading_of(self, cell: str) -> str:
        """Gives a cell's title with the word in front, unless it has that already."""
        title = self.title_of(cell)
        return title if "cell" in title.casefold().split() else f"Cell {title}"

    def _setup_ends(self) -> Hours:
        starts = np.array([task.start for task in self.timetable.tasks], float)
        setups = np.array([task.setup for task in self.timetable.tasks])
        ends = starts.copy()
        for at, openings in enumerate(self.openings):
            own = (self.calendar_of == at) & (setups > 0)
            ends[own] = openings.after_work(starts[own], setups[own])
        return ends

    def _empty_lanes(self, resources: Sequence[Resource]) -> Iterator[tuple[Resource, Lane]]:
        """Outside machines come last, since each may need many lanes."""
        counts = Counter(own.name for own in resources)
        for own in sorted(resources, key=lambda own: (own.is_outside, natural_key(own.name), own.number)):
            title = f"{own.name} #{own.number}" if counts[own.name] > 1 else own.name
            note = "outside" if own.is_outside else self.title_of(own.cell)
            yield own, Lane(title=title, note=note, cell=own.cell, openings=self._openings_of[own.calendar])

    def _unit_lanes(self) -> Iterator[Lane]:
        bars = defaultdict(list)
        for at, task in enumerate(self.timetable.tasks):
            bars[task.machine, task.unit].append(Bar(task.start, task.end, at))
        for unit, lane in self._empty_lanes(self.timetable.units):
            for own in _side_by_side(bars[unit.name, unit.number]):
                yield replace(lane, unit=unit).with_bars(own)

    def _head_lanes(self) -> Iterator[Lane]:
        bars = defaultdict(list)
        for duty in self.timetable.duties:
            bars[duty.worker, duty.head].append(Bar(duty.start, duty.end, self.places[duty.order, duty.operation]))
        for head, lane in self._empty_lanes(self.timetable.heads):
            for bar in bars[head.name, head.number]:
                self.people_of[bar.task][lane.title] = None
            yield lane.with_bars(bars[head.name, head.number])

    def _order_lanes(self) -> list[Lane]:
        """An order's lane is closed while the whole shop is. The order that is done first comes first."""
        timetable = self.timetable
        calendars = {unit.calendar for unit in timetable.units if not unit.is_outside}
        shop = Openings(calendars or self._openings_of, timetable, self.first, self.last)
        lanes = []
        for delivery in sorted(timetable.deliveries, key=lambda delivery: delivery.done):
            bars = [Bar(timetable.tasks[at].start, timetable.tasks[at].end, at) for at in self.tasks_of[delivery.order]]
            lanes.append(
                Lane(title=delivery.order, note=delivery.part, openings=shop, delivery=delivery).with_bars(bars)
            )
        return lanes

    def _in_cells(self, units: list[Lane], heads: list[Lane]) -> list[Lane]:
        lanes = []
        for cell in (*self.cells, None):
            members = [replace(lane, note="" if lane.unit else "person") for lane in units + heads if lane.cell == cell]
            if members:
                lanes += [
                    Lane(title="In no cell" if cell is None else self.heading_of(cell), cell=cell),
                    *members,
                ]
        return lanes


def _side_by_side(bars: Iterable[Bar]) -> list[list[Bar]]:
    """Shares bars, which come in the order of their starts, among as few lanes as keep them apart."""
    lanes: list[list[Bar]] = [[]]
    free_from = [(-np.inf, 0)]
    for bar in bars:
        if free_from[0][0] <= bar.start + _ROUNDING:
            at = heapq.heappop(free_from)[1]
        else:
            at = len(lanes)
            lanes.append([])
        lanes[at].append(bar)
        heapq.heappush(free_from, (bar.end, at))
    return lanes
