"""How a published model writes a plan as genes. The papers' solvers and `search` work on the same ones."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from itertools import accumulate
from math import prod
from random import Random
from typing import Any, ClassVar

import numpy as np

from vcms_api import Block, Genome, Job, Plan
from vcms_plugins.heuristics.judging import Figures, Genes
from vcms_plugins.kernels.compiling import counting_out
from vcms_plugins.models.published.annealing import Engine
from vcms_plugins.models.published.problem import Published
from vcms_plugins.models.published.walking import walk


class Coding(ABC):
    engine: ClassVar[Engine]
    problem: Published
    blocks: tuple[Block, ...]
    cross: Callable[[list[int], list[int], Random], None] | None = None
    mutate: Callable[[list[int], Random], None] | None = None

    @abstractmethod
    def new_data(self) -> Any:
        """What the kernels read, and room for what they work out. Each thread needs its own."""

    @abstractmethod
    def read(self, data: Any, genes: Mapping[str, Genes]) -> Plan:
        """The plan of genes that have just been decoded."""

    @abstractmethod
    def write(self, plan: Plan, genes: Mapping[str, Genes]) -> None:
        """Sets the genes that the plan has a value for."""

    @cached_property
    def offsets(self) -> dict[str, int]:
        """Where each block begins, under the names that the kernels use."""
        starts = accumulate((prod(block.shape) for block in self.blocks), initial=0)
        return {f"{block.name}_at": start for block, start in zip(self.blocks, starts, strict=False)}

    def table(self, kind: str, column: str) -> Figures:
        """By period and name."""
        p = self.problem
        return np.array(
            [[p.figures(kind, t, name)[column] for name in getattr(p, f"{kind}s")] for t in p.periods], float
        )

    def labels(self, plan: Plan) -> dict[str | None, int]:
        """A number for each of a plan's cells."""
        named = dict.fromkeys(row.cell for rows in (plan.cells, plan.work) for row in rows)
        return {cell: at % len(self.problem.cells) for at, cell in enumerate(named)}

    @cached_property
    def genome(self) -> Genome:
        data = self.new_data()

        def evaluate(population: Genes) -> Figures:
            figures = np.empty((len(population), self.engine.objectives + 1))
            self.engine.evaluate(data, population, figures)
            return figures

        def to_plan(genes: Genes) -> Plan:
            evaluate(repaired := np.array([genes], np.int64))
            return self.read(data, self._by_block(repaired[0]))

        def from_plan(plan: Plan) -> Sequence[int]:
            self.write(plan, self._by_block(genes := np.zeros(len(genome.choices), np.int64)))
            return list(np.clip(genes, 0, np.array(genome.choices) - 1))

        def prepare(job: Job) -> None:
            with counting_out(job):
                evaluate(np.zeros((1, len(genome.choices)), np.int64))

        genome = Genome(
            blocks=self.blocks, evaluate=evaluate, to_plan=to_plan, from_plan=from_plan,
            cross=self.cross, mutate=self.mutate, prepare=prepare,
        )  # fmt: skip
        return genome

    def run(self, job: Job, *, iterations: int | None, stop_when_settled: bool) -> None:
        """It is the form `search` too."""
        walk(job, self.engine, self.genome, self.new_data, iterations=iterations, settles=stop_when_settled)

    def _by_block(self, genes: Genes) -> dict[str, Genes]:
        pieces = np.split(genes, list(self.offsets.values())[1:])
        return {block.name: own.reshape(block.shape) for block, own in zip(self.blocks, pieces, strict=True)}


def places(names: Sequence[Any]) -> dict[Any, int]:
    return {name: at for at, name in enumerate(names)}


def padded(rows: Sequence[Sequence[float]], filler: float) -> Any:
    """The rows as one array, of the filler's type."""
    array = np.full((len(rows), max(1, *map(len, rows))), filler)
    for at, row in enumerate(rows):
        array[at, : len(row)] = row
    return array
