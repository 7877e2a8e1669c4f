"""Follows a run. The host owns the deadline and the cancel, whatever the plugin does."""

import queue
import time
from collections.abc import Callable
from typing import Protocol

from vcms_api.data.result import Progress
from vcms_api.host.messages import Activity, Ended, Message, Request, Warned
from vcms_api.host.runners import Runner

_TICK = 0.1
"""Seconds between two calls of `on_progress`."""
_GRACE = 1.5
"""Seconds that a run gets to hand in what it has."""
_OVERRUN = 1.03
"""The multiple of the time limit from which the grace counts, since a long run takes longer to wind up."""
_FIRST_PLAN_GRACE = 3.0
"""Seconds beyond the limit for a run that is not under way yet, and so has nothing to hand in."""
_STARTING = 12.0
"""Seconds that a run gets to be under way, however short its limit. A busy machine needs them to load a plugin."""


class Flag(Protocol):
    """Something that can be set from another thread, such as a `threading.Event`."""

    def is_set(self) -> bool: ...


class Watch:
    """Takes in the messages of a run until it ends or is overdue."""

    def __init__(self, runner: Runner, request: Request) -> None:
        self._runner = runner
        self._request = request
        self._activity = Activity("Starting")
        self._activity_since = request.began
        self._paused_seconds = 0.0
        self._cancelled_at: float | None = None
        self._under_way_at: float | None = None
        self._ended: Ended | None = None
        self.warnings: dict[str, str] = {}
        """The sentences for the result, by their topic. A plugin's sentence is its own topic, so it stands once."""

    @property
    def cancelled(self) -> bool:
        """Whether the user has cancelled the run."""
        return self._cancelled_at is not None

    def seconds(self) -> float:
        """Gives the seconds that have been used of the time limit."""
        now = self._activity_since if self._activity.paused else time.monotonic()
        return now - self._request.began - self._paused_seconds

    def progress(self) -> Progress:
        """Gives the state of the run."""
        activity = self._activity
        return Progress(self.seconds(), activity.text, None, paused=activity.paused, done=activity.done)

    def until_end(self, on_progress: Callable[[Progress], object] | None, cancel: Flag | None) -> Ended | None:
        """Gives the run's last message, or None if the run must be stopped. Ctrl-C cancels, and a second one raises."""
        while True:
            try:
                if cancel is not None and cancel.is_set():
                    self.cancel()
                self._listen()
                if self._ended or self._is_overdue():
                    return self._ended
                if on_progress:
                    on_progress(self.progress())
            except KeyboardInterrupt:
                if self.cancelled:
                    raise
                self.cancel()

    def cancel(self) -> None:
        """Asks the run to hand in what it has."""
        if not self.cancelled:
            self._cancelled_at = time.monotonic()
            if not self._ended:
                self._runner.cancel()

    def _listen(self) -> None:
        """Takes in the messages of one tick."""
        until = time.monotonic() + _TICK
        while not self._ended:
            if self._catch_up() and self._runner.inbox.empty():
                return
            try:
                message = self._runner.inbox.get(timeout=max(0.0, until - time.monotonic()))
            except queue.Empty:
                return
            self._take(message)
            if self._under_way_at is None and self._shows_it_is_under_way(message):
                self._under_way_at = self.seconds()
            if time.monotonic() > until + _GRACE:  # a run that floods the host does not hold it
                return

    def _take(self, message: Message) -> None:
        if isinstance(message, Activity):
            now = time.monotonic()
            if self._activity.paused:
                self._paused_seconds += now - self._activity_since
            self._activity = message
            self._activity_since = now
        elif isinstance(message, Warned):
            self.warnings[message.text] = message.text
        elif isinstance(message, Ended):
            self._ended = message

    def _catch_up(self) -> bool:
        """Does the slow work that the last message has left, and tells whether there was any."""
        return False

    def _shows_it_is_under_way(self, message: Message) -> bool:
        return True

    def _seconds_to_hand_in(self) -> float:
        """Gives the time that a cancelled run needs beyond the usual grace."""
        return 0.0

    def _is_overdue(self) -> bool:
        if self._cancelled_at is not None:
            since_cancel = time.monotonic() - self._cancelled_at
            if since_cancel > _GRACE + self._seconds_to_hand_in():
                return True
        limit = self._request.time_limit * _OVERRUN
        if self._under_way_at is None:
            return self.seconds() > max(limit + _FIRST_PLAN_GRACE, _STARTING)
        return self.seconds() > max(limit, self._under_way_at) + _GRACE
