"""What to do on Monday: the schedule as a chart, as a list of orders, and as dispatch lists."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QPushButton, QSplitter, QStackedWidget, QTabBar, QWidget

from vcms_api import plugins
from vcms_desktop.dialogs.plan_again import PlanAgainDialog
from vcms_desktop.pages.notes import Notes
from vcms_desktop.pages.page import Need, Page
from vcms_desktop.pages.progress import ProgressStrip
from vcms_desktop.pages.schedule.chart_panel import ChartPanel
from vcms_desktop.pages.schedule.list_panel import ListPanel
from vcms_desktop.pages.schedule.order_panel import OrderPanel
from vcms_desktop.state.analysing import is_of_schedules
from vcms_desktop.state.finding import Entry
from vcms_desktop.state.schedule.schedule import Schedule
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import Banner, button, column, empty_state, frame, label, literal, row, tip
from vcms_desktop.widgets.grid_view import GridView

TABS = ("Chart", "Orders", "Dispatch lists", "What changed", "Assumed")
_CHART, _ORDERS, _LISTS, _CHANGES, _ASSUMED = range(len(TABS))


class SchedulePage(Page):
    name = "Schedule"
    icon = "M4 4v16h16M8 7h6M11 11.500h8M8 16h5"
    needs = Need.NOTHING
    analysis_wanted = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._scheduling = scheduling = session.scheduling
        self.heading = label("", "title")
        self.advice = label("", "faint", wraps=True)
        self._first = button("Make the schedule", self._take_first_step, "primary")
        self._empty = empty_state(self.heading, self.advice, self._first)
        self.chart_panel = ChartPanel(session)
        self.chart = self.chart_panel.chart
        self.order_panel = OrderPanel()
        self.list_panel = ListPanel(session)
        self.effects = GridView(), GridView()
        self.assumed = GridView()
        self._advice = Notes(session, scheduling.start_for_longer)
        self._panels: dict[int, QWidget] = {
            _ORDERS: self.order_panel,
            _LISTS: self.list_panel,
            _CHANGES: frame(row(*self.effects, gap=14)),
            _ASSUMED: frame(column(self._advice, self.assumed)),
        }
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        for tab in TABS:
            self.tabs.addTab(tab)
        self.summary = label(wraps=True)
        self._undo = button("Undo", session.undo_stack.undo)
        self._details = button("Details", partial(self.tabs.setCurrentIndex, _CHANGES))
        self.change = Banner(self._details, self._undo)
        self.stale = Banner()
        self.progress = ProgressStrip(scheduling)
        self._body = self._lay_out_body()
        self._stack = QStackedWidget()
        self._stack.addWidget(self._empty)
        self._stack.addWidget(self._body)
        self.setLayout(column(self.progress, self.stale, self._stack, self.change, gap=0))
        self.tabs.currentChanged.connect(self.refresh)
        self.chart.chosen_changed.connect(self._list_orders)
        self.order_panel.order_chosen.connect(self.chart_panel.search.setText)
        changes = (scheduling.shown_changed, scheduling.began, session.document.validated, session.undo_stack.changed)
        for signal in changes:
            signal.connect(self._follow)

    def _lay_out_body(self) -> QWidget:
        lists = self.list_panel
        self._changing = (
            button("Schedule anew", self._scheduling.start, help_="From scratch, without pins, in the cells now shown"),
            button("Plan again…", self.plan_again, help_="Keeps what has started, and moves as little as it can"),
        )
        self._handing_out = (
            self._questions_button(),
            self._export_button(),
            button("Print lists…", lists.print_all, "primary"),
        )
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._lower = QStackedWidget()
        for panel in self._panels.values():
            self._lower.addWidget(panel)
        splitter.addWidget(self.chart_panel)
        splitter.addWidget(self._lower)
        splitter.setSizes([600, 400])
        layout = column(row(self.tabs, None, *self._changing, *self._handing_out), self.summary, splitter, margin=10)
        layout.setStretch(2, 1)
        return frame(layout)

    def _questions_button(self) -> QPushButton:
        menu = QMenu(self)
        for name in filter(is_of_schedules, plugins().analyses):
            menu.addAction(literal(plugins().analyses[name].title), partial(self.analysis_wanted.emit, name))
        ask = button("Ask", look="menu")
        ask.setMenu(menu)
        return ask

    def _export_button(self) -> QPushButton:
        lists, menu = self.list_panel, QMenu(self)
        menu.addAction("The dispatch lists as PDF…", lists.export_lists)
        menu.addAction("The order list as PDF…", lists.export_orders)
        menu.addAction("All lists to Excel…", partial(lists.export_report, "xlsx"))
        menu.addAction("All lists as a web page…", partial(lists.export_report, "html"))
        menu.addAction("All lists as CSV files…", partial(lists.export_report, ""))
        export = button("Export lists", look="menu")
        export.setMenu(menu)
        return export

    def reveal(self) -> None:
        self._scheduling.warm_up()

    def look_for(self, entry: Entry) -> None:
        self.chart_panel.search.setText(entry.name)
        self.chart_panel.search.returnPressed.emit()

    def refresh(self) -> None:
        scheduling = self._scheduling
        scheduling.read()
        schedule = scheduling.shown
        self._stack.setCurrentWidget(self._body if schedule else self._empty)
        self.chart_panel.put(schedule)
        self._update_banners(schedule)
        if schedule:
            self._put(schedule)
        else:
            self._say_why_empty()
        self.picture = self.chart if schedule and self.tabs.currentIndex() != _LISTS else None
        self.picture_changed.emit()

    def plan_again(self) -> None:
        if self._scheduling.shown and self._scheduling.can_start:
            PlanAgainDialog(self.session, self._scheduling.shown, self).open()

    def _follow(self) -> None:
        if self.isVisible():
            self.refresh()

    def _put(self, schedule: Schedule) -> None:
        self.summary.setText(schedule.summary)
        self.summary.setToolTip(tip("\n".join(schedule.headline)))
        for own in self._changing:
            own.setEnabled(self._scheduling.can_start)
        for own in self._handing_out:
            own.setEnabled(not self._scheduling.is_running)
        for at, has_content in ((_CHANGES, bool(schedule.effects)), (_ASSUMED, bool(schedule.assumed.rows))):
            if self.tabs.isTabVisible(at) != has_content:
                if at == self.tabs.currentIndex():
                    self.tabs.setCurrentIndex(_CHART)
                self.tabs.setTabVisible(at, has_content)
        tab = self.tabs.currentIndex()
        self.chart_panel.setVisible(tab not in (_LISTS, _ASSUMED))
        self._lower.setVisible(tab != _CHART)
        self._lower.setCurrentWidget(self._panels.get(tab, self.order_panel))
        self.list_panel.put(schedule)
        self.assumed.put(schedule.assumed)
        self._advice.put_advice((*schedule.report.result.warnings, *schedule.report.result.assumed))
        self._list_orders()
        if tab == _LISTS:
            self.list_panel.refresh()
        elif tab == _CHANGES:
            for view, table in zip(self.effects, schedule.effects, strict=True):
                view.put(table)

    def _list_orders(self) -> None:
        schedule, task = self.chart.schedule, self.chart.chosen
        if schedule and self.tabs.currentIndex() == _ORDERS:
            self.order_panel.put(schedule, None if task is None else schedule.timetable.tasks[task].order)

    def _update_banners(self, schedule: Schedule | None) -> None:
        scheduling = self._scheduling
        stale = ""
        if schedule and not scheduling.is_running:
            if scheduling.is_stale:
                stale = "The data have changed since this schedule was made. Press Plan again to take that in."
            elif scheduling.cells and not schedule.runs_in(scheduling.cells):
                stale = "This schedule runs in other cells than those now shown. Press Schedule anew to use those."
        self.stale.say(stale, "warning")
        if scheduling.is_running:
            self.change.say("The rest follows…" if scheduling.is_brief else "")
        else:
            self.change.say(schedule.change if schedule else "")
        self._details.setVisible(not scheduling.is_running)
        self._undo.setVisible(scheduling.is_last_change)

    def _say_why_empty(self) -> None:
        scheduling, tables = self._scheduling, self.session.document.tables
        next_step = ""
        if scheduling.is_running:
            heading, advice = "Scheduling", "The first schedule appears here within seconds, and then gets better."
        elif scheduling.is_reading:
            heading, advice = "Opening the schedule…", ""
        elif self.session.document.is_empty:
            heading, advice, next_step = "There is no data yet", "Import your routings and your orders.", "Import…"
        else:
            cells = "today's cells" if tables["cells"] else "your departments, since there are no cells yet"
            if scheduling.cells:
                cells = "the cells of the plan that the other pages show"
            work = "every order" if tables["orders"] else "the demand, in lots,"
            heading, next_step = "What do we do on Monday?", "Make the schedule"
            advice = (
                f"This puts {work} on a machine and a person, in {cells}.\n"
                f"It takes {scheduling.solve_options.time_limit:.0f} seconds at most, and gives lists to hang up."
            )
        self.heading.setText(heading)
        self.advice.setText(advice)
        self._first.setText(next_step)
        self._first.setVisible(bool(next_step))
        self._first.setEnabled(not self.session.solving.is_running)

    def _take_first_step(self) -> None:
        if self.session.document.is_empty:
            self.import_wanted.emit()
        else:
            self._scheduling.start()
