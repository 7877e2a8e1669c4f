"""Where the threads put their plans: it keeps the best, and passes it on to the job."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass

from vcms_api import Job
from vcms_plugins.models.shop.search.aim import Aim
from vcms_plugins.models.shop.search.decoding import Decoder
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.state import BOUGHT, CHANGES, COST, SHORT, State
from vcms_plugins.numerics.kernels.bundle import Ints


@dataclass(frozen=True)
class Snapshot:
    memory: Ints
    figures: Mapping[str, float]
    """The objectives, and the pieces that are short and bought."""


class Board:
    best: Snapshot

    def __init__(self, encoding: Encoding, aim: Aim, job: Job) -> None:
        self._encoding, self.aim, self._job = encoding, aim, job
        self._lock = threading.Lock()
        self.is_unbeatable = False

    def offer(self, s: State, imbalance: float) -> None:
        """The state must keep every limit."""
        objectives = {"cost": max(0.0, s.totals[COST]), "changes": s.totals[CHANGES], "imbalance": imbalance}
        objectives = {name: float(value) for name, value in objectives.items()}
        figures = objectives | {"short": float(s.totals[SHORT]), "bought": float(s.totals[BOUGHT])}
        with self._lock:
            if hasattr(self, "best") and not self.aim.prefers(figures, self.best.figures):
                return
            self.best = Snapshot(s.memory.copy(), figures)
            if not self.aim.allows(figures):
                return
            floor = self.aim.floor()
            self.is_unbeatable = figures["cost"] == 0 and self.aim.goal.value(figures) <= floor
            self._job.report(Decoder(self._encoding, s), objectives)
            if self.aim.goal.value(figures) <= floor:
                self._job.report_bound(floor)
