"""The `proof` form of `grouping`: Dinkelbach's method for the ratio, and branch and price for each of its steps.

At efficacy λ, let a visit inside a cell gain 1 and a void lose λ. A grouping is better just if it gains more than
λ × all visits.
"""

import heapq
from contextlib import suppress
from fractions import Fraction

import numpy as np
from scipy.optimize import linear_sum_assignment

from vcms_api import Job, Plan
from vcms_plugins.models.grouping.problem import GroupingProblem
from vcms_plugins.models.grouping.proof.master import Branch, Master, Stopped
from vcms_plugins.numerics.kernels.bundle import Floats, Ints
from vcms_plugins.numerics.kernels.compiling import pause_while_compiling

_FIRST_MOVES = 10_000
"""Before the proof, the search makes so many moves for each machine and part."""


class GroupingProof:
    """This exact method proves a grouping best, or finds a better one."""

    def __init__(self, problem: GroupingProblem) -> None:
        self._problem = problem

    def _arrange(self) -> None:
        problem = self._problem
        self._visits = np.array(
            [[(machine, part) in problem.visits for part in problem.parts] for machine in problem.machines]
        )
        rows, columns = np.split(np.arange(len(problem.members)), [len(problem.machines)])
        if len(columns) < len(rows):
            self._visits, rows, columns = self._visits.T, columns, rows
        order = np.argsort(-self._visits.sum(axis=1), kind="stable")  # busy rows first, so that bounds soon bite
        self._visits, self._rows, self._columns = self._visits[order], rows[order], columns

    def run(self, job: Job) -> bool:
        """Reports plans and bounds. It gives False for too large a matrix, or a goal other than the efficacy."""
        if not self._problem.provable or not job.goal.only_objective or job.goal.terms[0].weights["efficacy"] >= 0:
            return False
        self._arrange()
        with pause_while_compiling(job):
            Master(self._visits.astype(float), None, job.should_stop).load()
        job.form("search").run(job, iterations=_FIRST_MOVES * len(self._problem.members), stop_when_settled=False)
        with suppress(Stopped):
            while (best := job.best()) and not best.proven:
                better = self._beat(job, best.plan)
                if better is None:
                    break
                job.report(better)
                if self._problem.score(better).objectives["efficacy"] <= best.plan.objectives["efficacy"]:
                    break  # rounding has misled it, so there is no proof
        return True

    def _beat(self, job: Job, plan: Plan) -> Plan | None:
        """Finds a better plan, or gives None once it has reported the proof that there is none."""
        ones = int(self._visits.sum())
        level = plan.objectives["efficacy"]
        weights = np.where(self._visits, 1.0, -level)
        enough = level * ones + 0.5 / Fraction(level).limit_denominator(self._visits.size).denominator
        master = Master(weights, self._problem.cells, job.should_stop)
        labels = np.array(self._problem.labels_of(plan))
        for label in np.unique(labels):
            # The plan's cells with one member more or less pin the prices down, which saves most rounds of pricing.
            for held in (labels == label) ^ np.eye(len(labels) + 1, len(labels), dtype=bool):
                if held[self._rows].any() and held[self._columns].any():
                    master.add(held[self._rows], held[self._columns])
        open_nodes: list[tuple[float, tuple[Branch, ...]]] = [(-ones, ())]
        while open_nodes:
            loss, branches = heapq.heappop(open_nodes)
            job.report_bound(job.goal.value({"efficacy": -loss / ones}))
            bound = master.bound(branches, enough)
            if bound < enough:
                continue
            shares = master.shares()
            doubts = np.triu(np.minimum(shares, 1 - shares), 1)
            if doubts.max() < 1e-6:
                return self._completed(weights, (shares > 0.5).argmax(axis=1))
            one, other = map(int, np.unravel_index(doubts.argmax(), doubts.shape))
            for together in (True, False):
                heapq.heappush(open_nodes, (-bound, (*branches, (one, other, together))))
        job.report_bound(job.goal.value({"efficacy": level}))
        return None

    def _completed(self, weights: Floats, row_labels: Ints) -> Plan:
        """Each column goes where it gains most, but for one to each cell."""
        cells = np.unique(row_labels)
        gains = (row_labels == cells[:, None]) @ weights
        labels = np.zeros(len(self._problem.members), np.int64)
        labels[self._rows], labels[self._columns] = row_labels, cells[gains.argmax(axis=0)]
        at, columns = linear_sum_assignment(gains.max(axis=0) - gains)
        labels[self._columns[columns]] = cells[at]
        return self._problem.to_plan(labels.tolist())
