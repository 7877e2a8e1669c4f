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
"""A rule yields a sentence for each place at which a plan breaks it."""


class Tally(Generic[P]):
    """A tally holds a plan beside its problem, and adds up the plan's tables on demand."""

    def __init__(self, problem: P, plan: Plan, *, empty_lots: bool = False) -> None:
        """Work of no pieces counts only in a model with `empty_lots`. A part's only route need not be named."""
        self.problem, self.plan = problem, plan
        self.work = [self._with_route(row) for row in plan.work if empty_lots or row.quantity > TOLERANCE]
        self.members = [row for row in plan.cells if row.count > TOLERANCE]

    def _with_route(self, row: Work) -> Work:
        if row.route is None and len(self.problem.routes[row.part]) == 1:
            route, _ = self.problem.only_route(row.part)
            return row._replace(route=route)
        return row

    @cached_property
    def named_cells(self) -> list[str]:
        """These are the cells that the plan names, in its order."""
        cells = (row.cell for rows in (self.members, self.work) for row in rows)
        return list(dict.fromkeys(cell for cell in cells if cell))

    @cached_property
    def cells(self) -> list[str]:
        """These are all cells, the empty ones too."""
        unnamed = [cell for cell in self.problem.cells if cell not in self.named_cells]
        empty = max(0, len(self.problem.cells) - len(self.named_cells))
        return [*self.named_cells, *unnamed[:empty]]

    @cached_property
    def seats(self) -> Mapping[tuple[str, str, str, str], float]:
        """The units or heads are added up by period, kind, name and cell."""
        found: dict[tuple[str, str, str, str], float] = defaultdict(float)
        for row in self.members:
            found[row.period, row.kind, row.name, row.cell] += row.count
        return dict(found)

    def units(self, period: str | None, kind: str, name: str, cell: str | None) -> float:
        """Gives the units or heads of a machine, worker or part in one cell."""
        return self.seats.get((period or "", kind, name, cell or ""), 0.0)

    def in_shop(self, period: str, kind: str, name: str) -> float:
        """Gives the units or heads of a machine, worker or part in all cells together."""
        return sum(self.units(period, kind, name, cell) for cell in self.cells)

    def in_cell(self, period: str, kind: str, cell: str) -> float:
        """Gives the units or heads of all names of one kind in a cell."""
        return sum(self.units(period, kind, name, cell) for name in getattr(self.problem, f"{kind}s"))

    @cached_property
    def lots(self) -> list[Lot]:
        """These are the plan's lots."""
        return lots_of(self.work)

    @cached_property
    def jobs(self) -> list[tuple[Work, float]]:
        """Each row of work comes with its hours. Work that the routings do not allow takes none; it breaks a rule."""
        if not isinstance(self.problem, TaskProblem):
            return [(row, row.quantity * self.time(row)) for row in self.work]
        one_for_each_task = {(row.period, row.part, row.machine): row for row in self.work}
        jobs = []
        for row in one_for_each_task.values():
            task = self.problem.tasks.get((row.part, row.machine))
            time = task.times.get(row.worker or "", 0.0) if task else 0.0
            jobs.append((row, row.quantity * time))
        return jobs

    def time(self, row: Work, column: str = "time") -> float:
        """Gives the time for one piece of a row of work, or 0 if the routings do not allow that work."""
        step = find_step(self.problem.routes[row.part].get(row.route, ()), row.operation)
        if step is None or row.machine not in step.machines:
            return 0.0
        time: float = getattr(step.machines[row.machine], column)
        return time

    def hours_by(self, *columns: str) -> Mapping[Any, float]:
        """Adds up the machine hours by these columns of `work`. Any other key gives 0."""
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
        """Gives a load for each machine or worker in each cell that holds it.

        `worked` holds the hours by period, name and cell. By default they are the machine hours.
        """
        worked = self.hours_by("period", kind, "cell") if worked is None else worked
        found = []
        for (period, own, name, cell), units in self.seats.items():
            if own == kind:
                hours = units * self.problem.figures(kind, period, name)["hours"]
                found.append(Load(period, kind, name, cell, worked.get((period, name, cell), 0.0), hours, hours))
        return found

    def families(self) -> tuple[Member, ...]:
        """Puts each part into the cell that has most of its machine hours."""
        hours = self.hours_by("period", "part", "cell")
        found = []
        for period, part in self.problem.demand:
            own = [cell for cell in self.cells if (period, part, cell) in hours]
            if own:
                found.append(Member(period, max(own, key=lambda cell: hours[period, part, cell]), "part", part))
        return tuple(found)
