"""The best genes so far. Scoring a plan takes as long as thousands of decodings, so they are reported sparingly."""

import threading
import time
from collections.abc import Callable

import numpy as np

from vcms_api import Plan
from vcms_plugins.numerics.heuristics.budget import Budget
from vcms_plugins.numerics.heuristics.judging import Figures, Genes, are_better

_QUIET = 10
"""The wait after a report, as a multiple of what it took."""


class Record:
    """A record keeps the best genes of all threads, and reports their plan from time to time."""

    def __init__(self, budget: Budget, to_plan: Callable[[Genes], Plan]) -> None:
        self._budget, self._to_plan = budget, to_plan
        self._lock = threading.RLock()
        self.genes: Genes | None = None
        self.rank = np.full(3, np.inf)
        self._is_due, self._free_at = False, 0.0
        self.report_seconds = 0.0

    def offer(self, genes: Genes, rank: Figures, done: int) -> None:
        """Keeps the genes if their rank is the best so far, and reports the best if that is due.

        `done` counts the iterations so far. Where they are limited, they stand in for the clock.
        """
        with self._lock:
            if are_better(rank, self.rank):
                self.genes = genes.copy()
                self.rank = rank.copy()
                breach_of_rules, breach_of_limits, value = rank
                self._is_due = not (breach_of_rules or breach_of_limits)
                if self._is_due:
                    self._budget.note(float(value))
            is_counted = self._budget.iterations is not None
            now = done if is_counted else time.perf_counter()
            if self._is_due and now >= self._free_at:
                self.flush()
                self._free_at = 2 * done if is_counted else time.perf_counter() + _QUIET * self.report_seconds

    def flush(self) -> None:
        """Reports the best genes now, if they are valid and have not been reported."""
        with self._lock:
            if self._is_due and self.genes is not None:
                began = time.perf_counter()
                self._budget.job.report(self._to_plan(self.genes))
                self._is_due = False
                self.report_seconds = time.perf_counter() - began
