"""The `search` form over compiled genes: ever longer cycles of annealing on each thread, which share the best."""

import math
import time
from typing import Any

import numpy as np

from vcms_api import Genome, Job
from vcms_plugins.models.published.annealing import Engine, Walk
from vcms_plugins.models.published.genome import CompiledEncoding
from vcms_plugins.numerics.heuristics.budget import NO_LIMIT, Budget, on_each_thread
from vcms_plugins.numerics.heuristics.judging import Genes, Judge
from vcms_plugins.numerics.heuristics.record import Record
from vcms_plugins.numerics.kernels.compiling import pause_while_compiling
from vcms_plugins.numerics.kernels.dice import new_dice

_FIRST_SWEEPS, _MOST_SWEEPS = 50, 20_000
"""The first cycle and the longest make so many moves for each gene."""
_GENES_AT_ONCE = 1_000_000
"""So many genes are decoded between two looks at the clock."""
_RISES_KEPT = 2048
"""The temperatures are chosen from so many of the latest moves that would have raised the goal."""
_DESCENT_PRICE, _DESCENT_TEMPERATURE = 1e15, 1e-3
"""With these, the walk takes next to no move for the worse."""
_FIRST_PRICE, _LEAST_PRICE_AFTER_JUMP = 100, 10
"""These prices of a breach keep a walk near valid plans, until it has found its own."""
_FROM_THE_BEST = 0.5
"""This share of the cycles begins at the best plan of all threads. The others keep the threads apart."""
_SHARE_OF_TIME_PLANNED = 0.98
"""The last cycle is planned to be cold just before the time is up."""
_SPARE_MOVES = 100
"""No cycle is planned shorter than this, however little time is left."""


class GeneSearch:
    """This search anneals the genes of a model's encoding."""

    def __init__(self, encoding: CompiledEncoding) -> None:
        self._encoding = encoding

    def run(self, job: Job, *, iterations: int | None, stop_when_settled: bool) -> None:
        """Reports ever better plans until the job stops, the moves are used up, or more has stopped paying."""
        engine, genome, new_data = self._encoding.engine, self._encoding.genome, self._encoding.new_data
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
    judge = Judge(job)
    choices = np.array(genome.choices, np.int64)
    return Walk(
        dice=new_dice(job.seed, thread),
        choices=choices,
        free=np.flatnonzero(choices > 1),
        terms=judge.terms,
        limits=judge.limits,
        genes=np.zeros_like(choices),
        rank=np.full(3, np.inf),
        trial=np.zeros_like(choices),
        trial_rank=np.zeros(3),
        best=np.zeros_like(choices),
        best_rank=np.full(3, np.inf),
        figures=np.zeros(len(judge.names) + 1),
        prices=np.ones(2),
        rises=np.zeros(_RISES_KEPT),
        rises_seen=0,
        temperature=1.0,
        moves=0,
    )


class _Walker:
    """A walker runs the cycles of annealing on one thread."""

    def __init__(self, engine: Engine, data: Any, walk: Walk, budget: Budget, record: Record, thread: int) -> None:
        self._engine = engine
        self._data = data
        self._w = walk
        self._budget = budget
        self._record = record
        self._dice = np.random.default_rng([budget.job.seed, thread])
        self._began = time.perf_counter()

    def run(self, start: Genes | None) -> None:
        """Anneals from the given genes, or from random ones, until the budget is used up."""
        walk = self._w
        genes = max(1, len(self._w.free))
        self._go_to(self._dice.integers(walk.choices) if start is None else start)
        # A descent comes first, which gives a plan even if starting up took all of the time.
        walk.prices[:], walk.temperature = _DESCENT_PRICE, _DESCENT_TEMPERATURE
        moves = min(_FIRST_SWEEPS * genes, _GENES_AT_ONCE // genes, self._budget.iterations or NO_LIMIT)
        self._engine.anneal(self._data, walk, 0 if self._budget.iterations == 0 else moves, 1.0)
        self._record.offer(walk.best, walk.best_rank, walk.moves)
        walk.prices[:] = _FIRST_PRICE
        sweeps = _FIRST_SWEEPS
        while (left := self._moves_left()) > 0:
            if self._record.genes is not None and self._dice.random() < _FROM_THE_BEST:
                self._go_to(self._record.genes)
            moves = sweeps * genes
            self._cycle(left if 2 * moves > left else moves, *self._temperatures())
            sweeps = min(_MOST_SWEEPS, 2 * sweeps)

    def _go_to(self, genes: Genes) -> None:
        walk = self._w
        walk.genes[:] = genes
        walk.rank[:] = np.inf
        walk.prices[:] = np.maximum(walk.prices, _LEAST_PRICE_AFTER_JUMP)
        self._engine.anneal(self._data, walk, 1, 1.0)
        self._record.offer(walk.best, walk.best_rank, walk.moves)

    def _moves_left(self) -> int:
        left = self._budget.left(self._w.moves)
        if self._budget.iterations is not None:
            return left
        pace = self._w.moves / max(1e-6, time.perf_counter() - self._began)
        return min(left, math.ceil(_SHARE_OF_TIME_PLANNED * pace * self._budget.job.seconds_left()) + _SPARE_MOVES)

    def _temperatures(self) -> tuple[float, float]:
        """Chooses a cycle's first and last temperature from the latest rises, so that they fit any goal."""
        rises = self._w.rises[: self._w.rises_seen]
        # At first a usual rise is taken now and then. In the end, even a small one hardly ever is.
        small, usual = np.quantile(rises, [0.02, 0.5]) if len(rises) else (1.0, 1.0)
        first = usual * math.exp(self._dice.uniform(math.log(0.05), math.log(0.5)))
        return first, min(first / 10, max(small / 10, first / 3000))

    def _cycle(self, moves: int, first_temperature: float, last_temperature: float) -> None:
        walk = self._w
        end = self._w.moves + moves
        walk.temperature = first_temperature
        cooling = (last_temperature / first_temperature) ** (1 / moves)
        moves_at_once = 1 + _GENES_AT_ONCE // len(walk.genes)
        while step := min(end - walk.moves, moves_at_once, self._budget.left(walk.moves)):
            self._engine.anneal(self._data, walk, step, cooling)
            self._record.offer(walk.best, walk.best_rank, walk.moves)
