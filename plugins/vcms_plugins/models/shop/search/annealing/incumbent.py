"""Keeps the best plan of all threads, and passes it on to the job."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass

from vcms_api import Job
from vcms_plugins.models.shop.search.annealing.goal import SearchGoal
from vcms_plugins.models.shop.search.bookkeeping.additions import excess_of_limits
from vcms_plugins.models.shop.search.bookkeeping.state import BOUGHT, CHANGES, COST, JOB_HOURS, SHORT, UNDERLOAD, State
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.encoding.decoding import Decoder
from vcms_plugins.numerics.kernels.bundle import Ints


@dataclass(frozen=True)
class Snapshot:
    """A snapshot is a copy of a state's plan."""

    memory: Ints
    figures: Mapping[str, float]
    """These are the objectives, the pieces that are short and bought, and how far it is `lacking` from being valid."""
    excess: Mapping[int, float]
    """This is what it has too much, for each of the plugins' limits that it breaks."""
    underload: float
    """These are the hours that its cells lack of a strict least."""


class Incumbent:
    """The incumbent is the best plan so far. Any thread may offer a better one."""

    best: Snapshot

    def __init__(self, encoding: Encoding, goal: SearchGoal, job: Job, *, needs_lead_time: bool = False) -> None:
        self._encoding, self.goal, self._job = encoding, goal, job
        self.needs_lead_time = needs_lead_time
        self._lock = threading.Lock()
        self.is_unbeatable = False

    def offer(self, state: State, imbalance: float) -> None:
        """Takes the state's plan if it is the best so far. The state's limits must not be soft."""
        objectives = {"cost": max(0.0, state.totals[COST]), "changes": state.totals[CHANGES], "imbalance": imbalance}
        if self.needs_lead_time:
            objectives["lead_time"] = max(0.0, state.totals[JOB_HOURS]) / state.delays.jobs
        objectives = {name: float(value) for name, value in objectives.items()}
        figures = objectives | {"short": float(state.totals[SHORT]), "bought": float(state.totals[BOUGHT])}
        underload = float(state.totals[UNDERLOAD]) if state.data.members.least_is_strict else 0.0
        excess = excess_of_limits(state)
        figures["lacking"] = underload + sum(excess.values())
        with self._lock:
            if hasattr(self, "best") and not self.goal.prefers(figures, self.best.figures):
                return
            self.best = Snapshot(state.memory.copy(), figures, excess, underload)
            if not self.goal.allows(figures):
                return
            floor = self.goal.floor()
            self.is_unbeatable = figures["cost"] == 0 and self.goal.value(figures) <= floor
            self._job.report(Decoder(self._encoding, state), objectives)
            if self.goal.value(figures) <= floor:
                self._job.report_bound(floor)
