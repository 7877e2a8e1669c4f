"""The process around the window."""

import gc
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from vcms_api import keep_warm
from vcms_desktop.state.task_queue import message_of
from vcms_desktop.window import MainWindow

_SWITCH_INTERVAL = 0.0001
"""Seconds. Painting lets go of Python's lock at each stroke, and has to wait this long to get it back."""
# A collection holds up the window, so the more it would disturb, the more new objects it waits for.
_OBJECTS_WHILE_BUSY = 10_000_000
_OBJECTS_WHILE_IN_USE = 3_000_000
_OBJECTS_WHILE_UNWATCHED = 50_000


@contextmanager
def main_window() -> Iterator[MainWindow]:
    """Gives the main window, and closes it at the end. It shows any error of its commands, and stays open."""
    QApplication.setStyle("Fusion")
    window = MainWindow()
    hook = sys.excepthook
    interval = sys.getswitchinterval()
    sys.excepthook = lambda _, error, __: window.complain(message_of(error))
    sys.setswitchinterval(_SWITCH_INTERVAL)
    # A collection in a worker thread would destroy widgets there, and a full one holds up the window.
    gc.disable()
    collector = QTimer(window, interval=1000)
    collector.timeout.connect(partial(_collect, window))
    collector.start()
    try:
        yield window
    finally:
        window.close()
        collector.stop()
        gc.enable()
        sys.setswitchinterval(interval)
        sys.excepthook = hook


def _collect(window: MainWindow) -> None:
    """Collects garbage when nobody is looking, and otherwise rarely."""
    threshold = _OBJECTS_WHILE_UNWATCHED
    if window.workspace and window.workspace.session.is_busy:
        threshold = _OBJECTS_WHILE_BUSY
    elif window.workspace and window.isActiveWindow():
        threshold = _OBJECTS_WHILE_IN_USE
    if gc.get_count()[0] > threshold:
        gc.collect()


class _Application(QApplication):
    """macOS hands over the files to open as events."""

    file_wanted = Signal(object)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_wanted.emit([Path(event.file())])
        return super().event(event)


def run(files: Sequence[Path]) -> int:
    """Opens the window with these files, and gives the exit status once it is closed."""
    app = _Application(sys.argv[:1])
    app.setApplicationName("VCMS")
    app.setDesktopFileName("vcms")
    with keep_warm(), main_window() as window:
        signal.signal(signal.SIGINT, lambda *_: app.quit())
        app.file_wanted.connect(window.open_files)
        window.show()
        QTimer.singleShot(0, partial(window.begin, files))
        return app.exec()
