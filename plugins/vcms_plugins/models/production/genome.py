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
    def __init__(self, problem: ProductionProblem) -> None:
        self.problem, self._lp = problem, Quantities(problem)
        triples = list(self._lp.form.pieces)
        self._machines = {key: at for at, key in enumerate(dict.fromkeys(key[:5] for key in triples))}
        workers = dict.fromkeys((*key[:4], key[5]) for key in triples)
        self._workers = {key: at for at, key in enumerate(workers, len(self._machines))}
        operations = {key: at for at, key in enumerate(dict.fromkeys(key[:4] for key in triples))}
        self._bits = np.array([(self._machines[key[:5]], self._workers[*key[:4], key[5]]) for key in triples], int)
        self._bits = self._bits.reshape(-1, 2)
        self._operation = np.array([operations[key[:4]] for key in triples], int)
        needs_training = np.array([problem.skills[key[5], key[4]] == "trainable" for key in triples], bool)
        order = np.lexsort((needs_training, self._operation))
        self._fallback = order[np.unique(self._operation[order], return_index=True)[1]]
        self._cells_at = len(self._machines) + len(self._workers)

    @cached_property
    def genome(self) -> Genome:
        periods = len(self.problem.periods)
        blocks = (
            Block("machines", (periods, len(self._machines) // periods), 2, by_period=True),
            Block("workers", (periods, len(self._workers) // periods), 2, by_period=True),
            Block("cell", (periods, len(self.problem.machines)), len(self.problem.cells), by_period=True),
        )
        return Genome(blocks=blocks, evaluate=self._evaluate, to_plan=self._to_plan, from_plan=self._from_plan)

    def _decode(self, genes: Genes) -> float:
        """The program pays for training by the hour. The cost that it gives has the full price of each pair."""
        lp, cells = self._lp, genes[self._cells_at :].reshape(len(self.problem.periods), -1)
        has_triple = np.bincount(self._operation, genes[self._bits].all(axis=1), len(self._fallback)) > 0
        genes[self._bits[self._fallback[~has_triple]]] = 1
        for own in cells:
            fit_sizes(own, len(self.problem.cells), self.problem.max_size)
        lp.hold(lp.pieces, 0, np.where(genes[self._bits].all(axis=1), np.inf, 0))
        lp.hold(lp.seats, np.eye(len(self.problem.cells))[cells])
        lp.hold(lp.trained, 0, 1)
        return lp.solve() + float((lp.program.cost[lp.trained] * (lp.needed_training() - lp.values[lp.trained])).sum())

    def _evaluate(self, population: Genes) -> Figures:
        """Its costs are those of the linear program. Whole pieces cost a little more."""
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
                    if (gene := bits.get((row.period, row.part, row.route, at, name))) is not None:
                        genes[gene] = 1
        return genes + cells_in(self.problem, plan).ravel().tolist()
