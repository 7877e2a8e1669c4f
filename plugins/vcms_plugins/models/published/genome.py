"""How a published model writes a plan as genes. The papers' solvers and `search` work on the same ones."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from math import prod
from random import Random
from typing import Any, ClassVar

import numpy as np

from vcms_api import Block, Genome, Job, Plan, Work
from vcms_plugins.models.published.annealing import Engine
from vcms_plugins.models.published.problem import PublishedProblem
from vcms_plugins.models.published.problem.tasks import TaskProblem
from vcms_plugins.numerics.heuristics.judging import Figures, Genes
from vcms_plugins.numerics.kernels.compiling import pause_while_compiling


class CompiledEncoding(ABC):
    """This is the base of a model's encoding, which turns plans into genes and genes into plans."""

    engine: ClassVar[Engine]
    problem: PublishedProblem
    blocks: tuple[Block, ...]
    cross: Callable[[list[int], list[int], Random], None] | None = None
    mutate: Callable[[list[int], Random], None] | None = None

    @abstractmethod
    def new_data(self) -> Any:
        """Builds the arrays that the kernels read and write. Each thread needs its own."""

    @abstractmethod
    def read(self, data: Any, genes: Mapping[str, Genes]) -> Plan:
        """Builds the plan of genes that have just been decoded into `data`. The genes come by block."""

    @abstractmethod
    def write(self, plan: Plan, genes: Mapping[str, Genes]) -> None:
        """Sets the genes that the plan has a value for."""

    @cached_property
    def offsets(self) -> dict[str, int]:
        """The offsets say where each block begins, under the names that the kernels use."""
        starts = accumulate((prod(block.shape) for block in self.blocks), initial=0)
        return {f"{block.name}_at": start for block, start in zip(self.blocks, starts, strict=False)}

    def table(self, kind: str, column: str) -> Figures:
        """Gives a column of the parts, machines or workers as an array by period and name."""
        problem = self.problem
        names = getattr(problem, f"{kind}s")
        return np.array(
            [[problem.figures(kind, period, name)[column] for name in names] for period in problem.periods], float
        )

    def labels(self, plan: Plan) -> dict[str | None, int]:
        """Gives a number to each of a plan's cells."""
        named = dict.fromkeys(row.cell for rows in (plan.cells, plan.work) for row in rows)
        return {cell: at % len(self.problem.cells) for at, cell in enumerate(named)}

    @cached_property
    def genome(self) -> Genome:
        """This is the encoding in the form that the solvers take."""
        data = self.new_data()

        def evaluate(population: Genes) -> Figures:
            figures = np.empty((len(population), self.engine.objectives + 1))
            self.engine.evaluate(data, population, figures)
            return figures

        def to_plan(genes: Genes) -> Plan:
            repaired = np.array([genes], np.int64)
            evaluate(repaired)
            return self.read(data, self._by_block(repaired[0]))

        def from_plan(plan: Plan) -> Sequence[int]:
            genes = np.zeros(len(genome.choices), np.int64)
            self.write(plan, self._by_block(genes))
            return list(np.clip(genes, 0, np.array(genome.choices) - 1))

        def prepare(job: Job) -> None:
            with pause_while_compiling(job):
                evaluate(np.zeros((1, len(genome.choices)), np.int64))

        genome = Genome(
            blocks=self.blocks, evaluate=evaluate, to_plan=to_plan, from_plan=from_plan,
            cross=self.cross, mutate=self.mutate, prepare=prepare,
        )  # fmt: skip
        return genome

    def _by_block(self, genes: Genes) -> dict[str, Genes]:
        pieces = np.split(genes, list(self.offsets.values())[1:])
        return {block.name: own.reshape(block.shape) for block, own in zip(self.blocks, pieces, strict=True)}


class TaskEncoding(CompiledEncoding):
    """This base holds the tasks of `cubic` and `workforce` as their kernels read them."""

    problem: TaskProblem

    @cached_property
    def tasks(self) -> list[tuple[str, str, list[str]]]:
        """Each task is a part, a machine and a crew. They are in the order of the parts."""
        return [(part, machine, list(task.times)) for (part, machine), task in self.problem.tasks.items()]

    @cached_property
    def times(self) -> Any:
        """The times for a piece are by task and member of its crew."""
        return padded([list(task.times.values()) for task in self.problem.tasks.values()], 0.0)

    @cached_property
    def task_part(self) -> Any:
        """This holds the number of each task's part."""
        parts = positions(self.problem.parts)
        return np.array([parts[part] for part, _, _ in self.tasks])

    @cached_property
    def task_arrays(self) -> dict[str, Any]:
        """These arrays describe the tasks, under the names that the kernels use."""
        machines = positions(self.problem.machines)
        workers = positions(self.problem.workers)
        return {
            "first_task": np.searchsorted(self.task_part, np.arange(len(self.problem.parts) + 1)),
            "task_machine": np.array([machines[machine] for _, machine, _ in self.tasks]),
            "crew_size": np.array([len(crew) for _, _, crew in self.tasks]),
            "crew": padded([[workers[worker] for worker in crew] for _, _, crew in self.tasks], 0),
        }

    def worker_block(self) -> Block:
        """Gives the block of genes that chooses a member of each task's crew in each period."""
        periods = len(self.problem.periods)
        sizes = [len(crew) for _, _, crew in self.tasks]
        return Block("worker", (periods, len(sizes)), sizes * periods, by_period=True)

    def done_in(self, plan: Plan) -> Iterator[tuple[int, int, int, Work]]:
        """Yields the period, task and member of the crew, and the row, for all work that still fits the shop."""
        periods = positions(self.problem.periods)
        tasks = positions(list(self.problem.tasks))
        for row in plan.work:
            task = tasks.get((row.part, row.machine))
            if row.period in periods and task is not None:
                _, _, crew = self.tasks[task]
                yield periods[row.period], task, positions(crew).get(row.worker, 0), row


def positions(names: Sequence[Any]) -> dict[Any, int]:
    """Gives the position of each name in a sequence."""
    return {name: at for at, name in enumerate(names)}


def padded(rows: Sequence[Sequence[float]], filler: float) -> Any:
    """Puts rows of different lengths into one array, of the filler's type."""
    array = np.full((len(rows), max(1, *map(len, rows))), filler)
    for at, row in enumerate(rows):
        array[at, : len(row)] = row
    return array
