"""What a solve for cells and a search for a schedule share: their progress, and the way to stop them."""

import threading
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, Signal

from vcms_api import Model, Progress
from vcms_desktop.state.task_queue import TaskQueue


class Searching(QObject):
    changed = Signal()
    """It has begun, made progress, or ended."""
    began = Signal()
    ended = Signal()
    failed = Signal(str)
    said = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._queue = TaskQueue(self)
        self._stop = threading.Event()
        self.is_running = False
        self.is_brief = False
        """Whether what runs takes only moments, so that its progress is not worth showing."""
        self.progress = Progress(0.0, "Starting", None)
        self.objective = ""
        self.unit = ""
        self.time_limit = 0.0
        self.curve: list[tuple[float, float]] = []
        self.bounds: list[tuple[float, float]] = []

    @property
    def is_stopping(self) -> bool:
        return self.is_running and self._stop.is_set()

    def stop(self) -> None:
        """Ends the search, and keeps the best plan so far."""
        if self.is_running:
            self._stop.set()
            self.changed.emit()

    def close(self) -> None:
        self._stop.set()

    def _begin(self, model: Model, objectives: Sequence[str], time_limit: float) -> None:
        """The curve is that of the first objective, which is the model's own first if none is named."""
        self.is_running = True
        self._stop = threading.Event()
        self.curve = []
        self.bounds = []
        self.objective = next(iter(objectives), model.objectives[0].name)
        self.unit = next((own.unit for own in model.objectives if own.name == self.objective), "")
        self.progress = Progress(0.0, "Starting", None)
        self.time_limit = time_limit

    def _tell_of_wait(self, activity: str) -> None:
        self._queue.post(partial(self._note, Progress(0.0, activity, None, paused=True)))

    def _note(self, progress: Progress) -> None:
        if not self.is_running:
            return
        self.progress = progress
        if progress.plan:
            self.curve.append((progress.seconds, progress.plan.objectives[self.objective]))
        if self.objective in progress.bounds:
            self.bounds.append((progress.seconds, progress.bounds[self.objective]))
        self.changed.emit()
