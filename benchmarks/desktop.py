"""How quickly the desktop app answers with plant-2000. Without a screen, it draws off screen."""

import os
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path

import vcms_api
from measuring import Row, measure


def desktop(options: Namespace, scratch: Path) -> Iterator[Row]:
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtWidgets import QApplication

    from vcms_desktop.app import main_window
    from vcms_desktop.launch import unhook_imports
    from vcms_desktop.pages.catalogue import PAGE_NAMES
    from vcms_desktop.state.solving import SolveOptions
    from vcms_desktop.state.task_queue import TaskQueue

    def until(is_done: Callable[[], object], begin: Callable[[], object] = lambda: None) -> float:
        """The seconds from `begin` until the window is painted with what was waited for."""
        began, loop, poll = time.perf_counter(), QEventLoop(), QTimer(interval=5)
        begin()
        poll.timeout.connect(lambda: is_done() and loop.quit())
        poll.start()
        loop.exec()
        poll.stop()
        window.repaint()
        return time.perf_counter() - began

    def longest_gap(do: Callable[[], object]) -> float:
        ticks, timer = [time.perf_counter()], QTimer(interval=2)
        timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
        timer.start()
        do()
        timer.stop()
        return max(later - tick for tick, later in pairwise(ticks))

    def rest(seconds: float) -> None:
        end = time.perf_counter() + seconds
        until(lambda: time.perf_counter() > end)

    def solve() -> None:
        figures["first plan on the screen, s"] = until(lambda: session.results.scene, workspace.solve)
        pages = iter([page for page in PAGE_NAMES if page != "Trade-off"] * 99)
        leafing = QTimer(interval=1000, timeout=lambda: workspace.go_to(next(pages)))
        leafing.start()
        until(lambda: not session.solving.is_running and not session.results.queue.is_busy)
        leafing.stop()

    def show_period(period: str) -> float:
        return until(lambda: session.results.scene.period == period, lambda: session.results.set_period(period))

    def edit(text: str) -> float:
        return until(lambda: True, lambda: workspace.data.editor_model.write("Edit", {(0, 4): text}))

    os.environ["VCMS_HOME"] = str(scratch)
    unhook_imports()
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & {key for key, own in os.environ.items() if own}:
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    _ = QApplication.instance() or QApplication([])
    path = vcms_api.Project.create(scratch / "plant.vcms", vcms_api.load(options.data / "examples/plant-2000")).path
    figures = {
        "baseline: `vcms project`, which reads and checks the shop, s": measure(
            sys.executable, "-m", "vcms_api", "project", path
        ).seconds
    }
    with vcms_api.keep_warm(), main_window() as window:
        window.resize(1920, 1080)
        window.show()
        window.activateWindow()
        idle = longest_gap(lambda: rest(1))
        figures["open, until the data is checked, s"] = until(
            lambda: window.workspace.session.document.validation, lambda: window.open_project(path)
        )
        workspace, session = window.workspace, window.workspace.session
        until(lambda: not session.is_busy)
        session.solving.options_by_model["shop"] = SolveOptions(time_limit=30)
        figures["longest block of the event loop, leafing through all pages during a solve, ms"] = 1000 * longest_gap(
            solve
        )
        figures["baseline: that of an idle window, ms"] = 1000 * idle
        until(lambda: not session.is_busy)
        views, periods = [], []
        for page in filter(workspace.is_listed, PAGE_NAMES):
            views.append(until(lambda: True, lambda page=page: workspace.go_to(page)))
            periods += map(show_period, session.results.shop.period_names)
        figures["slowest change of view, ms"], figures["slowest change of period, ms"] = (
            1000 * max(views),
            1000 * max(periods),
        )
        workspace.go_to("Data")
        until(lambda: not any(queue.is_busy for queue in window.findChildren(TaskQueue)))
        figures["an edit of the routings, saved, ms"] = 1000 * edit("0.5")
        figures["the next one, while the first is still being checked, ms"] = 1000 * edit("0.6")
        window.close_project()
        figures["open again, until the last plan is scored and shown, s"] = until(
            lambda: window.workspace.session.results.scene, lambda: window.open_project(path)
        )
    yield ["figure", "value"]
    yield from ([name, f"{value:.0f}" if name.endswith("ms") else f"{value:.1f}"] for name, value in figures.items())
