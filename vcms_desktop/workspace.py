"""An open project: the bar on top, the pages at the side, and the inspector."""

from functools import partial

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QMenu, QStackedWidget, QWidget

from vcms_desktop.dialogs.solve_options import SolveOptionsDialog
from vcms_desktop.pages.cells import CellsPicture
from vcms_desktop.pages.changes import ChangesPicture
from vcms_desktop.pages.data import DataPage
from vcms_desktop.pages.floor import FloorPicture
from vcms_desktop.pages.inspector import Inspector, overrule_menu
from vcms_desktop.pages.loads import LoadsPicture
from vcms_desktop.pages.matrix import MatrixPicture
from vcms_desktop.pages.overview import Overview
from vcms_desktop.pages.progress import ProgressStrip
from vcms_desktop.pages.scenarios import ScenariosPage
from vcms_desktop.pages.tables import People, Supply, TradeOff
from vcms_desktop.pages.view import PictureView, View
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import Banner, Call, button, column, combo, empty_state, fill, frame, label, row
from vcms_desktop.widgets.icons import icon
from vcms_desktop.widgets.picture import Picture, Spot

PAGES = (
    "Data",
    "Overview",
    "Cells",
    "Matrix",
    "Floor",
    "Loads",
    "Supply",
    "People",
    "Changes",
    "Trade-off",
    "Scenarios",
)
_PICTURES = {
    "Cells": (CellsPicture, "Drag a machine, a person or a part to another cell to see what that costs. ◆ marks a pin."),  # noqa: E501
    "Matrix": (MatrixPicture, "Each block is a cell. ■ is a visit to a machine, and ✕ one to another cell."),
    "Floor": (FloorPicture, "Lines are trips; dashed ones cross between cells. Drag machines to their real places."),
    "Loads": (LoadsPicture, "Name, cell and hours. The stroke marks the regular hours; a pale bar has no limit."),
    "Changes": (ChangesPicture, "The cell of each machine and person that changes. An arrow marks the change."),
}  # fmt: skip


