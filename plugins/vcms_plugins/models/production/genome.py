"""`production` as genes: the machines and workers that each operation may use, and the cell of each machine."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from vcms_api import Block, Genome, Plan
from vcms_plugins.models.production.problem import ProductionProblem
from vcms_plugins.models.production.quantities import Quantities
from vcms_plugins.models.production.seating import cells_in, fit_sizes
from vcms_plugins.models.routing import lots_of
from vcms_plugins.numerics.heuristics.judging import Figures, Genes


class Encoding:
    """This encoding turns plans of `production` into genes. A linear program decodes them.

    A *triple* is an operation with one of its machines and one of that machine's workers.
    """

    def __init__(self, problem: ProductionProblem) -> None:
        self.problem = problem
        self._lp = Quantities(problem)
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
        self._cells_at = len(self._machines) + len(self._workers)

    @cached_property
    def genome(self) -> Genome:
        """This is the encoding in the form that the solvers take."""
        periods = len(self.problem.periods)
        blocks = (
            Block("machines", (periods, len(self._machines) // periods), 2, by_period=True),
            Block("workers", (periods, len(self._workers) // periods), 2, by_period=True),
            Block("cell", (periods, len(self.problem.machines)), len(self.problem.cells), by_period=True),
        )
        return Genome(blocks=blocks, evaluate=self._evaluate, to_plan=self._to_plan, from_plan=self._from_plan)

    def _decode(self, genes: Genes) -> float:
        """Repairs the genes and gives their cost, with the full price of each training.

        The linear program itself pays for training by the hour.
        """
        lp = self._lp
        cells = genes[self._cells_at :].reshape(len(self.problem.periods), -1)
        has_triple = np.bincount(self._operation, genes[self._bits].all(axis=1), len(self._fallback)) > 0
        genes[self._bits[self._fallback[~has_triple]]] = 1
        for own in cells:
            fit_sizes(own, len(self.problem.cells), self.problem.max_size)
        lp.hold(lp.pieces, 0, np.where(genes[self._bits].all(axis=1), np.inf, 0))
        lp.hold(lp.seats, np.eye(len(self.problem.cells))[cells])
        lp.hold(lp.trained, 0, 1)
        cost = lp.solve()
        unpaid_training = lp.needed_training() - lp.values[lp.trained]
        return cost + float((lp.program.cost[lp.trained] * unpaid_training).sum())

    def _evaluate(self, population: Genes) -> Figures:
        """Gives each row's cost in the linear program, and its breach. Whole pieces cost a little more."""
        costs = np.array([self._decode(genes) for genes in population])
        return np.column_stack([np.where(np.isfinite(costs), costs, 0), ~np.isfinite(costs)])

    def _to_plan(self, genes: Genes) -> Plan:
        if self._decode(np.array(genes, np.int64)) == np.inf:
            return self._lp.bought_plan()
        self._lp.hold(self._lp.trained, self._lp.needed_training())
        self._lp.solve()
        return self._lp.plan()

    def _from_plan(self, plan: Plan) -> Sequence[int]:
        genes = [0] * self._cells_at
        for lot in lots_of(plan.work):
            for at, row in enumerate(lot.rows):
                for bits, name in ((self._machines, row.machine), (self._workers, row.worker or "")):
                    gene = bits.get((row.period, row.part, row.route, at, name))
                    if gene is not None:
                        genes[gene] = 1
        return genes + cells_in(self.problem, plan).ravel().tolist()
