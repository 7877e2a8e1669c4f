"""Follows a run: the host owns the deadline and the cancel, whatever the solver does."""

import queue
import time
from collections.abc import Callable
from typing import Protocol

from vcms_api.data.plan import count_rows
from vcms_api.data.result import Progress
from vcms_api.host.keeper import Keeper
from vcms_api.host.messages import Activity, Bounded, Ended, Found, Request, Warned
from vcms_api.host.outbox import SECONDS_A_ROW
from vcms_api.host.runners import Runner

_TICK = 0.1
_GRACE = 1.5
"""Seconds that a solver gets to hand in its last plan."""
_FIRST_PLAN_GRACE = 3.0
_STARTING = 12.0
"""Seconds that a run gets for a first plan, however short its limit. A busy machine needs them to load a solver."""


class Flag(Protocol):
    """Such as a `threading.Event`."""

    def is_set(self) -> bool: ...


class Watch:
    def __init__(self, runner: Runner, request: Request, keeper: Keeper) -> None:
        self._runner, self._request, self._keeper = runner, request, keeper
        self._activity = Activity("Starting")
        self._activity_since = request.began
        self._paused_seconds = 0.0
        self._cancelled_at: float | None = None
        self._first_plan_at: float | None = None
        self._unscored: Found | None = None
        self._ended: Ended | None = None

    @property
    def cancelled(self) -> bool:
        return self._cancelled_at is not None

    def seconds(self) -> float:
        now = self._activity_since if self._activity.paused else time.monotonic()
        return now - self._request.began - self._paused_seconds

    def progress(self) -> Progress:
        activity, keeper = self._activity, self._keeper
        return Progress(
            self.seconds(), activity.text, keeper.best, paused=activity.paused, bounds=keeper.sound_bounds()
        )

    def until_end(self, on_progress: Callable[[Progress], object] | None, cancel: Flag | None) -> Ended | None:
        """The run's last word, or None if it had to be stopped. Ctrl-C cancels; a second one raises."""
        while True:
            try:
                if cancel is not None and cancel.is_set():
                    self.cancel()
                self._listen()
                if self._ended or self._overdue():
                    return self._ended
                if on_progress:
                    on_progress(self.progress())
            except KeyboardInterrupt:
                if self.cancelled:
                    raise
                self.cancel()

    def cancel(self) -> None:
        if not self.cancelled:
            self._cancelled_at = time.monotonic()
            if not self._ended:
                self._runner.cancel()

    def _listen(self) -> None:
        """Takes in what has come, which is at most what can be scored in a moment."""
        until = time.monotonic() + _TICK
        while not self._ended:
            if found := self._unscored:  # it stays until it is scored, in case Ctrl-C comes between
                (self._keeper.take_today if found.today else self._keeper.take)(found.plan)
                self._unscored = None
                if self._runner.inbox.empty():
                    return
            try:
                message = self._runner.inbox.get(timeout=max(0.0, until - time.monotonic()))
            except queue.Empty:
                return
            if isinstance(message, Activity):
                now = time.monotonic()
                if self._activity.paused:
                    self._paused_seconds += now - self._activity_since
                self._activity, self._activity_since = message, now
            elif isinstance(message, Found):
                self._unscored = message
                if self._first_plan_at is None and not message.today:
                    self._first_plan_at = self.seconds()
            elif isinstance(message, Bounded):
                self._keeper.bounds |= message.bounds
            elif isinstance(message, Warned):
                self._keeper.complaints[message.text] = message.text
            else:
                self._ended = message
            if time.monotonic() > until + _GRACE:  # a solver that floods the host does not hold it
                return

    def _overdue(self) -> bool:
        best = self._keeper.best
        if self._cancelled_at is not None:
            handing_in = count_rows(best) * SECONDS_A_ROW if best else 0.0
            if time.monotonic() > self._cancelled_at + _GRACE + handing_in:
                return True
        limit = self._request.time_limit * 1.03
        if self._first_plan_at is None:
            return self.seconds() > max(limit + _FIRST_PLAN_GRACE, _STARTING)
        return self.seconds() > max(limit, self._first_plan_at) + _GRACE
