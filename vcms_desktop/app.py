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
from vcms_desktop.state.lanes import message_of
from vcms_desktop.window import MainWindow


@contextmanager
def main_window() -> Iterator[MainWindow]:
    """An error in any of its commands is shown in the window, which stays open."""
    QApplication.setStyle("Fusion")
    window, hook, interval = MainWindow(), sys.excepthook, sys.getswitchinterval()
    sys.excepthook = lambda _, error, __: window.complain(message_of(error))
    sys.setswitchinterval(
        0.0001
    )  # painting lets go of the lock at each stroke, and has to wait this long to get it back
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
    """When nobody is looking, or else rarely."""
    is_in_use = window.workspace and window.isActiveWindow()
    is_busy = window.workspace and window.workspace.session.is_busy
    if gc.get_count()[0] > (10_000_000 if is_busy else 3_000_000 if is_in_use else 50_000):
        gc.collect()


class _Application(QApplication):
    """macOS hands over the files to open as events."""

    file_wanted = Signal(object)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self.file_wanted.emit([Path(event.file())])
        return super().event(event)


def run(files: Sequence[Path]) -> int:
    app = _Application(sys.argv[:1])
    app.setApplicationName("VCMS")
    app.setDesktopFileName("vcms")
    with keep_warm(), main_window() as window:
        signal.signal(signal.SIGINT, lambda *_: app.quit())
        app.file_wanted.connect(window.open_files)
        window.show()
        QTimer.singleShot(0, partial(window.open_files, files))
        return app.exec()
