"""What the runs of one case come to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vcms_plugins.analyses.simulation.intervals import Floats
from vcms_plugins.analyses.simulation.overload import Load, loads
from vcms_plugins.floor.data import Floor
from vcms_plugins.floor.dispatching import Runs, Station

_TOLERANCE = 1e-6
"""An order that is done so few hours after it is due is on time."""


class Queue(NamedTuple):
    """The orders that wait at a station: on average, and at the worst moment of an average run."""

    station: Station
    mean: float
    longest: float


@dataclass(frozen=True)
class Case:
    """Today or the proposal, with its runs."""

    floor: Floor
    runs: Runs
    span: Floats
    """The hours over which each run's work in progress is averaged."""
    loads: list[Load]
    titles: Mapping[str, str]
    """What a reader calls each cell."""

    @classmethod
    def of(cls, floor: Floor, runs: Runs, *, today: Runs, titles: Mapping[str, str] | None = None) -> "Case":
        """Both cases take today's span, or else one late order would thin out the slower case's work in progress."""
        busy = dict(zip(runs.stations, runs.busy.mean(axis=0).tolist(), strict=True))
        return cls(floor, runs, today.done.max(axis=1), loads(floor, busy), titles or {})

    def title(self, cell: str | None) -> str | None:
        return None if cell is None else self.titles.get(cell, cell)

    @property
    def overload(self) -> Load | None:
        """The highest load that the shop cannot carry."""
        return next((load for load in self.loads if load.is_overload), None)

    def of_orders(self, positions: Sequence[int]) -> dict[str, Floats]:
        """Gives the figures of these jobs by run. Those that need due dates or values are left out without them."""
        jobs = [self.floor.jobs[position] for position in positions]
        done = self.runs.done[:, positions]
        lead_times = done - np.array([job.release for job in jobs])
        due = np.array([job.due for job in jobs])
        span = np.maximum(self.span, _TOLERANCE)
        figures = {
            "lead_time": lead_times.mean(axis=1),
            "lead_time_90": np.percentile(lead_times, 90, axis=1),
            "wip": lead_times.sum(axis=1) / span,
            "on_time": (done <= due + _TOLERANCE).mean(axis=1),
            "setups": self.runs.setups[:, positions].sum(axis=1),
        }
        if any(job.value for job in jobs):
            figures["wip_value"] = lead_times @ np.array([job.value or 0.0 for job in jobs]) / span
        return figures

    def stages(self) -> dict[str, float]:
        """Gives the hours that an average order spends in each stage."""
        runs = self.runs
        hours = {
            "worked": runs.worked,
            "queueing": runs.queueing,
            "awaiting_person": runs.awaiting_person,
            "handover": runs.in_handover,
            "closed": runs.closed,
        }
        return {stage: float(own.mean()) for stage, own in hours.items()}

    def queues(self) -> list[Queue]:
        """Gives the stations at which anything waits, the longest queue first."""
        means, longest = self.runs.mean_queue.mean(axis=0), self.runs.longest_queue.mean(axis=0)
        queues = map(Queue, self.runs.stations, means.tolist(), longest.tolist())
        return sorted((queue for queue in queues if queue.mean), key=lambda queue: -queue.mean)
