"""Passes plans to the host no faster than it can score them. The newest wins."""

import threading
import time
from collections.abc import Callable

from vcms_api.data.plan import Plan, count_rows
from vcms_api.host.messages import Found, Message

SECONDS_A_ROW = 4e-5
"""About what it takes to build, send, score, summarise and save one row of a plan."""
_QUIET = 2
"""The wait after a plan, as a multiple of what it cost. It leaves the cores to the solver."""
_LAST_WORD = 0.5
"""The seconds for which a plan waits while the run is ending."""


class Outbox:
    def __init__(self, send: Callable[[Message], None]) -> None:
        self._send = send
        self._lock = threading.RLock()
        self._waiting: Callable[[], Plan] | None = None
        self._is_preview = False
        self._timer: threading.Timer | None = None
        self._free_at = 0.0
        self.plan_seconds = 0.0
        """What the last plan cost."""
        self.on_plan: Callable[[Plan], None] | None = None
        """It is called with each plan that has gone out."""

    def say(self, message: Message) -> None:
        with self._lock:
            self._send(message)

    def offer(self, make: Callable[[], Plan], *, ending: bool, is_preview: bool = False) -> None:
        """While the run is `ending`, a plan waits a moment: the run's last word will most likely replace it."""
        with self._lock:
            self._waiting = make
            self._is_preview = is_preview
            least_wait = _LAST_WORD if ending else 0.0
            wait = max(self._free_at - time.perf_counter(), least_wait)
            if wait <= 0:
                self.flush()
            elif self._timer is None:  # so that the plan gets out even if the solver hangs after it
                self._timer = threading.Timer(wait, self.flush)
                self._timer.daemon = True
                self._timer.start()

    def flush(self) -> None:
        with self._lock:
            make = self.withdraw()
            if make:
                plan = make()
                self._send(Found(plan, is_preview=self._is_preview))
                self.plan_seconds = count_rows(plan) * SECONDS_A_ROW
                self._free_at = time.perf_counter() + _QUIET * self.plan_seconds
                if self.on_plan:
                    self.on_plan(plan)

    def withdraw(self) -> Callable[[], Plan] | None:
        """Takes back the plan that is waiting, if there is one."""
        with self._lock:
            if self._timer:
                self._timer.cancel()
            make, self._waiting, self._timer = self._waiting, None, None
            return make
