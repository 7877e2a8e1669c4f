"""What all jobs of a run share: the request, the clock, and the way to the host."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from vcms_api.host.messages import Activity, Request, Warned
from vcms_api.host.outbox import Outbox

SMALL = 15_000
"""Routing rows times periods for which a second of search goes a long way."""
SEARCHING = "Searching"
_LEAST_SECONDS = 0.7
"""A small shop gets this much search, even if starting up has used all of a short time limit."""


class Context:
    def __init__(self, request: Request, outbox: Outbox, cancelled: threading.Event) -> None:
        self.request, self.outbox, self.cancelled = request, outbox, cancelled
        self.size = len(request.case.shop.routings) * len(request.case.shop.period_names)
        self.plans_to_come = 1
        """The most that the method may hand in."""
        self._paused_seconds = 0.0
        self._earliest_end: float | None = None

    def clock(self) -> float:
        return time.monotonic() - self.request.began - self._paused_seconds

    def begin(self) -> float:
        """A solver has loaded, and asks for its time."""
        self._earliest_end = self._least_end()
        return self.clock()

    def _least_end(self) -> float:
        return self._earliest_end or self.clock() + min(self.request.time_limit, _LEAST_SECONDS) * (self.size < SMALL)

    def end(self) -> float:
        """When the solver must stop for the host to have scored its last plans in time."""
        limit = self.request.time_limit
        return max(self._least_end(), limit - min(self.plans_to_come * self.outbox.plan_seconds, limit / 4))

    def warn(self, text: str) -> None:
        self.outbox.say(Warned(text))

    @contextmanager
    def pause(self, activity: str) -> Iterator[None]:
        began = time.monotonic()
        self.outbox.say(Activity(activity, paused=True))
        try:
            yield
        finally:
            self._paused_seconds += time.monotonic() - began
            self.outbox.say(Activity(SEARCHING))
