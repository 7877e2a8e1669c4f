"""Work that would hold up the window runs in threads. Its outcome arrives in the window's thread."""

import os
import threading
import traceback
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from vcms_api import InputError

T = TypeVar("T")

_TURNS = ThreadPoolExecutor(max_workers=1)


def message_of(error: BaseException) -> str:
    """Puts an error into words for the planner."""
    if isinstance(error, InputError):
        return "\n".join(map(str, error.faults[:8]))
    if os.environ.get("VCMS_DEBUG"):
        traceback.print_exception(error)
    return f"VCMS or a plugin failed: {type(error).__name__}: {error}"


class TaskQueue(QObject):
    """A queue of tasks, which one thread does in order."""

    failed = Signal(str)
    _arrived = Signal(object)

    def __init__(self, parent: QObject, *, takes_turns: bool = False) -> None:
        """Of all queues that take turns, only one works at a time.

        Each thread that computes in Python takes an equal share of Python's lock, so that three of them would make
        the window four times as slow, and finish no sooner. A task that waits for something must not take turns.
        """
        super().__init__(parent)
        self._takes_turns = takes_turns
        self._jobs: deque[Callable[[], None]] = deque()
        self._lock = threading.Lock()
        self._thread: threading.Thread | None = None
        self._open = self._round = 0
        self._arrived.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return self._open > 0

    def add(
        self, work: Callable[[], T], done: Callable[[T], object], failed: Callable[[str], object] | None = None
    ) -> None:
        """Queues `work`. The window's thread then calls `done` with its value, or `failed` with a message."""
        round_ = self._round

        def job() -> None:
            outcome: Callable[[], object] | None = None
            try:
                outcome = partial(done, work()) if round_ == self._round else None
            except Exception as error:
                outcome = partial(failed or self.failed.emit, message_of(error))
            self._arrived.emit(partial(self._finish, round_, outcome))

        self._open += 1
        self._jobs.append(job)
        self.post(self._start)  # once the window has done its own work, which a busy thread would slow down

    def _start(self) -> None:
        with self._lock:
            if self._jobs and self._thread is None:
                self._thread = threading.Thread(target=self._work, daemon=True)
                self._thread.start()

    def replace(
        self, work: Callable[[], T], done: Callable[[T], object], failed: Callable[[str], object] | None = None
    ) -> None:
        """Queues `work` in place of all earlier tasks, for a question of which only the latest matters."""
        self.forget()
        self.add(work, done, failed)

    def forget(self) -> None:
        """Jobs that wait are dropped, and so is the outcome of the one that runs."""
        self._round += 1

    def post(self, call: Callable[[], object]) -> None:
        """Has the window's thread make a call. A task uses it to report progress."""
        self._arrived.emit(call)

    def join(self) -> None:
        """Waits until every queued task is done."""
        self._start()
        thread = self._thread
        if thread:
            thread.join()

    def _work(self) -> None:
        while True:
            with self._lock:
                if not self._jobs:
                    self._thread = None
                    return
                job = self._jobs.popleft()
            if self._takes_turns:
                with suppress(RuntimeError):  # the program is ending, and takes no more tasks
                    _TURNS.submit(job).result()
            else:
                job()

    def _deliver(self, call: Any) -> None:
        call()

    def _finish(self, round_: int, outcome: Callable[[], object] | None) -> None:
        self._open -= 1
        if outcome and round_ == self._round:
            outcome()
