"""The Gantt chart with its controls above it, and what is selected below it."""

from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu, QSizePolicy, QWidget

from vcms_desktop.state.schedule.lanes import GROUPINGS
from vcms_desktop.state.schedule.schedule import Move, Schedule
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import button, column, combo, fill, label, literal, row, text_field, tip
from vcms_desktop.widgets.gantt.chart import GanttChart
from vcms_desktop.widgets.gantt.legend import Legend
from vcms_desktop.widgets.gantt.view import SPANS, ZOOM_STEP

_ALL = "All"
_HINT = "Click an operation to follow its order.\nDrag it to another time or unit, and the rest follows."


class ChartPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._scheduling = session.scheduling
        self.chart = chart = GanttChart()
        self.grouping = combo("Rows", chart.group_by, 10)
        self.search = text_field("Search", example="Find an order, part, machine or person")
        self.search.setClearButtonEnabled(True)
        self.search.textChanged.connect(self._search)
        self.search.returnPressed.connect(self._go_to_next_found)
        self.span = combo("Zoom", self._zoom, 7)
        fill(self.span, [*SPANS, _ALL], None)
        out = button("−", lambda: chart.zoom_to(chart.sight.hours * ZOOM_STEP), help_="Zoom out (Ctrl and the wheel)")
        closer = button("+", lambda: chart.zoom_to(chart.sight.hours / ZOOM_STEP), help_="Zoom in (Ctrl and the wheel)")
        out.setAccessibleName("Zoom out")
        closer.setAccessibleName("Zoom in")
        self.details = label(_HINT, "faint")
        self.details.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.pin_button = button(
            "Pin", self._toggle_pin, help_="Planning again leaves a pinned operation in its place (P)"
        )
        controls = row(
            self.grouping, self.search, Legend(), button("Now", chart.go_to_now), out, self.span, closer, gap=6
        )
        controls.setStretch(1, 1)
        below = row(self.details, self.pin_button)
        below.setStretch(0, 1)
        layout = column(controls, chart, below, gap=6)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        chart.chosen_changed.connect(self._describe)
        chart.zoomed.connect(self._name_span)
        chart.moved.connect(self._scheduling.move)
        chart.pin_wanted.connect(self._toggle_pin)
        chart.way_wanted.connect(self.search.setText)
        chart.menu_wanted.connect(self._open_menu)
        chart.refused.connect(session.said)

    def put(self, schedule: Schedule | None) -> None:
        chart = self.chart
        chart.can_change = self._scheduling.can_start
        if chart.can_change:
            chart.dropped = None
        if schedule:
            lanes = schedule.lanes
            offered = {key: text for key, text in GROUPINGS.items() if lanes.by[key] and (key != "cell" or lanes.cells)}
            fill(self.grouping, offered, chart.grouping)
            chart.grouping = self.grouping.currentData()
        chart.put(schedule)
        chart.viewport().update()
        self._describe()

    def _search(self, text: str) -> None:
        self.chart.search(text)
        self._describe()

    def _go_to_next_found(self) -> None:
        found = self.chart.found.nonzero()[0].tolist()
        if found:
            after = -1 if self.chart.chosen is None else self.chart.chosen
            self.chart.choose(next((task for task in found if task > after), found[0]))
            self.chart.reveal()

    def _zoom(self, span: str) -> None:
        if span == _ALL:
            self.chart.show_all()
        else:
            self.chart.zoom_to(SPANS[span])

    def _name_span(self) -> None:
        """The box names the span that is nearest to the one in sight."""
        hours = self.chart.sight.hours
        self.span.setCurrentText(min(SPANS, key=lambda name: max(SPANS[name] / hours, hours / SPANS[name])))

    def _describe(self) -> None:
        schedule, task = self.chart.schedule, self.chart.chosen
        self.pin_button.setEnabled(task is not None and self.chart.can_change)
        self.pin_button.setText("Unpin" if self._is_pinned else "Pin")
        text = _HINT
        if schedule and task is not None:
            what, where, outcome = schedule.describe(task)
            text = f"{what}. {outcome}\n{where}"
        elif self.search.text().strip():
            count = int(self.chart.found.sum())
            text = f"Operations that fit the search: {count:,}.\n" + (
                "Enter selects the next." if count else "Try fewer words."
            )
        self.details.setText(text)
        self.details.setToolTip(tip(text))

    @property
    def _is_pinned(self) -> bool:
        schedule, task = self.chart.schedule, self.chart.chosen
        return schedule is not None and task is not None and schedule.step(task) in schedule.pins

    def _toggle_pin(self) -> None:
        if self.chart.schedule and self.chart.chosen is not None:
            self._scheduling.set_pinned([self.chart.schedule.step(self.chart.chosen)], is_pinned=not self._is_pinned)

    def _open_menu(self, point: QPoint) -> None:
        schedule, at = self.chart.schedule, self.chart.chosen
        if schedule is None or at is None:
            return
        task, pin = schedule.timetable.tasks[at], self._scheduling.set_pinned
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Show only this order's way", partial(self.search.setText, task.order))
        if self.chart.can_change:
            steps = list(map(schedule.step, schedule.lanes.tasks_of[task.order]))
            menu.addAction(self.pin_button.text(), self._toggle_pin)
            menu.addAction("Pin the whole order", lambda: pin(steps, is_pinned=True))
            menu.addAction("Unpin everything", lambda: pin(schedule.pins, is_pinned=False)).setEnabled(
                bool(schedule.pins)
            )
            units = menu.addMenu("Move to")
            machines = () if schedule.has_started(at) else schedule.machines_for(at)
            for unit in schedule.timetable.units:
                if unit.name in machines and (unit.name, unit.number) != (task.machine, task.unit):
                    move = Move(task.order, task.operation, unit.name, unit.number, task.start)
                    units.addAction(
                        literal(schedule.unit_name(unit.name, unit.number)), partial(self._scheduling.move, move)
                    )
            units.setEnabled(not units.isEmpty())
        menu.popup(point)