class Workspace(QWidget):
    changed = Signal()
    """What can be done may be different now."""

    def __init__(self, session: Session, import_: Call, exports: QMenu) -> None:
        super().__init__()
        self.session = session
        self._import = import_
        self.data = DataPage(session, import_)
        self.scenarios = ScenariosPage(session, partial(self.go_to, "Overview"))
        self.views: dict[str, View] = {
            "Overview": Overview(session), "Supply": Supply(session), "People": People(session),
            "Trade-off": TradeOff(session),
        }  # fmt: skip
        for name, (kind, legend) in _PICTURES.items():
            picture: Picture = kind(session)
            picture.menu_wanted.connect(self._show_menu)
            self.views[name] = PictureView(picture, legend)
        self.nothing = label("", "title")
        self.advice = label("", "faint", wraps=True)
        self._remedy = button("", lambda: self._import() if session.document.is_empty else self.solve(), "primary")
        self._empty = empty_state(self.nothing, self.advice, self._remedy)
        self.stack = QStackedWidget()
        for page in (self.data, self.scenarios, self._empty, *self.views.values()):
            self.stack.addWidget(page)
        self.inspector = Inspector(session)
        self.progress = ProgressStrip(session.solving)
        self.nav = self._navigation()
        self.again = button(
            "Solve again", partial(self.solve, from_shown=True), help_="From this plan, around your pins"
        )
        self.stale = Banner(self.again)
        self.change = Banner()
        self.short = Banner(button("Show", partial(self.go_to, "Overview")))
        middle = row(column(self.change, self.stale, self.short, self.stack, gap=0), self.inspector, gap=0)
        self.setLayout(column(self._bar(exports), row(self.nav, column(self.progress, middle, gap=0), gap=0), gap=0))
        self._was_running = False
        session.solving.changed.connect(self._follow_solve)
        session.results.changed.connect(self.refresh)
        session.document.changed.connect(self.refresh)
        session.document.validated.connect(self._update_controls)
        self.go_to("Overview" if session.runs else "Data")

    def _navigation(self) -> QListWidget:
        nav = QListWidget()
        nav.setIconSize(QSize(20, 20))
        nav.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        nav.setProperty("look", "nav")
        nav.setAccessibleName("Pages")
        nav.setFixedWidth(self.fontMetrics().horizontalAdvance("Scenarios") + 80)
        for name in PAGES:
            QListWidgetItem(icon(name), name, nav)
        nav.currentRowChanged.connect(self.refresh)
        return nav

    def _bar(self, exports: QMenu) -> QWidget:
        session = self.session
        self.scenario_box = combo("Scenario", session.document.switch_to, 20)
        self.period_box = combo("Period", session.results.set_period)
        steps = [
            button(sign, partial(self.step_period, by), help_=text)
            for sign, by, text in (("‹", -1, "Earlier"), ("›", 1, "Later"))
        ]
        self._periods = frame(row(label("    Period", "faint"), steps[0], self.period_box, steps[1], gap=4))
        self.solve_button = button(
            "Solve", lambda: session.solving.stop() if session.solving.is_running else self.solve(), "primary"
        )
        self.solve_button.setMinimumWidth(96)
        self.options_button = button("Options…", self.ask_options)
        self._export = button("Export", look="menu")
        self._export.setMenu(exports)
        self._run = label("", "faint")
        items = (
            label("Scenario", "faint"),
            self.scenario_box,
            self._periods,
            None,
            self._run,
            self._export,
            self.options_button,
            self.solve_button,
        )
        return frame(row(*items, margin=8), "bar")

    @property
    def page(self) -> str:
        return PAGES[self.nav.currentRow()]

    @property
    def view(self) -> View | None:
        return self.views.get(self.page) if self.session.results.scene else None

    def go_to(self, page: str) -> None:
        self.nav.setCurrentRow(PAGES.index(page))

    def step_period(self, by: int) -> None:
        period = self.period_box.itemData(self.period_box.currentIndex() + by)
        if period:
            self.period_box.setCurrentIndex(self.period_box.findData(period))
            self.session.results.set_period(period)

    def solve(self, *, from_shown: bool = False) -> None:
        self.data.view.finish_edit()
        validation = self.session.document.validation
        if validation and validation.faults:
            self.go_to("Data")
            self.data.go_to(validation.faults[0])
            self.session.failed.emit(f"The data must be mended first. {validation.faults[0]}")
        else:
            has_pins = any(row[0] == "pin" for row in self.session.document.tables["rules"])
            self.session.solving.start(self.session.solving.shown_plan() if from_shown or has_pins else None)

    def ask_options(self) -> None:
        dialog = SolveOptionsDialog(self.session, self)
        dialog.accepted.connect(self.solve)
        dialog.open()

    def _follow_solve(self) -> None:
        is_running = self.session.solving.is_running
        if is_running != self._was_running:
            self._was_running = is_running
            if is_running and self.page not in self.views:
                self.go_to("Cells")
            self.refresh()

    def refresh(self) -> None:
        """Only the page that is in sight is drawn."""
        scene = self.session.results.scene
        has_front = bool(scene and len(scene.report.result.plans) > 1)
        if self.page == "Trade-off" and scene and not has_front:
            self.go_to("Overview")
            return
        self.nav.item(PAGES.index("Trade-off")).setHidden(not has_front)
        self._update_controls()
        others = {"Data": self.data, "Scenarios": self.scenarios}
        self.stack.setCurrentWidget(self.view or others.get(self.page, self._empty))
        if self.view and scene:
            self.view.put(scene)
            if isinstance(self.view.picture, Picture) and self.sender() is self.nav:
                self.view.picture.reveal()

    def _update_controls(self) -> None:
        session = self.session
        scene = self.session.results.scene
        shown = self.session.results.shown
        is_running = session.solving.is_running
        has_view = self.view is not None
        fill(self.scenario_box, list(session.document.scenarios), session.document.scenario)
        fill(self.period_box, scene.report.shop.period_names if scene else (), scene.period if scene else None)
        self._periods.setVisible(
            has_view and self.page not in ("Overview", "Trade-off") and self.period_box.count() > 1
        )
        self.inspector.setVisible(has_view and self.page not in ("Overview", "Trade-off"))
        self.solve_button.setText("Stop" if is_running else "Solve")
        for widget in (self.scenario_box, self.options_button):
            widget.setEnabled(not is_running)
        self._export.setEnabled(bool(scene))
        plans = scene.report.result.plans if scene else ()
        which = next(
            (f", plan {n} of {len(plans)}" for n, plan in enumerate(plans, 1) if scene and plan is scene.report.plan),
            "",
        )
        self._run.setText(f"Run {shown.run}{which * (len(plans) > 1)}  " if shown and shown.run else "")
        is_settled = has_view and not is_running
        self.stale.say(
            "The data or the pins have changed since this plan was made." * (is_settled and session.is_stale), "warning"
        )
        is_broken = bool(scene and scene.report.result.status == "unknown")
        change = (shown.change or " ".join(shown.report.result.warnings[:is_broken])) if shown and is_settled else ""
        self.change.say(change, "error" if is_broken else "note")
        short = scene.report.summary.figures.short if scene and is_settled and self.page != "Overview" else 0
        self.short.say(f"Over all periods, {short:,.0f} pieces are short." * (short >= 0.5), "warning")
        self._explain_absence()
        self.changed.emit()

    def _explain_absence(self) -> None:
        session = self.session
        result = self.session.results.result
        if session.solving.is_running:
            words = "Looking for cells", "The first plan appears here within seconds.", ""
        elif session.results.queue.is_busy:
            words = "Opening the plan…", "", ""
        elif session.document.is_empty:
            words = (
                "There is no data yet",
                "Import your routings or a log of bookings, or type them in under Data.",
                "Import…",
            )
        elif result:
            words = "No plan was found", "\n".join(result.warnings[:3]), "Solve"
        else:
            words = "There is no plan yet", "Solving takes a minute at most, and needs no cost data.", "Solve"
        for widget, text in zip((self.nothing, self.advice, self._remedy), words, strict=True):
            widget.setText(text)  # type: ignore[attr-defined]
        self._remedy.setVisible(bool(words[2]))

    def _show_menu(self, spot: Spot, where: QPoint) -> None:
        menu = overrule_menu(self.session, spot.choice, spot.cell, self)
        if not menu.isEmpty():
            menu.popup(where)
