"""The best schedule of all threads, and when the job hears of it."""

import math
import threading
import time

from vcms_api import Job
from vcms_plugins.models.schedule.search.booking.ledger import count_afresh
from vcms_plugins.models.schedule.search.booking.occupancy import Occupancy, copy_of
from vcms_plugins.models.schedule.search.encoding import EncodedProblem
from vcms_plugins.models.schedule.search.rebooking.pricing import Prices, is_better

_LEAST_QUIET, _QUIET_AN_OPERATION = 0.1, 1e-3
"""The seconds between two reports. Scoring a plan takes a core from the search for about a tenth of that."""


class Incumbent:
    """The incumbent keeps a copy of the best occupancy that it is offered."""

    def __init__(self, job: Job, encoded: EncodedProblem, prices: Prices, bound: float, first: Occupancy) -> None:
        """No schedule gives the job's goal a lower value than the bound."""
        self._job, self._encoded, self._prices, self._bound = job, encoded, prices, bound
        self._lock = threading.RLock()
        self._is_reported, self._quiet_until = False, 0.0
        self.best = first
        """It is replaced, and never changed."""
        term = job.goal.terms[0]
        self.least_makespan = -math.inf
        """The bound as a makespan, where the goal is that alone."""
        if job.goal.only_objective == "makespan" and term.weights["makespan"] > 0:
            self.least_makespan = (bound - term.constant) / term.weights["makespan"]

    def objectives(self) -> dict[str, float]:
        """Gives the best schedule's objectives by name."""
        figures = self.best.figures.tolist()
        return {objective.name: figures[at] for at, objective in enumerate(self._job.model.objectives)}

    @property
    def value(self) -> float:
        """The goal's value for the best schedule. It is infinite if that exceeds a limit."""
        objectives, goal = self.objectives(), self._job.goal
        return goal.value(objectives) if goal.allows(objectives) else math.inf

    @property
    def is_unbeatable(self) -> bool:
        """Whether the best schedule meets the bound."""
        return self.value <= self._bound + 1e-9 * max(1.0, abs(self._bound)) and math.isfinite(self._bound)

    def offer(self, occupancy: Occupancy) -> None:
        """Keeps a copy of a whole schedule if it is the best so far, and reports the best if that is due."""
        count_afresh(self._encoded.floor, occupancy)
        with self._lock:
            if is_better(self._prices, occupancy.figures, self.best.figures):
                self.best, self._is_reported = copy_of(occupancy), False
            if time.monotonic() >= self._quiet_until:
                self.report()

    def report(self) -> None:
        """Reports the best schedule now, unless the job has heard of it."""
        with self._lock:
            if not self._is_reported:
                best = self.best
                self._job.report(lambda: self._encoded.to_plan(best), self.objectives())
                self._is_reported = True
                self._quiet_until = time.monotonic() + _LEAST_QUIET + _QUIET_AN_OPERATION * len(best.slots)
