"""What the parts of a run share in the child process: the request, the clock, and the way to the host."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from vcms_api.host.generations import GenerationCounter
from vcms_api.host.messages import Activity, Request, SolveRequest, Warned
from vcms_api.host.outbox import Outbox

SMALL = 15_000
"""Up to so many routing rows times periods, a second of search goes a long way."""
SEARCHING = "Searching"
LEAST_SECONDS = 0.7
"""An analysis, or the search of a small shop, gets this long even if starting up has used all of a short limit."""
_MOST_FOR_SCORING = 0.25
"""The largest share of the time limit that is kept back for the host to score the last plans."""


class Context:
    """The clock of a solve or an analysis, and its way to the host."""

    def __init__(self, request: Request, outbox: Outbox, cancelled: threading.Event) -> None:
        self.outbox = outbox
        self.cancelled = cancelled
        self._began = request.began
        self._paused_seconds = 0.0

    def clock(self) -> float:
        """Gives the seconds that have been used of the time limit."""
        return time.monotonic() - self._began - self._paused_seconds

    def warn(self, text: str) -> None:
        """Adds a sentence to the result's warnings."""
        self.outbox.say(Warned(text))

    @contextmanager
    def pause(self, activity: str, *, then: str) -> Iterator[None]:
        """Stops the clock during an activity. `then` is the activity that follows it."""
        began = time.monotonic()
        self.outbox.say(Activity(activity, paused=True))
        try:
            yield
        finally:
            self._paused_seconds += time.monotonic() - began
            self.outbox.say(Activity(then))


class SolveContext(Context):
    """What all jobs of a solve share."""

    def __init__(self, request: SolveRequest, outbox: Outbox, cancelled: threading.Event) -> None:
        super().__init__(request, outbox, cancelled)
        self.request = request
        self.size = len(request.case.shop.routings) * len(request.case.shop.period_names)
        self.generations = GenerationCounter(outbox, self.clock) if request.wants_generations else None
        self.plans_to_come = 1
        """The most plans that the method may hand in."""
        self.kept_back = 0.0
        """The share of the time limit that is kept back for the searches after the proposal's."""
        self._earliest_end: float | None = None

    def begin(self) -> float:
        """Notes that a solver has loaded and asks for its time, and gives the clock's reading."""
        self._earliest_end = self._least_end()
        return self.clock()

    def end(self) -> float:
        """Gives the reading at which the solver must stop for the host to have scored its last plans in time."""
        limit = self.request.time_limit
        for_scoring = min(self.plans_to_come * self.outbox.plan_seconds, _MOST_FOR_SCORING * limit)
        return max(self._least_end(), limit * (1 - self.kept_back) - for_scoring)

    def _least_end(self) -> float:
        if self._earliest_end:
            return self._earliest_end
        if self.size < SMALL:
            return self.clock() + min(self.request.time_limit, LEAST_SECONDS)
        return self.clock()
