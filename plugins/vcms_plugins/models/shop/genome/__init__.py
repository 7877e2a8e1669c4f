"""The `genome` form of the model. Its genes are a layout, and its decoder plans all the rest."""

import threading
import zlib
from collections.abc import Sequence
from functools import lru_cache
from math import prod

import numpy as np

from vcms_api import Block, Genome, Job, Plan
from vcms_plugins.models.shop.genome.completing import Completer
from vcms_plugins.models.shop.genome.layouts import LayoutGenes
from vcms_plugins.models.shop.problem import ShopProblem
from vcms_plugins.models.shop.problem.workload import refuse_too_little_work
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.encoding.decoding import Decoder
from vcms_plugins.models.shop.search.moves import engine
from vcms_plugins.numerics.kernels.bundle import Floats, Ints
from vcms_plugins.numerics.kernels.compiling import pause_while_compiling

_LEAST_HELP_CHOICES = 4
_GENES_A_HELP_CHOICE = 4
"""The last gene asks for help unless it is 0. The longer the genome, the later a solver would come to change that
gene, and the worse a random layout is. So it has more choices there, and random genes seldom go without help."""
_REMEMBERED = 2000
"""The figures of so many layouts are kept, since a population that has converged asks for the same ones again."""


class ShopGenome:
    """This joins the genes to the completer, which serves one thread at a time."""

    def __init__(self, problem: ShopProblem) -> None:
        """Raises Infeasible if no layout keeps the rules."""
        refuse_too_little_work(problem.facts, problem.workload, len(problem.cells.names))
        self._encoding = Encoding(problem)
        self._completer = Completer(self._encoding)
        starter = self._completer.starter
        starter.set_grouping(self._completer.state, starter.today)
        self._genes = LayoutGenes(self._encoding.data, starter.today)
        self._lock = threading.Lock()
        self._figures = lru_cache(_REMEMBERED)(self._complete)

    def genome(self) -> Genome:
        """Gives the form."""
        genes = sum(prod(block.shape) for block in self._genes.blocks)
        choices = max(_LEAST_HELP_CHOICES, genes // _GENES_A_HELP_CHOICE)
        help_ = Block("help", (1,), 1 if self._encoding.problem.keep_today else choices)
        return Genome(
            blocks=(*self._genes.blocks, help_),
            evaluate=self._evaluate,
            to_plan=self._to_plan,
            from_plan=self._from_plan,
            prepare=self._prepare,
        )

    def _prepare(self, job: Job) -> None:
        with pause_while_compiling(job):
            engine.load(self._completer.state)

    def _evaluate(self, population: Ints) -> Floats:
        figures = np.zeros((len(population), 5))
        for row, genes in enumerate(population):
            with self._lock:
                self._help(genes)
                figures[row] = self._figures(genes[:-1].tobytes())
        return figures

    def _to_plan(self, row: Sequence[int]) -> Plan:
        genes = np.array(row, dtype=np.int64)
        with self._lock:
            self._help(genes)
            self._complete(genes[:-1].tobytes())
            build = Decoder(self._encoding, self._completer.state)
        return build()

    def _from_plan(self, plan: Plan) -> list[int]:
        with self._lock:
            return [*self._genes.genes_of(self._completer.layout_of(plan)).tolist(), 0]

    def _help(self, genes: Ints) -> None:
        """Puts an improved layout in the place of genes that ask for help. They then ask for none."""
        if genes[-1]:
            layout, seed = self._genes.layout_of(genes[:-1]), zlib.crc32(genes.tobytes())
            improved = self._completer.improve(layout, seed, starts_afresh=genes[-1] % 2 == 0)
            genes[:-1], genes[-1] = self._genes.genes_of(improved), 0

    def _complete(self, genes: bytes) -> list[float]:
        return self._completer.complete(self._genes.layout_of(np.frombuffer(genes, dtype=np.int64)))
