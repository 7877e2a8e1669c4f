"""The `search` form of `grouping`: ever longer cycles of annealing on each thread."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from vcms_api import Infeasible, Job
from vcms_plugins.models.grouping import kernels
from vcms_plugins.models.grouping.problem import GroupingProblem
from vcms_plugins.numerics.heuristics.budget import Budget, on_each_thread
from vcms_plugins.numerics.kernels.compiling import pause_while_compiling
from vcms_plugins.numerics.kernels.dice import new_dice

_SWEEPS = (100, 5000)
"""Moves for each member, in the first cycle and in the longest."""
_MOVES_AT_ONCE = 200_000
_MOST_COUNTS = 20_000_000
"""Members × cells. It limits the number of cells only in a matrix of many thousand rows."""
_LAST_HEAT = 0.08


class GroupingSearch:
    def __init__(self, problem: GroupingProblem) -> None:
        self._problem = problem
        self._cells = problem.cells or min(problem.most_cells, _MOST_COUNTS // len(problem.members))
        number = {member: at for at, member in enumerate(problem.members)}
        pairs = [(number["machine", machine], number["part", part]) for machine, part in problem.visits]
        links = np.array(sorted([*pairs, *(pair[::-1] for pair in pairs)]), np.int64)
        self._links, self._first_link = links[:, 1], np.searchsorted(links[:, 0], np.arange(len(number) + 1))

    def run(self, job: Job, *, iterations: int | None, stop_when_settled: bool) -> None:
        if self._cells > self._problem.most_cells:
            raise Infeasible(f"This cannot be met: {self._problem.conflict}. Change it.")
        with pause_while_compiling(job):
            kernels.anneal(self._begin(job, 0), 1, 1.0, 1.0)
        budget = Budget(job, iterations, settles=stop_when_settled)
        on_each_thread(job, lambda thread: self._walk(job, budget, thread), budget.stop)

    def _begin(self, job: Job, thread: int) -> kernels.Blocks:
        """Dealing machines and parts out in turn gives each cell some of both."""
        problem, members = self._problem, len(self._first_link) - 1
        blocks = kernels.Blocks(
            dice=new_dice(job.seed, thread), machines=len(problem.machines), first_link=self._first_link,
            links=self._links, all_needed=bool(problem.cells), cell=np.full(members, -1, np.int64),
            sizes=np.zeros((self._cells, 2), np.int64), linked=np.zeros((members, self._cells), np.int64),
            inside=0, area=0, faulty=problem.cells or 0, best=np.zeros(members, np.int64), best_efficacy=-1.0,
            fault_price=1.0,
        )  # fmt: skip
        turns = np.concatenate([np.arange(len(names), dtype=np.int64) for names in (problem.machines, problem.parts)])
        kernels.take(blocks, turns % self._cells)
        if job.start:
            kernels.take(blocks, np.array(problem.labels_of(job.start), np.int64) % self._cells)
        return blocks

    def _walk(self, job: Job, budget: Budget, thread: int) -> None:
        blocks, reported = self._begin(job, thread), -1.0
        for _ in self._steps(blocks, budget, np.random.default_rng([job.seed, thread])):
            if blocks.best_efficacy > reported:
                reported, labels = blocks.best_efficacy, blocks.best.tolist()
                job.report(lambda own=labels: self._problem.to_plan(own), {"efficacy": reported})  # type: ignore[misc]
                budget.note(-reported)
            if reported == 1:
                job.report_bound(max(min(term.value({"efficacy": end}) for end in (0, 1)) for term in job.goal.terms))
                budget.stop()

    def _steps(self, blocks: kernels.Blocks, budget: Budget, dice: np.random.Generator) -> Iterator[None]:
        """A dense matrix needs more heat, and a higher price to keep its cells whole."""
        yield
        members, done = len(blocks.cell), 0
        sweeps, hottest = _SWEEPS[0], 0.3 * math.sqrt(len(blocks.links) / members)
        while True:
            first_heat = max(2 * _LAST_HEAT, hottest * dice.uniform(0.4, 1))
            steps = math.ceil(sweeps * members / _MOVES_AT_ONCE)
            for hot, cold in pairwise(np.geomspace(first_heat, _LAST_HEAT, steps + 1)):
                if not (moves := min(sweeps * members // steps, budget.left(done))):
                    return
                kernels.anneal(blocks, moves, hot, cold)
                done += moves
                yield
            blocks.fault_price *= 2 if blocks.faulty else 0.9 if blocks.fault_price > 0.3 else 1
            sweeps = min(_SWEEPS[1], math.ceil(1.3 * sweeps))
