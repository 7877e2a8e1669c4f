"""The `search` form over compiled genes: ever longer cycles of annealing on each thread, which share the best."""

import math
import time
from typing import Any

import numpy as np

from vcms_api import Genome, Job
from vcms_plugins.models.published.annealing import Engine, Walk
from vcms_plugins.models.published.genome import Coding
from vcms_plugins.numerics.heuristics.budget import NO_LIMIT, Budget, on_each_thread
from vcms_plugins.numerics.heuristics.judging import Genes, Judge
from vcms_plugins.numerics.heuristics.record import Record
from vcms_plugins.numerics.kernels.compiling import pause_while_compiling
from vcms_plugins.numerics.kernels.dice import new_dice

_SWEEPS = (50, 20_000)
"""Moves for each gene, in the first cycle and in the longest."""
_GENES_AT_ONCE = 1_000_000
"""Decoded between two looks at the clock."""


class GeneSearch:
    def __init__(self, coding: Coding) -> None:
        self._coding = coding

    def run(self, job: Job, *, iterations: int | None, stop_when_settled: bool) -> None:
        engine, genome, new_data = self._coding.engine, self._coding.genome, self._coding.new_data
        with pause_while_compiling(job):
            engine.anneal(new_data(), _new_walk(job, genome, 0), 0, 1.0)
            genome.evaluate(np.zeros((0, len(genome.choices)), np.int64))
        budget = Budget(job, iterations, settles=stop_when_settled)
        record = Record(budget, genome.to_plan)
        start = np.array(genome.from_plan(job.start), np.int64) if job.start and genome.from_plan else None

        def work(thread: int) -> None:
            _Walker(engine, new_data(), _new_walk(job, genome, thread), budget, record, thread).run(start)

        on_each_thread(job, work, budget.stop)
        record.flush()


def _new_walk(job: Job, genome: Genome, thread: int) -> Walk:
    judge, choices = Judge(job), np.array(genome.choices, np.int64)
    return Walk(
        dice=new_dice(job.seed, thread), choices=choices, free=np.flatnonzero(choices > 1), terms=judge.terms,
        limits=judge.limits, genes=0 * choices, rank=np.full(3, np.inf), trial=0 * choices, trial_rank=np.zeros(3),
        best=0 * choices, best_rank=np.full(3, np.inf), figures=np.zeros(len(judge.names) + 1), prices=np.ones(2),
        rises=np.zeros(2048), rises_seen=0, heat=1.0, moves=0,
    )  # fmt: skip


class _Walker:
    def __init__(self, engine: Engine, data: Any, w: Walk, budget: Budget, record: Record, thread: int) -> None:
        self._engine, self._data, self._w, self._budget, self._record = engine, data, w, budget, record
        self._dice = np.random.default_rng([budget.job.seed, thread])
        self._began = time.perf_counter()

    def run(self, start: Genes | None) -> None:
        w, genes = self._w, max(1, len(self._w.free))
        self._go_to(self._dice.integers(w.choices) if start is None else start)
        w.prices[:], w.heat = 1e15, 1e-3  # a descent, which gives a plan even if starting up took all of the time
        moves = min(_SWEEPS[0] * genes, _GENES_AT_ONCE // genes, self._budget.iterations or NO_LIMIT)
        self._engine.anneal(self._data, w, 0 if self._budget.iterations == 0 else moves, 1.0)
        self._record.offer(w.best, w.best_rank, w.moves)
        w.prices[:] = 100
        sweeps = _SWEEPS[0]
        while (left := self._moves_left()) > 0:
            if self._record.genes is not None and self._dice.random() < 0.5:
                self._go_to(self._record.genes)
            moves = sweeps * genes
            self._cycle(left if 2 * moves > left else moves, *self._heats())
            sweeps = min(_SWEEPS[1], 2 * sweeps)

    def _go_to(self, genes: Genes) -> None:
        w = self._w
        w.genes[:], w.rank[:], w.prices[:] = genes, np.inf, np.maximum(w.prices, 10)
        self._engine.anneal(self._data, w, 1, 1.0)
        self._record.offer(w.best, w.best_rank, w.moves)

    def _moves_left(self) -> int:
        left = self._budget.left(self._w.moves)
        if self._budget.iterations is not None:
            return left
        pace = self._w.moves / max(1e-6, time.perf_counter() - self._began)
        return min(left, math.ceil(0.98 * pace * self._budget.job.seconds_left()) + 100)

    def _heats(self) -> tuple[float, float]:
        """The first and the last, from the moves that were lately turned down. So they fit any goal and any money."""
        rises = self._w.rises[: self._w.rises_seen]
        small, usual = np.quantile(rises, [0.02, 0.5]) if len(rises) else (1.0, 1.0)
        first = usual * math.exp(self._dice.uniform(math.log(0.05), math.log(0.5)))
        return first, min(first / 10, max(small / 10, first / 3000))

    def _cycle(self, moves: int, first_heat: float, last_heat: float) -> None:
        w, end = self._w, self._w.moves + moves
        w.heat, cooling = first_heat, (last_heat / first_heat) ** (1 / moves)
        while step := min(end - w.moves, 1 + _GENES_AT_ONCE // len(w.genes), self._budget.left(w.moves)):
            self._engine.anneal(self._data, w, step, cooling)
            self._record.offer(w.best, w.best_rank, w.moves)
