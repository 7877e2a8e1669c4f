"""How quickly the Gantt chart scrolls and zooms with 20,000 operations."""

import itertools
import os
import statistics
import sys
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random
from typing import Any

import vcms_api
from measuring import Row

ORDERS, STEPS, MACHINES, PEOPLE, CELLS = 2500, 8, 120, 120, 12
FRAMES = 20
"""So many frames are timed for each of scrolling across, scrolling down and zooming."""
SPANS = ("Hour", "Day", "Week", "Month", "Quarter")


def busy_shop() -> vcms_api.Shop:
    """Gives a shop of 20,000 operations, which fill about a quarter on two shifts."""
    dice = Random(0)
    routings = [
        {"part": f"P{part}", "operation": step, "machine": f"M{machine}", "setup": 0.7, "time": dice.uniform(0.05, 0.7)}
        for part in range(ORDERS)
        for step, machine in enumerate(dice.sample(range(MACHINES), STEPS), 1)
    ]
    people = [f"W{number}" for number in range(PEOPLE)]
    members = [("machine", f"M{number}") for number in range(MACHINES)] + [("worker", name) for name in people]
    days = ("Mon", "Tue", "Wed", "Thu", "Fri")
    return vcms_api.Shop(
        routings=routings,
        workers=[{"worker": name} for name in people],
        skills=[{"worker": name, "machine": f"M{number % MACHINES}"} for number, name in enumerate(people)],
        cells=[{"cell": str(at % CELLS + 1), "kind": kind, "name": name} for at, (kind, name) in enumerate(members)],
        shifts=[{"calendar": "default", "day": day, "start": "06:00", "end": "22:00"} for day in days],
        orders=[
            {
                "order": f"WO{part}",
                "part": f"P{part}",
                "quantity": 10,
                "due": f"2027-0{3 + part % 3}-{1 + part % 28:02}",
            }
            for part in range(ORDERS)
        ],
        settings={"start": "2027-03-01"},
    )


def application() -> Any:
    from PySide6.QtWidgets import QApplication

    from vcms_desktop.launch import unhook_imports

    unhook_imports()
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    return QApplication.instance() or QApplication([])


def _frames(view: Any, zoom: Callable[[float], object], hours: float) -> list[float]:
    """Gives the milliseconds of processor time for each frame, from the change until it is painted."""
    across, down = view.horizontalScrollBar(), view.verticalScrollBar()
    changes = (
        lambda frame: across.setValue(across.value() + across.pageStep() // 10),
        lambda frame: down.setValue(down.maximum() * frame // FRAMES),
        lambda frame: zoom(hours * 1.05 ** (frame - FRAMES // 2)),
    )
    times = []
    for change, frame in itertools.product(changes, range(FRAMES)):
        began = time.thread_time()
        change(frame)
        view.viewport().repaint()
        times.append(1000 * (time.thread_time() - began))
    return times


def _plain_chart(lanes: list[Any], tasks: Any) -> Any:
    """Gives the baseline: Qt's own canvas with a named rectangle for each operation, and no other marks."""
    from PySide6.QtGui import QColor, QPen
    from PySide6.QtWidgets import QGraphicsItem, QGraphicsScene, QGraphicsView

    view = QGraphicsView()
    scene = QGraphicsScene(view)
    for row, lane in enumerate(lanes):
        for start, end, task in zip(lane.starts, lane.ends, lane.tasks, strict=True):
            scene.addRect(start, 26 * row, end - start, 19, QPen(QColor("navy"), 0), QColor("skyblue"))
            name = scene.addSimpleText(tasks[task].order)
            name.setPos(start, 26 * row)
            name.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIgnoresTransformations)
    view.setScene(scene)
    return view


def gantt(options: Namespace, scratch: Path) -> Iterator[Row]:
    from PySide6.QtGui import QTransform

    from vcms_desktop.state.schedule.schedule import Schedule
    from vcms_desktop.widgets.gantt import view
    from vcms_desktop.widgets.gantt.chart import GanttChart

    def zoom_plain(hours: float) -> None:
        plain.setTransform(QTransform.fromScale(chart.sight.width / hours, 1))

    def spelled(times: list[float]) -> str:
        return f"{statistics.median(times):.0f}, {max(times):.0f}"

    app = application()
    shop = busy_shop()
    result = vcms_api.solve_schedule(shop, solver="search", options={"iterations": 0}, time_limit=600, threads=1)
    schedule = Schedule(vcms_api.Report(shop, result))
    chart = GanttChart()
    chart.put(schedule)
    chart.choose(len(schedule.timetable.tasks) // 2)
    plain = _plain_chart(chart.rows, schedule.timetable.tasks)
    for own in (chart, plain):
        own.resize(1920, 1080)
        own.show()
    app.processEvents()
    yield ["in sight", *(f"by {grouping}" for grouping in schedule.lanes.by), "baseline, by machine"]
    for span in SPANS:
        hours, row = view.SPANS[span], [span.lower()]
        for grouping in schedule.lanes.by:
            chart.group_by(grouping)
            chart.look_at(8 * 24 + 8, hours)
            row.append(spelled(_frames(chart, chart.zoom_to, hours)))
        zoom_plain(hours)
        plain.centerOn(8 * 24 + 8 + hours / 2, 0)
        yield [*row, spelled(_frames(plain, zoom_plain, hours))]
