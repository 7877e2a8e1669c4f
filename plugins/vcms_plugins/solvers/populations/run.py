"""One solver's run on a genome: it rates whole populations, and keeps and reports the best."""

import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count

import numpy as np

from vcms_api import Genome, Job
from vcms_plugins.numerics.heuristics.budget import Budget
from vcms_plugins.numerics.heuristics.judging import Figures, Genes, Judge, are_better, best_first
from vcms_plugins.numerics.heuristics.record import Record

_RESERVE = 0.15
"""The largest share of the time that is kept for the last reports."""
_ROWS_AT_ONCE = 4
"""A slow decoder gets only so many rows between two looks at the clock."""
_SLOW_SECONDS = 2e-3
"""A decoder that takes longer for one row is slow: a whole population could overrun the time limit."""
_NOT_RATED = 1e300
"""This is the breach of a row for which time ran out, so that it ranks last."""


class Run:
    """A run holds what a solver needs of a job and its genome. *Keys* are genes written as numbers from 0 to 1."""

    def __init__(self, job: Job, *, settles: bool = False, form: str = "genome") -> None:
        self.job = job
        self.judge = Judge(job)
        self.dice = np.random.default_rng(job.seed)
        self.genome: Genome = job.form(form)
        self.choices = np.array(self.genome.choices, np.int64)
        self.genome.evaluate(np.zeros((1, len(self.choices)), np.int64))  # the first call says nothing of its speed
        began = time.perf_counter()
        first = self.dice.integers(self.choices)[None]
        rank = self.judge.ranks(np.asarray(self.genome.evaluate(first), float))[0]
        self._is_slow = time.perf_counter() - began > _SLOW_SECONDS
        self.budget = Budget(job, job.options.iterations, settles=settles)
        self.record = Record(self.budget, self.genome.to_plan)
        self.done = 0
        self.population: Figures = np.zeros((0, len(self.judge.names) + 1))
        """These are the figures of the present generation: the rows that were rated last, unless a solver sets them."""
        self._best: dict[str, float] | None = None
        self._evaluations = 0
        self.record.offer(first[0], rank, 0)  # a slow decoder would keep the user waiting for a whole population
        self.reports_to_come, self._has_rated = 1, False
        self._most_reserve = _RESERVE * job.seconds_left()
        self._start = self.genome.from_plan(job.start) if job.start and self.genome.from_plan else None

    @property
    def has_valid_plan(self) -> bool:
        """This tells whether some genes so far have kept all rules."""
        return not self.record.rank[0]

    def is_over(self) -> bool:
        """Tells whether the run must end. It leaves time for its last reports, but always rates one population."""
        return self._has_rated and (not self.budget.left(self.done) or self._is_late())

    def _is_late(self) -> bool:
        reserve = min(self._most_reserve, 2 * self.reports_to_come * self.record.report_seconds)
        return self.job.should_stop() or self.job.seconds_left() < reserve

    def generations(self, most: int | None = None) -> Iterator[int]:
        """Counts the generations until the next restart, which comes after `most`.

        It goes on while no plan is valid, since a fresh start would fare no better.
        """
        for generation in count():
            self.job.report_generation(self._evaluations, self._valid_members, self._best)
            self._evaluations = 0
            if self.is_over() or (most is not None and generation >= most and self.has_valid_plan):
                return
            self.done += 1
            yield generation

    def _valid_members(self) -> Iterator[dict[str, float]]:
        return map(self._objectives_of, self.population[self.population[:, -1] == 0])

    def _objectives_of(self, figures: Figures) -> dict[str, float]:
        return dict(zip(self.judge.names, figures[:-1].tolist(), strict=True))

    def first_genes(self, size: int) -> Genes:
        """Draws a population of that size. The first one also holds the job's start."""
        genes = self.dice.integers(self.choices, size=(size, len(self.choices)))
        if self._start is not None:
            genes[0], self._start = self._start, None
        return genes

    def first_keys(self, size: int) -> Figures:
        """Draws a population of that size, as keys."""
        genes = self.first_genes(size)
        return np.asarray((genes + self.dice.uniform(0.001, 0.999, genes.shape)) / self.choices)

    def genes_of(self, keys: Figures) -> Genes:
        """Turns keys into genes. The range from 0 to 1 is cut into one equal part for each of a gene's choices."""
        return np.minimum((keys * self.choices).astype(np.int64), self.choices - 1)

    def rate(self, population: Genes) -> Figures:
        """Gives the figures of each row, and offers the best to the record.

        Rows may be repaired in place. Those for which time runs out count as invalid.
        """
        figures = np.zeros((len(population), len(self.judge.names) + 1))
        figures[:, -1] = _NOT_RATED
        step = _ROWS_AT_ONCE if self._is_slow else len(population)
        for at in range(0, len(population), step):
            figures[at : at + step] = self.genome.evaluate(population[at : at + step])
            if self._is_slow and self._is_late():
                break
        ranks = self.judge.ranks(figures)
        best = best_first(ranks)[0]
        self._has_rated = True
        self.population = figures
        self._evaluations += int(np.count_nonzero(figures[:, -1] < _NOT_RATED))
        if not figures[best, -1] and are_better(ranks[best], self.record.rank):
            self._best = self._objectives_of(figures[best])
        self.record.offer(population[best], ranks[best], self.done)
        return figures

    def ranks(self, population: Genes) -> Figures:
        """Rates a population, and gives the rank of each row."""
        return self.judge.ranks(self.rate(population))


@contextmanager
def running(job: Job, *, settles: bool = False, form: str = "genome") -> Iterator[Run]:
    """Opens a run for a job, and reports its best plan at the end.

    DEAP draws from the global `random`, so that is seeded for the run, and put back afterwards.
    """
    run = Run(job, settles=settles, form=form)
    state = random.getstate()
    random.seed(job.seed)
    try:
        yield run
    finally:
        random.setstate(state)
    run.record.flush()
