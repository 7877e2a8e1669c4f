"""Counts the clicks and the seconds from the machine shop's exports to the manager's page, and to printed lists."""

import os
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from unittest.mock import patch

import vcms_api
from gantt import application
from measuring import Row

HEADINGS = ["step", "clicks", "seconds since the window opened"]
NEXT_MONTH = "2027-01-31"


class Journey:
    """Works the window with the mouse, as a planner who never hesitates. Dropping the files counts as one click."""

    def __init__(self, window: Any) -> None:
        self.window = window
        self.clicks = 0
        self._began = time.perf_counter()

    def reached(self, step: str) -> Row:
        return [step, self.clicks, f"{time.perf_counter() - self._began:.0f}"]

    def wait(self) -> None:
        from PySide6.QtCore import QEventLoop, QTimer

        from vcms_desktop.state.task_queue import TaskQueue

        loop, poll = QEventLoop(), QTimer(interval=20)
        poll.timeout.connect(lambda: any(own.is_busy for own in self.window.findChildren(TaskQueue)) or loop.quit())
        poll.start()
        loop.exec()

    def click(self, button: Any) -> None:
        from PySide6.QtCore import Qt
        from PySide6.QtTest import QTest

        if not (button.isVisible() and button.isEnabled()):
            raise RuntimeError(f'"{button.text()}" cannot be clicked.')
        QTest.mouseClick(button, Qt.MouseButton.LeftButton)
        self.clicks += 1
        self.wait()

    def press(self, text: str) -> None:
        from PySide6.QtWidgets import QPushButton

        self.click(next(own for own in self.window.findChildren(QPushButton) if own.isVisible() and own.text() == text))

    def import_files(self, files: list[Path]) -> Iterator[Row]:
        """Gives each question its likeliest answer."""
        from PySide6.QtWidgets import QButtonGroup

        from vcms_desktop.wizard.dialog import ImportWizard

        self.window.open_files(files)
        self.clicks += 1
        self.wait()
        yield self.reached("the files are read")
        wizard = self.window.findChild(ImportWizard)
        while any(own.isVisible() for own in self.window.findChildren(ImportWizard)):
            if wizard.asking.isVisible():
                self.click(wizard.asking.findChild(QButtonGroup).button(0))
            self.click(wizard.go)
        yield self.reached("imported")


@contextmanager
def _launched(scratch: Path) -> Iterator[Journey]:
    from vcms_desktop.app import main_window

    _ = application()
    with patch.dict(os.environ, VCMS_HOME=str(scratch)), vcms_api.keep_warm(), main_window() as window:
        window.show()
        journey = Journey(window)
        window.begin([])
        yield journey


def _exports(options: Namespace) -> list[Path]:
    folder = options.data / "examples/machine-shop-exports"
    return [file for file in sorted(folder.iterdir()) if NEXT_MONTH not in file.name]


def manager(options: Namespace, scratch: Path) -> Iterator[Row]:
    yield HEADINGS
    with _launched(scratch) as journey:
        yield from journey.import_files(_exports(options))
        journey.press("Find the cells")
        session = journey.window.workspace.session
        yield journey.reached(f"solved in {session.results.result.seconds:.0f} s, and simulated")
        journey.press("See whether they pay")
        yield journey.reached(f"the manager's page: {journey.window.workspace.view.simulated.page.recommendation}")


def first_launch(options: Namespace, scratch: Path) -> Iterator[Row]:
    """Takes the same way with nothing compiled, as just after installing."""
    with patch.dict(os.environ, VCMS_CACHE_DIR=str(scratch / "cache")):
        yield from manager(options, scratch)


def monday(options: Namespace, scratch: Path) -> Iterator[Row]:
    """Schedules the shop as it is today, without looking for cells."""
    from PySide6.QtPrintSupport import QPrintDialog, QPrinter

    vcms_api.solve_schedule(vcms_api.load("example:gear-orders"), options={"iterations": 1})  # it may have to compile
    yield HEADINGS
    with _launched(scratch) as journey:
        yield from journey.import_files(_exports(options))
        journey.press("Make the schedule")
        yield journey.reached("scheduled")
        journey.press("Print the lists…")
        dialog = journey.window.findChild(QPrintDialog)
        dialog.printer().setOutputFormat(QPrinter.OutputFormat.PdfFormat)
        dialog.printer().setOutputFileName(str(scratch / "lists.pdf"))
        dialog.done(QPrintDialog.DialogCode.Accepted)
        journey.clicks += 1
        journey.wait()
        yield journey.reached(journey.window.statusBar().currentMessage().lower())
