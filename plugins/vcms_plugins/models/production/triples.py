"""The paper's genes for `production`: the machines and workers that each operation may use."""

import numpy as np

from vcms_api import Block, Plan
from vcms_plugins.models.production.genome import Encoding
from vcms_plugins.models.production.problem import ProductionProblem
from vcms_plugins.models.routing import lots_of
from vcms_plugins.numerics.heuristics.judging import Genes
from vcms_plugins.numerics.linear.program import Floats


class TripleEncoding(Encoding):
    """In this encoding, a *triple* is an operation with one of its machines and one of that machine's workers."""

    def __init__(self, problem: ProductionProblem) -> None:
        super().__init__(problem)
        triples = list(self._lp.formulation.pieces)
        machines = dict.fromkeys((*operation, machine) for *operation, machine, _ in triples)
        self._machines = {key: at for at, key in enumerate(machines)}
        workers = dict.fromkeys((*operation, worker) for *operation, _, worker in triples)
        self._workers = {key: at for at, key in enumerate(workers, len(self._machines))}
        operations = {key: at for at, key in enumerate(dict.fromkeys(key[:4] for key in triples))}
        self._bits = np.array(
            [
                (self._machines[*operation, machine], self._workers[*operation, worker])
                for *operation, machine, worker in triples
            ],
            int,
        ).reshape(-1, 2)
        self._operation = np.array([operations[key[:4]] for key in triples], int)
        needs_training = np.array(
            [problem.skills[worker, machine] == "trainable" for *_, machine, worker in triples], bool
        )
        order = np.lexsort((needs_training, self._operation))
        self._fallback = order[np.unique(self._operation[order], return_index=True)[1]]

    def _work_blocks(self) -> tuple[Block, ...]:
        periods = len(self.problem.periods)
        return (
            Block("machines", (periods, len(self._machines) // periods), 2, by_period=True),
            Block("workers", (periods, len(self._workers) // periods), 2, by_period=True),
        )

    def _allow_work(self, genes: Genes) -> None:
        """Gives each operation at least one triple, and allows no others. The program pays for training by the hour."""
        lp = self._lp
        has_triple = np.bincount(self._operation, genes[self._bits].all(axis=1), len(self._fallback)) > 0
        genes[self._bits[self._fallback[~has_triple]]] = 1
        lp.hold(lp.pieces, 0, np.where(genes[self._bits].all(axis=1), np.inf, 0))
        lp.hold(lp.trained, 0, 1)

    def _drop_unused(self, genes: Genes, needed_training: Floats) -> None:
        """The paper's particle keeps its triples, whether they are used or not."""

    def _work_genes(self, plan: Plan) -> list[int]:
        genes = [0] * (len(self._machines) + len(self._workers))
        for lot in lots_of(plan.work):
            for at, row in enumerate(lot.rows):
                for bits, name in ((self._machines, row.machine), (self._workers, row.worker or "")):
                    gene = bits.get((row.period, row.part, row.route, at, name))
                    if gene is not None:
                        genes[gene] = 1
        return genes
