"""Runs a log's orders through the simulator again."""

import math
from collections.abc import Sequence
from dataclasses import replace

from vcms_api import AnalysisJob
from vcms_plugins.analyses.calibration.fitting import Days
from vcms_plugins.analyses.calibration.history import LoggedOrder
from vcms_plugins.analyses.simulation.running import StoppedError
from vcms_plugins.floor.data import HOUR, Floor
from vcms_plugins.floor.dispatching import Policy, dispatch

_AS_BOOKED = Policy(breakdowns=False)
"""Each order has its real times, so nothing is left to chance."""


class Replay:
    """Today's floor with the log's orders, each released at its first booking."""

    def __init__(
        self, job: AnalysisJob, floor: Floor, orders: Sequence[LoggedOrder], finished: Sequence[LoggedOrder]
    ) -> None:
        self._job = job
        self._floor = floor
        log_end = (max(order.last for order in orders) - self._floor.start) / HOUR
        self._seen_until = {order.name: log_end for order in set(orders) - set(finished)}
        self._known: dict[float, Days] = {}

    def days(self, handover_hours: float) -> Days:
        """Gives each order's lead time. One that had no time to finish is cut off at the log's end, as the real one is.

        It raises StoppedError in place of another run once the job should stop.
        """
        if handover_hours not in self._known:
            if self._job.should_stop():
                raise StoppedError
            releases = {job.order: job.release for job in self._floor.jobs}
            last_seen = dict(releases)
            for row in dispatch(replace(self._floor, handover_hours=handover_hours), _AS_BOOKED).schedule:
                seen_until = self._seen_until.get(row.order, math.inf)
                if row.start < seen_until:
                    last_seen[row.order] = max(last_seen[row.order], min(row.end, seen_until))
            self._known[handover_hours] = {name: (last_seen[name] - releases[name]) / 24 for name in releases}
        return self._known[handover_hours]
