"""One schedule, with all that the Schedule page asks of it. Make it in a thread, since that takes its time."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vcms_api import TABLES, Grid, InputError, Report, Shop, Waits, listing, rebook, schedule_changes, shown
from vcms_desktop.state.schedule.lanes import Lane, Lanes
from vcms_desktop.state.schedule.openings import Marks
from vcms_desktop.state.schedule.wording import effect, how_long, outcome, some_columns, summary, wait_table, when

Step = tuple[str, str]
"""An order and one of its operations."""
_BRIEF_COLUMNS = ("Order", "Part", "Customer", "Due", "Done", "Days late")
_PRINTED_COLUMNS = ("Order", "Part", "Description", "Customer", "Quantity", "Start", "Due", "Done", "Days late")
"""Of the order list, so much fits below the chart, and so much across a page."""
_MOST_PEOPLE = 2
_A_MINUTE = 1 / 60
_OF_THE_BOOKING = ("booked_operations", "booked_duties", "now", "frozen_hours")
"""Planning again fills these tables and settings, so they do not count as the planner's data."""
_WITHOUT_CELLS = "#0072b2"
"""The colour of all bars in a shop that has no cells."""


class Move(NamedTuple):
    """Where and when the planner wants an operation to start."""

    order: str
    operation: str
    machine: str
    unit: int
    start: float


