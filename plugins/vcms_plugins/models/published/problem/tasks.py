"""Routings as `cubic` and `workforce` read them: pairs of a part and a machine, each with its listed workers."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

from vcms_api import Fault, Work, listing
from vcms_plugins.models.published.problem import PublishedProblem


class Task(NamedTuple):
    """A task is all of a part's visits to one machine."""

    operations: tuple[str, ...]
    times: Mapping[str, float]
    """Each worker's time for a piece, added up over the visits."""


class TaskProblem(PublishedProblem):
    """A task problem gives each pair of a part and a machine to one of the workers that the routings list."""

    @cached_property
    def tasks(self) -> Mapping[tuple[str, str], Task]:
        """These are the tasks, by part and machine."""
        operations: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        times: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
        for part in self.parts:
            route, _ = self.only_route(part)
            for rows in self.shop.operations(part)[route]:
                for row in rows:
                    worker, own = row.worker or "", times[part, row.machine]
                    operations[part, row.machine][rows[0].operation] = None
                    own[worker] = own.get(worker, 0.0) + (row.time or 0.0)
        return {pair: Task(tuple(operations[pair]), times[pair]) for pair in times}

    def work(
        self, period: str, part: str, machine: str, worker: str, cell: str, quantity: float, location: str | None = None
    ) -> Iterator[Work]:
        """Yields a task as rows of a plan, one for each operation."""
        route, _ = self.only_route(part)
        for operation in self.tasks[part, machine].operations:
            yield Work(
                period=period,
                part=part,
                lot=1,
                route=route,
                operation=operation,
                machine=machine,
                location=location,
                worker=worker,
                cell=cell,
                quantity=quantity,
            )

    def lacks(self) -> Iterator[Fault]:
        """Yields a fault wherever the routings name no worker."""
        nobody = [index for index, row in enumerate(self.shop.routings) if row.worker is None]
        if len(nobody) == len(self.shop.routings):
            yield self.need("routings", "worker", "the worker who can do each operation. Add a row for each one.")
        else:
            for index in nobody:
                yield self.shop.fault("routings", index, "worker", f"the {self.name} model needs a worker here.")

    def remarks(self) -> Iterator[str]:
        """Warns of choices of machines, and of workers who are listed for only a part of a task."""
        choices = [part for part in self.parts if any(len(step.machines) > 1 for step in self.only_route(part)[1])]
        if choices:
            yield f"The {self.name} model has no choice of machines, so these visit all listed: {listing(choices)}."
        listed = {(row.part, row.machine, row.worker, row.operation) for row in self.shop.routings}
        partly = [
            f"{worker} for {part} on {machine}"
            for (part, machine), task in self.tasks.items()
            for worker in task.times
            if len(task.operations) > 1 and any((part, machine, worker, step) not in listed for step in task.operations)
        ]
        if partly:
            yield f"These are listed for only some visits to a machine, and do the rest in no time: {listing(partly)}."
