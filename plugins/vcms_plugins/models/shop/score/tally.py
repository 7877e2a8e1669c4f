"""A plan's tables added up in the ways that the rules and the costs need."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from vcms_api import Load, Member, Plan, Supply, Work
from vcms_plugins.floor.streams import Course, Stream
from vcms_plugins.models.routing import Lot, Step, Times, find_step, lots_of
from vcms_plugins.models.shop.problem import ShopProblem
from vcms_plugins.models.shop.problem.facts import Name
from vcms_plugins.models.tolerance import TOLERANCE

Station = tuple[str, str, str | None]
"""A period, a machine or worker, and the cell in which its units pool their hours."""


class Task(NamedTuple):
    """A `work` row with the hours that it takes."""

    row: Work
    hours: float
    labour: float
    times: Times


def _hours_by_part(tasks: Iterable[Task]) -> Mapping[tuple[str, str], Mapping[str, float]]:
    found: dict[tuple[str, str], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for row, hours, _, _ in tasks:
        if row.cell is not None:
            found[row.period, row.part][row.cell] += hours
    return dict(found)


class Tally:
    def __init__(self, problem: ShopProblem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        self.facts, self.prices = problem.facts, problem.prices

    @cached_property
    def named_cells(self) -> list[str]:
        """The cells that the plan speaks of."""
        plan = self.plan
        names = [row.cell for row in plan.cells if row.kind != "part"]
        others = [*(row.cell for row in plan.work), *(c for row in plan.labour for c in (row.home, row.cell))]
        return [name for name in dict.fromkeys([*names, *others]) if name is not None]

    @cached_property
    def cells(self) -> list[str]:
        """All cells, empty ones too. With fewer cells than today, a plan may keep any of today's names."""
        usual = self.problem.cells.names
        others = [name for name in self.named_cells if name not in usual]
        spare = [name for name in usual if name not in self.named_cells][: len(others)]
        return [name for name in usual if name not in spare] + others

    @cached_property
    def seats(self) -> Mapping[tuple[str, Name], Mapping[str, float]]:
        """By period and name: the units or heads in each cell that has some."""
        found: dict[tuple[str, Name], dict[str, float]] = defaultdict(dict)
        for row in self.plan.cells:
            if row.kind != "part" and row.count > TOLERANCE:
                cells = found[row.period, (row.kind, row.name)]
                cells[row.cell] = cells.get(row.cell, 0) + row.count
        return found

    def cell_sizes(self, period: str, kind: str) -> dict[str, float]:
        sizes = dict.fromkeys(self.cells, 0.0)
        for name in self.facts.grouped:
            for cell, units in self.seats[period, name].items():
                sizes[cell] += units if name[0] == kind else 0
        return sizes

    @cached_property
    def lots(self) -> list[Lot]:
        return lots_of(self.plan.work)

    def course_of(self, lot: Lot) -> Course:
        """A lot is in progress if it begins at a step at which orders wait. Any other is held to its whole route."""
        first = lot.rows[0]
        return self._courses[first.part, first.route, first.operation]

    @cached_property
    def _courses(self) -> Mapping[tuple[str, str | None, str], Course]:
        """The course for each part, route and operation with which a lot begins."""
        found = {}
        for part, route, operation in dict.fromkeys((lot.part, lot.route, lot.rows[0].operation) for lot in self.lots):
            step = self.steps[part, route, operation]
            if step and Stream(part, route, step.operation) in self.facts.demand:
                found[part, route, operation] = Course(part, route, step.operation)
            else:
                found[part, route, operation] = Course(part, route)
        return found

    def stream_of(self, row: Supply) -> Stream:
        """The row's operation may be spelt otherwise than the shop's."""
        if row.operation is None:
            return Stream(row.part, row.route)
        step = find_step(self.facts.routes[row.part].get(row.route, ()), row.operation)
        return Stream(row.part, row.route, step.operation if step else row.operation)

    @cached_property
    def steps(self) -> Mapping[tuple[str, str | None, str], Step | None]:
        """The step of the routings for each part, route and operation that the plan names."""
        found = {}
        for part, route, operation in dict.fromkeys((row.part, row.route, row.operation) for row in self.plan.work):
            found[part, route, operation] = find_step(self.facts.routes[part].get(route, ()), operation)
        return found

    @cached_property
    def tasks(self) -> list[Task]:
        """Work on a machine that cannot do it takes no hours. It breaks a rule."""
        found = []
        for row in self.plan.work:
            step = self.steps[row.part, row.route, row.operation]
            times = step.machines.get(row.machine) if step else None
            if times:
                labour = times.setup + row.quantity * times.labour_time
                found.append(Task(row, times.setup + row.quantity * times.time, labour, times))
        return found

    @cached_property
    def machine_hours(self) -> Mapping[Station, float]:
        """Setups and run times, without the slowdown by breakdowns."""
        found: dict[Station, float] = defaultdict(float)
        for row, hours, _, _ in self.tasks:
            found[row.period, row.machine, row.cell] += hours
        return dict(found)

    @cached_property
    def cell_hours(self) -> Mapping[str, Mapping[str, float]]:
        """By period and cell: its machine hours. Empty cells count too."""
        found = {period: dict.fromkeys(self.cells, 0.0) for period in self.facts.periods}
        for (period, _, cell), hours in self.machine_hours.items():
            if cell is not None:
                found[period][cell] += hours
        return found

    def hours_and_due(self) -> Iterator[tuple[str, float, float]]:
        """Yields each cell with its machine hours in all periods together, and the least that it should have."""
        periods = self.facts.periods
        crews = [self.cell_sizes(period, "worker") for period in periods]
        for cell in self.cells:
            due = self.problem.workload.due(len(periods), sum(heads[cell] for heads in crews))
            yield cell, sum(self.cell_hours[period][cell] for period in periods), due

    @cached_property
    def part_hours(self) -> Mapping[tuple[str, str], Mapping[str, float]]:
        """By period and part: its machine hours in each cell that it visits."""
        return _hours_by_part(self.tasks)

    @cached_property
    def part_hours_of_new_lots(self) -> Mapping[tuple[str, str], Mapping[str, float]]:
        """The same, without the lots in progress."""
        begun = {(lot.period, lot.part, lot.number) for lot in self.lots if self.course_of(lot).operation}
        return _hours_by_part(
            task for task in self.tasks if (task.row.period, task.row.part, task.row.lot) not in begun
        )

    @cached_property
    def loads(self) -> tuple[Load, ...]:
        """One for each machine and worker in each cell in which it has units or heads."""
        worked: dict[Station, float] = defaultdict(float)
        for row in self.plan.labour:
            worked[row.period, row.worker, row.home] += row.hours
        grouped, found = set(self.facts.grouped), []
        for (period, (kind, name)), capacity in self.facts.capacity.items():
            seats = self.seats[period, (kind, name)].items()
            for cell, units in seats if (kind, name) in grouped else [(None, capacity.units)]:
                if kind == "machine":
                    hours = self.machine_hours.get((period, name, cell), 0.0) * self.facts.slowdown(name, period)
                else:
                    hours = worked[period, name, cell]
                if units:
                    regular, usable = units * capacity.hours, self.facts.usable(period, (kind, name))
                    limit = units * usable.hours + units * usable.overtime_hours
                    found.append(Load(period, kind, name, cell, hours, regular, limit))
        return tuple(found)

    @cached_property
    def _supply(self) -> Mapping[tuple[str, Stream], Supply]:
        return {(row.period, self.stream_of(row)): row for row in self.plan.supply}

    def supply(self, period: str, stream: Stream) -> Supply:
        """A missing row holds zeros."""
        return self._supply.get((period, stream)) or Supply(
            period, stream.part, stream.route, operation=stream.operation
        )

    @cached_property
    def trained(self) -> Mapping[tuple[str, str], str]:
        """The first period in which each (worker, machine) pair is trained."""
        latest_first = sorted(self.plan.training, key=lambda row: -self.facts.periods.index(row.period))
        return {(row.worker, row.machine): row.period for row in latest_first}

    def families(self) -> Iterator[Member]:
        """A part belongs to the cell with most of its machine hours, or of its operations if it has none."""
        visits: dict[tuple[str, str], dict[str, float]] = defaultdict(lambda: defaultdict(float))
        timeless = {key for key, hours in self.part_hours.items() if not any(hours.values())}
        for row in self.plan.work if timeless else ():
            if row.cell is not None:
                visits[row.period, row.part][row.cell] += 1
        rank = {cell: index for index, cell in enumerate(self.cells)}
        for key, hours in self.part_hours.items():
            weights = visits[key] if key in timeless else hours
            yield Member(key[0], max(sorted(weights, key=rank.__getitem__), key=weights.__getitem__), "part", key[1])