class Schedule:
    def __init__(self, report: Report) -> None:
        timetable = report.timetable
        if timetable is None or not timetable.tasks:
            raise InputError(f"No schedule was found. {' '.join(report.result.warnings[:2])}")
        self.report = report
        self.timetable = timetable
        self.run: int | None = None
        """Its number in the project, while it is kept there."""
        self.lanes = Lanes(timetable, report.titles)
        pinned = ((row.order, row.operation) for row in report.shop.booked_operations if row.pinned == "yes")
        self.pins = frozenset(pin for pin in pinned if pin in self.lanes.places)
        self.frozen_hours: float = report.shop.setting("frozen_hours") or 0.0
        self.summary = summary(timetable)
        self.headline = report.headline
        remarks = (*report.result.warnings, *report.result.assumed)
        self.assumed = Grid("Warnings, and what was assumed", ("Remark",), tuple((text,) for text in remarks))
        self.colours: dict[str | None, str] = {cell: report.colour(cell) for cell in self.lanes.cells}
        self.colours[None] = report.colour(None) if self.lanes.cells else _WITHOUT_CELLS
        orders = report.sections()["orders"].tables[0]
        self.brief_orders = some_columns(orders, _BRIEF_COLUMNS)
        self.printed_orders = some_columns(orders, _PRINTED_COLUMNS)
        self.change = ""
        """What the planner has done to get it, and with what effect."""
        self.effects: tuple[Grid, ...] = ()
        """What has moved since the schedule before it."""
        self._orders = {order.order: order for order in report.shop.orders}
        self._folded_orders = {order.casefold(): order for order in self.lanes.deliveries}
        self._texts = [self._text_of(task) for task in range(len(timetable.tasks))]

    def is_for(self, shop: Shop) -> bool:
        """Tells whether it was made for this shop, whatever has been booked in either since."""
        return _data_of(shop) == _data_of(self.report.shop)

    def runs_in(self, cells: Report) -> bool:
        """Tells whether it runs in the cells with which a plan begins."""
        return _first_cells(cells) == _first_cells(self.report)

    def runs_as_today(self, seats: Mapping[tuple[str, str, str], int]) -> bool:
        """Tells whether it has no cells of its own, or just today's units and heads by cell, kind and name."""
        own = {(cell, kind, name): count for cell, kind, name, count in _first_cells(self.report)}
        return not own or own == dict(seats)

    def rebooked(self, pins: Iterable[Step], moves: Iterable[Move] = ()) -> Shop:
        """Gives its shop with it as the booking."""
        return rebook(self.report.shop, self.report.plan, frozen_hours=self.frozen_hours, pins=pins, moves=moves)

    def compared_with(self, before: "Schedule", deed: str) -> "Schedule":
        """Notes what was done to get it from another, and with what effect. It gives itself."""
        changes = schedule_changes(before.timetable, self.timetable)
        self.change = f"{deed}\n{effect(before.timetable, self.timetable, changes)}"
        self.effects = tuple(replace(table, when_empty="None.") for table in changes.tables)
        return self

    def account_of(self, move: Move) -> str:
        """Says where a moved operation has come to lie."""
        task = self.timetable.tasks[self.lanes.places[move.order, move.operation]]
        place = f"{self.unit_name(task.machine, task.unit)}, {when(self.timetable, task.start)}"
        earliest = ", the earliest that is possible" if task.start > move.start + _A_MINUTE else ""
        return f"{task.order}, step {task.operation} is pinned at {place}{earliest}."

    @cached_property
    def _waits(self) -> Waits:
        return Waits(self.timetable)

    def waits_of(self, order: str) -> Grid:
        return wait_table(self.lanes.deliveries[order], self._waits.of(order))

    def step(self, task: int) -> Step:
        return self.timetable.tasks[task].order, self.timetable.tasks[task].operation

    def has_started(self, task: int) -> bool:
        return self.timetable.tasks[task].start < self.timetable.now

    def machines_for(self, task: int) -> set[str]:
        """Gives the machines that can do an operation."""
        order, operation = self.step(task)
        if order not in self._orders:
            return {self.timetable.tasks[task].machine}
        _, steps = self.report.shop.steps_left(self._orders[order])
        return {row.machine for rows in steps for row in rows if row.operation == operation}

    def order_called(self, text: str) -> str | None:
        """Gives the order whose number was typed, in whatever case."""
        return (
            text.strip() if text.strip() in self.lanes.deliveries else self._folded_orders.get(text.strip().casefold())
        )

    def span_of(self, order: str) -> tuple[float, float]:
        """Gives the hours at which an order begins and is done."""
        done = self.lanes.deliveries[order].done
        return min((self.timetable.tasks[task].start for task in self.lanes.tasks_of[order]), default=done), done

    def find(self, grouping: str, text: str) -> tuple[list[Lane], Marks]:
        """Gives the lanes that fit a search, and tells of each task whether it fits.

        An order's number finds that order alone, and its lanes come in the order in which it visits them.
        """
        lanes, words, order = self.lanes.by[grouping], text.casefold().split(), self.order_called(text)
        found = np.full(len(self._texts), order is None)
        if order:
            found[self.lanes.tasks_of[order]] = True
            visited = [lane for lane in lanes if found[lane.tasks].any()]
            return sorted(visited, key=lambda lane: lane.starts[found[lane.tasks]][0]), found
        if not words:
            return lanes, found
        for word in words:
            found &= [word in own for own in self._texts]
        named = [lane for lane in lanes if not lane.is_heading and all(word in lane.title.casefold() for word in words)]
        return named or [lane for lane in lanes if found[lane.tasks].any()], found

    def unit_name(self, machine: str, unit: int) -> str:
        return f"{machine} {self.report.unit_numbers(machine, [unit])}".strip()

    def describe(self, at: int) -> list[str]:
        """Says in three lines what an operation is, when and where it is done, and what becomes of its order."""
        timetable, task = self.timetable, self.timetable.tasks[at]
        part = " ".join(filter(None, (task.part, self.report.description("part", task.part))))
        place = self.unit_name(task.machine, task.unit)
        if task.cell is not None:
            place += f" in {self.lanes.heading_of(task.cell)}"
        facts = [f"{when(timetable, task.start)} to {when(timetable, task.end)} on {place}"]
        if task.setup:
            facts.append(f"setup {how_long(task.setup)}")
        if self.lanes.people_of.get(at):
            facts.append(f"by {listing(self.lanes.people_of[at], _MOST_PEOPLE)}")
        if self.has_started(at):
            facts.append("started")
        elif task.is_held:
            facts.append("pinned" if self.step(at) in self.pins else "frozen")
        return [
            f"{task.order}, step {task.operation}: {shown(round(task.pieces))} × {part}",
            " · ".join(facts),
            outcome(timetable, self.lanes.deliveries[task.order]),
        ]

    def _text_of(self, at: int) -> str:
        task, order = self.timetable.tasks[at], self._orders.get(self.timetable.tasks[at].order)
        words = (
            task.order,
            task.part,
            self.report.description("part", task.part),
            order.customer if order else None,
            f"{task.machine} #{task.unit}",
            self.report.description("machine", task.machine),
            self.lanes.title_of(task.cell),
            *self.lanes.people_of.get(at, ()),
            "late" if self.lanes.is_late[at] else None,
        )
        return " ".join(filter(None, words)).casefold()


def _data_of(shop: Shop) -> dict[str, object]:
    tables: dict[str, object] = {name: getattr(shop, name) for name in TABLES if name not in _OF_THE_BOOKING}
    return tables | {"settings": {row.key: row.value for row in shop.settings if row.key not in _OF_THE_BOOKING}}


def _first_cells(report: Report) -> set[tuple[str, str, str, float]]:
    members = [row for row in report.plan.cells if row.kind != "part" and row.count]
    first = min({row.period for row in members}, key=report.shop.period_names.index, default=None)
    return {(row.cell, row.kind, row.name, row.count) for row in members if row.period == first}
