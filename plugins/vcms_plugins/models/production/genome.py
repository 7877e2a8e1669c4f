"""`production` as genes: who may be trained on which machine, and the cell of each machine.

Given those two, a linear program chooses the best machines and workers for all operations at once. The paper's genes
choose them too, as in `triples.py`, but can only rule out what the program would choose.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from vcms_api import Block, Genome, Plan
from vcms_plugins.models.production.problem import ProductionProblem
from vcms_plugins.models.production.quantities import Quantities
from vcms_plugins.models.production.seating import cells_in, fit_sizes
from vcms_plugins.numerics.heuristics.judging import Figures, Genes
from vcms_plugins.numerics.linear.program import Floats


class Encoding:
    """This encoding turns plans of `production` into genes. A linear program decodes them."""

    def __init__(self, problem: ProductionProblem) -> None:
        self.problem = problem
        self._lp = Quantities(problem)

    @cached_property
    def genome(self) -> Genome:
        """This is the encoding in the form that the solvers take."""
        problem = self.problem
        cells = Block("cell", (len(problem.periods), len(problem.machines)), len(problem.cells), by_period=True)
        blocks = (*self._work_blocks(), cells)
        return Genome(blocks=blocks, evaluate=self._evaluate, to_plan=self._to_plan, from_plan=self._from_plan)

    def _work_blocks(self) -> tuple[Block, ...]:
        """Gives the genes that say who may do which work. They come before those of the cells."""
        return (Block("trained", (len(self._lp.pairs),), 2),)

    def _allow_work(self, genes: Genes) -> None:
        """Holds the linear program to what those genes allow, and may repair them.

        A pair may work from the first period on. It is paid for only if it does, and as late as pays.
        """
        trained = np.zeros(self._lp.trained.shape)
        trained[0] = genes
        self._lp.hold(self._lp.trained, trained)

    def _drop_unused(self, genes: Genes, needed_training: Floats) -> None:
        """Takes out the pairs that do not work. Another solution that is as cheap in hours might use them, and pay."""
        genes[:] = needed_training.any(axis=0)

    def _work_genes(self, plan: Plan) -> list[int]:
        taught = {(row.worker, row.machine) for row in plan.training}
        return [int(pair in taught) for pair in self._lp.pairs]

    def _decode(self, genes: Genes) -> float:
        """Repairs the genes and gives their cost, with the full price of each training that is used."""
        lp, problem = self._lp, self.problem
        cells_at = len(genes) - len(problem.periods) * len(problem.machines)
        cells = genes[cells_at:].reshape(len(problem.periods), -1)
        for own in cells:
            fit_sizes(own, len(problem.cells), problem.max_size)
        self._allow_work(genes[:cells_at])
        lp.hold(lp.seats, np.eye(len(problem.cells))[cells])
        cost = lp.solve()
        needed = lp.needed_training()
        if np.isfinite(cost):
            self._drop_unused(genes[:cells_at], needed)
        unpaid_training = needed - lp.values[lp.trained]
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
        return self._work_genes(plan) + cells_in(self.problem, plan).ravel().tolist()
