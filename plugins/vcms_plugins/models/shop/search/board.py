"""Where the threads put their plans: it keeps the best, and passes it on to the job."""

import threading
from collections.abc import Mapping
from dataclasses import dataclass

from vcms_api import Job
from vcms_plugins.kernels.bundle import Ints
from vcms_plugins.models.shop.search.aim import Aim
from vcms_plugins.models.shop.search.decoding import Decoder
from vcms_plugins.models.shop.search.encoding import Encoding
from vcms_plugins.models.shop.search.state import BOUGHT, CHANGES, COST, SHORT, State


@dataclass(frozen=True)
class Snapshot:
    memory: Ints
    figures: Mapping[str, float]
    """The objectives, and the pieces that are short and bought."""


class Board:
    def __init__(self, encoding: Encoding, job: Job | None, aim: Aim) -> None:
        self._encoding, self._job, self.aim = encoding, job, aim
        self._lock = threading.Lock()
        self.best: Snapshot | None = None

    def offer(self, s: State, imbalance: float) -> None:
        """The state must keep every limit."""
        objectives = {"cost": max(0.0, s.totals[COST]), "changes": s.totals[CHANGES], "imbalance": imbalance}
        objectives = {name: float(value) for name, value in objectives.items()}
        figures = objectives | {"short": float(s.totals[SHORT]), "bought": float(s.totals[BOUGHT])}
        with self._lock:
            if self.best is None or self.aim.prefers(figures, self.best.figures):
                self.best = Snapshot(s.memory.copy(), figures)
                if self._job and self.aim.allows(figures):
                    self._job.report(Decoder(self._encoding, s), objectives)
