"""The tasks of `cubic` and `workforce`, as their kernels read them."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from vcms_api import Block, Plan, Work
from vcms_plugins.models.published.coding import Coding, padded, places
from vcms_plugins.models.published.tasks import TaskProblem


class TaskCoding(Coding):
    problem: TaskProblem

    @cached_property
    def tasks(self) -> list[tuple[str, str, list[str]]]:
        """The part, machine and crew of each, part by part."""
        return [(part, machine, list(task.times)) for (part, machine), task in self.problem.tasks.items()]

    @cached_property
    def times(self) -> Any:
        """By task and member of its crew."""
        return padded([list(task.times.values()) for task in self.problem.tasks.values()], 0.0)

    @cached_property
    def task_part(self) -> Any:
        parts = places(self.problem.parts)
        return np.array([parts[part] for part, _, _ in self.tasks])

    @cached_property
    def task_arrays(self) -> dict[str, Any]:
        machines, workers = places(self.problem.machines), places(self.problem.workers)
        return {
            "first_task": np.searchsorted(self.task_part, np.arange(len(self.problem.parts) + 1)),
            "task_machine": np.array([machines[machine] for _, machine, _ in self.tasks]),
            "crew_size": np.array([len(crew) for _, _, crew in self.tasks]),
            "crew": padded([[workers[worker] for worker in crew] for _, _, crew in self.tasks], 0),
        }

    def worker_block(self) -> Block:
        periods, sizes = len(self.problem.periods), [len(crew) for _, _, crew in self.tasks]
        return Block("worker", (periods, len(sizes)), sizes * periods, by_period=True)

    def done_in(self, plan: Plan) -> Iterator[tuple[int, int, int, Work]]:
        """The period, task and member of the crew for each row of work that still fits the shop."""
        periods, tasks = places(self.problem.periods), places(list(self.problem.tasks))
        for row in plan.work:
            if row.period in periods and (task := tasks.get((row.part, row.machine))) is not None:
                yield periods[row.period], task, places(self.tasks[task][2]).get(row.worker, 0), row
