"""A plan's tables added up in the ways that the rules and the costs need."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, Generic, TypeVar

from vcms_api import Load, Member, Plan, Supply, Work
from vcms_plugins.models.published.problem import PublishedProblem
from vcms_plugins.models.published.problem.tasks import TaskProblem
from vcms_plugins.models.routing import Lot, find_step, lots_of
from vcms_plugins.models.tolerance import TOLERANCE

P = TypeVar("P", bound=PublishedProblem)
Broken = Iterator[str]


class Tally(Generic[P]):
    def __init__(self, problem: P, plan: Plan, *, empty_lots: bool = False) -> None:
        """Work of no pieces counts only in a model with `empty_lots`. A part's only route need not be named."""
        self.problem, self.plan = problem, plan
        self.work = [
            row._replace(route=problem.only_route(row.part)[0])
            if row.route is None and len(problem.routes[row.part]) == 1
            else row
            for row in plan.work
            if empty_lots or row.quantity > TOLERANCE
        ]
        self.members = [row for row in plan.cells if row.count > TOLERANCE]

    @cached_property
    def named_cells(self) -> list[str]:
        return list(dict.fromkeys(filter(None, (row.cell for rows in (self.members, self.work) for row in rows))))

    @cached_property
    def cells(self) -> list[str]:
        """All cells, empty ones too."""
        unnamed = [cell for cell in self.problem.cells if cell not in self.named_cells]
        return [*self.named_cells, *unnamed[: max(0, len(self.problem.cells) - len(self.named_cells))]]

    @cached_property
    def seats(self) -> Mapping[tuple[str, str, str, str], float]:
        """Units or heads by period, kind, name and cell."""
        found: dict[tuple[str, str, str, str], float] = defaultdict(float)
        for row in self.members:
            found[row.period, row.kind, row.name, row.cell] += row.count
        return dict(found)

    def units(self, period: str | None, kind: str, name: str, cell: str | None) -> float:
        return self.seats.get((period or "", kind, name, cell or ""), 0.0)

    def in_shop(self, period: str, kind: str, name: str) -> float:
        return sum(self.units(period, kind, name, cell) for cell in self.cells)

    def in_cell(self, period: str, kind: str, cell: str) -> float:
        return sum(self.units(period, kind, name, cell) for name in getattr(self.problem, f"{kind}s"))

    @cached_property
    def lots(self) -> list[Lot]:
        return lots_of(self.work)

    @cached_property
    def jobs(self) -> list[tuple[Work, float]]:
        """The work with its hours. Work that the routings do not allow takes none; it breaks a rule."""
        if isinstance(problem := self.problem, TaskProblem):
            once = {(row.period, row.part, row.machine): row for row in self.work}.values()
            tasks = ((row, problem.tasks.get((row.part, row.machine))) for row in once)
            return [
                (row, row.quantity * (task.times.get(row.worker or "", 0.0) if task else 0.0)) for row, task in tasks
            ]
        return [(row, row.quantity * self.time(row)) for row in self.work]

    def time(self, row: Work, column: str = "time") -> float:
        step = find_step(self.problem.routes[row.part].get(row.route, ()), row.operation)
        return getattr(step and step.machines.get(row.machine), column, 0.0)

    def hours_by(self, *columns: str) -> Mapping[Any, float]:
        """Machine hours by these columns of `work`; 0 for any other key."""
        found: dict[Any, float] = defaultdict(float)
        for row, hours in self.jobs:
            found[tuple(getattr(row, column) for column in columns)] += hours
        return found

    @cached_property
    def supply(self) -> Mapping[tuple[str, str], Supply]:
        """The plan's supply is added up to one row for each period and part."""
        found = {(period, part): Supply(period, part) for period, part in self.problem.demand}
        for row in self.plan.supply:
            before = found[row.period, row.part]
            found[row.period, row.part] = before._replace(
                made=before.made + row.made,
                bought=before.bought + row.bought,
                short=before.short + row.short,
                stock=before.stock + row.stock,
                late=before.late + row.late,
            )
        return found

    def loads(self, kind: str, worked: Mapping[Any, float] | None = None) -> list[Load]:
        """One for each name in each cell that holds it. `worked` is by period, name and cell."""
        worked = self.hours_by("period", kind, "cell") if worked is None else worked
        found = []
        for (period, own, name, cell), units in self.seats.items():
            if own == kind:
                hours = units * self.problem.figures(kind, period, name)["hours"]
                found.append(Load(period, kind, name, cell, worked.get((period, name, cell), 0.0), hours, hours))
        return found

    def families(self) -> tuple[Member, ...]:
        """A part belongs to the cell with most of its machine hours."""
        hours = self.hours_by("period", "part", "cell")
        found = []
        for period, part in self.problem.demand:
            if own := [cell for cell in self.cells if (period, part, cell) in hours]:
                found.append(Member(period, max(own, key=lambda cell: hours[period, part, cell]), "part", part))
        return tuple(found)
