"""Turns a problem into the arrays of the search, and a finished occupancy into a plan."""

from collections.abc import Iterator

import numpy as np

from vcms_api import Plan
from vcms_plugins.floor.data import HOUR, Resource
from vcms_plugins.floor.dispatching.calendars import never_closes
from vcms_plugins.floor.dispatching.encoding import LONGEST_HORIZON, Encoding
from vcms_plugins.floor.dispatching.kernels.arrays import NONE
from vcms_plugins.floor.dispatching.kernels.rows import Table
from vcms_plugins.floor.dispatching.resources import firsts, integers
from vcms_plugins.models.schedule.problem import Booked, ScheduleProblem
from vcms_plugins.models.schedule.search.arrays import LEAST_HOURS, BookedDutyRow, BookedRow, FloorArrays, UnitRow
from vcms_plugins.models.schedule.search.booking.occupancy import Occupancy
from vcms_plugins.numerics.kernels.bundle import Floats, Ints


class EncodedProblem:
    """A problem's arrays, and the names that belong to their numbers."""

    def __init__(self, problem: ScheduleProblem) -> None:
        self._problem = problem
        self._encoding = Encoding(problem.floor, offers_all=True)
        resources = self._encoding.resources
        vendors = [unit for unit in problem.floor.units if resources.is_outside(unit.name)]
        self._units = sorted([*resources.units, *vendors], key=lambda unit: resources.kind_of[unit.name])
        self._number_of = {(unit.name, unit.number): number for number, unit in enumerate(self._units)}
        self.names = [(job.order, step.name) for job in problem.floor.jobs for step in job.operations]
        """The order and the name of each operation."""
        self.floor = self._arrays()

    def reach_further(self) -> bool:
        """Lays the calendars out further, and tells whether they could still grow."""
        horizon = self._encoding.calendars.horizon
        if horizon >= LONGEST_HORIZON:
            return False
        self._encoding.calendars_beyond(horizon)
        self.floor = self._arrays()
        return True

    def to_plan(self, occupancy: Occupancy) -> Plan:
        """Gives the plan of an occupancy in which everything is booked."""
        in_time = np.argsort(occupancy.slots["start"], kind="stable")
        slots = occupancy.slots[in_time]
        names = [self.names[operation] for operation in in_time.tolist()]
        places = [(unit.name, unit.number, unit.cells[0]) for unit in self._units]
        columns = (slots[name].tolist() for name in ("unit", "start", "end"))
        schedule = [(*own, *places[unit], start, end) for own, unit, start, end in zip(names, *columns, strict=True)]
        duties = sorted(self._duty_rows(occupancy, names, slots["duty"].tolist()), key=lambda row: row[4])
        return self._problem.to_plan(schedule, duties)

    def starts_and_units(self, plan: Plan) -> tuple[Floats, Ints]:
        """Gives each operation's start and unit in a plan. One that has no usable row starts at infinity on NONE."""
        rows = {(row.order, row.operation): row for row in plan.schedule}
        starts, units = np.full(len(self.names), np.inf), np.full(len(self.names), NONE, np.int64)
        for operation, own in enumerate(self.names):
            row = rows.get(own)
            if row is not None:
                starts[operation], units[operation] = row.start, self._unit_for(operation, row.machine, row.unit or 1)
        return starts, units

    def _unit_for(self, operation: int, machine: str, number: int) -> int:
        """Gives a unit's number among all units, or NONE if it does not exist or cannot do the operation."""
        can_do = any(option.machine == machine for option in self._encoding.work.steps[operation].options)
        return self._number_of.get((machine, number), NONE) if can_do else NONE

    def _duty_rows(
        self, occupancy: Occupancy, names: list[tuple[str, str]], first_duties: list[int]
    ) -> Iterator[tuple[str, str, str, int, float, float]]:
        heads, rows = self._problem.floor.heads, occupancy.duties.tolist()
        for own, duty in zip(names, first_duties, strict=True):
            while duty != NONE:
                head, start, end, duty = rows[duty]
                yield (*own, heads[head].name, heads[head].number, start, end)

    def _arrays(self) -> FloorArrays:
        floor, resources, work = self._problem.floor, self._encoding.resources, self._encoding.work
        units = self._unit_table()
        successor = _successors(work.jobs, len(work.operations))
        has_successor = np.flatnonzero(successor != NONE)
        booked, booked_duties = self._bookings()
        usual = work.options[work.operations["first"]]
        elapsed = (usual["setup"] + usual["run"]) / resources.kind_arrays.open_share[usual["kind"]]
        return FloorArrays(
            jobs=work.jobs,
            operations=work.operations,
            options=work.options,
            due=np.array([job.due for job in floor.jobs], float),
            earliest=self._earliest(booked),
            successor=successor,
            first_predecessor=firsts(np.bincount(successor[has_successor], minlength=len(successor))),
            predecessors=has_successor[np.argsort(successor[has_successor], kind="stable")].astype(np.int64),
            first_unit=firsts(np.bincount(units["kind"], minlength=len(resources.machines))),
            units=units,
            kinds=resources.kind_arrays,
            heads=resources.head_arrays,
            home=integers(map(self._cell_of, floor.heads)),
            calendars=self._encoding.calendars,
            booked=booked,
            first_booked_duty=firsts(map(len, booked_duties)),
            booked_duties=np.array([duty for own in booked_duties for duty in own], BookedDutyRow.table(0).dtype),
            move_hours=floor.move_hours,
            handover_hours=floor.handover_hours,
            family_setup=floor.family_setup,
            usual_hours=float(elapsed.sum()) / max(1, len(elapsed)) or 1.0,
        )

    def _cell_of(self, resource: Resource) -> int:
        return NONE if resource.cells[0] is None else self._encoding.resources.cell_of[resource.cells[0]]

    def _unit_table(self) -> Table:
        resources = self._encoding.resources
        kind = integers(resources.kind_of[unit.name] for unit in self._units)
        cell = integers(map(self._cell_of, self._units))
        is_outside = resources.kind_arrays.is_outside[kind]
        number_of = {own: number for number, own in enumerate(resources.calendars) if not never_closes(own)}
        calendar = integers(number_of.get(unit.calendar, NONE) for unit in self._units)
        return UnitRow.table(
            len(kind),
            kind=kind,
            calendar=np.where(is_outside, NONE, calendar),
            cell=cell,
            place=np.where(cell == NONE, len(resources.cells) + kind, cell),
            is_outside=is_outside,
        )

    def _earliest(self, booked: Table) -> Floats:
        work = self._encoding.work
        release = work.jobs["release"][work.operations["job"]]
        return np.asarray(np.maximum(release, np.where(booked["is_held"], booked["start"], self._problem.now)))

    def _bookings(self) -> tuple[Table, list[list[tuple[int, float, float]]]]:
        """A booking on a unit that can no longer do its operation counts as none."""
        table = BookedRow.table(len(self.names), unit=NONE)
        duties: list[list[tuple[int, float, float]]] = [[] for _ in self.names]
        if not self._problem.booked:
            return table, duties
        heads = {(head.name, head.number): number for number, head in enumerate(self._problem.floor.heads)}
        for operation, own in enumerate(self.names):
            booked = self._problem.booked.get(own)
            if booked is None:
                continue
            unit = self._unit_for(operation, booked.machine, booked.unit)
            if unit != NONE:
                end, now = max(booked.end, booked.start + LEAST_HOURS), self._problem.now
                states = booked.is_held, booked.has_started(now), booked.is_finished(now)
                table[operation] = (unit, booked.start, end, *states)
                duties[operation] = list(self._open_parts(booked, self._units[unit], heads))
        return table, duties

    def _open_parts(
        self, booked: Booked, unit: Resource, heads: dict[tuple[str, int], int]
    ) -> Iterator[tuple[int, float, float]]:
        """Yields the parts of a booking's duties for which the unit and a skilled head are still open."""
        floor = self._problem.floor
        for worker, number, start, end in sorted(booked.duties, key=lambda duty: duty.start):
            head = heads.get((worker, number))
            if head is None or (worker, unit.name) not in floor.skills:
                continue
            for span in unit.calendar.open_spans(floor.moment(start), floor.moment(end)):
                for opens, closes in floor.heads[head].calendar.open_spans(*span):
                    yield head, max(start, (opens - floor.start) / HOUR), min(end, (closes - floor.start) / HOUR)


def _successors(jobs: Table, count: int) -> Ints:
    successor = np.arange(1, count + 1, dtype=np.int64)
    successor[jobs["end"] - 1] = np.where(jobs["feeds"] == NONE, NONE, jobs["first"][jobs["feeds"]])
    return successor
