"""An open project: the bar on top, the pages at the side, and the inspector."""

from functools import partial
from typing import cast

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QStackedWidget, QWidget

from vcms_desktop.dialogs.adopting import AdoptDialog
from vcms_desktop.dialogs.solve_options import SolveOptionsDialog
from vcms_desktop.pages.analyses import AnalysesPage
from vcms_desktop.pages.catalogue import PAGES_BY_QUESTION
from vcms_desktop.pages.cells import CellsPage
from vcms_desktop.pages.data import DataPage
from vcms_desktop.pages.inspector import Inspector
from vcms_desktop.pages.no_plan import NoPlan
from vcms_desktop.pages.overview import OverviewPage
from vcms_desktop.pages.page import Need, Page
from vcms_desktop.pages.progress import ProgressStrip
from vcms_desktop.pages.scenarios import ScenariosPage
from vcms_desktop.pages.schedule.page import SchedulePage
from vcms_desktop.pages.verdict import VerdictBanner
from vcms_desktop.state.finding import Entry
from vcms_desktop.state.judging import SIMULATION
from vcms_desktop.state.next_step import MONDAY, Action, next_step
from vcms_desktop.state.results import Shown
from vcms_desktop.state.rows import column_values
from vcms_desktop.state.schedule.keeping import MODEL as SCHEDULE
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import Banner, Call, button, column, combo, fill, frame, label, row
from vcms_desktop.widgets.search_box import SearchBox
from vcms_desktop.widgets.sidebar import PageList, Sidebar

_SEARCH_WIDTH = 290
_LEAST_PAGE_SIZE = (720, 400)
"""Without it, the largest page and the inspector together would push the window beyond a small screen."""


class Workspace(QWidget):
    changed = Signal()
    """What can be done may be different now."""
    sheets_wanted = Signal()

    def __init__(self, session: Session, import_: Call, exports: QMenu) -> None:
        super().__init__()
        self.session = session
        self._import = import_
        self._seen: Shown | None = None
        """The last plan whose overview the planner has looked at."""
        self.pages = {page.name: page(session) for pages in PAGES_BY_QUESTION.values() for page in pages}
        self.data = cast(DataPage, self.pages[DataPage.name])
        self.scenarios = cast(ScenariosPage, self.pages[ScenariosPage.name])
        self.schedule = cast(SchedulePage, self.pages[SchedulePage.name])
        self.no_plan = NoPlan(session, import_, self.solve, self.make_schedule)
        self.stack = QStackedWidget()
        self.stack.setMinimumSize(*_LEAST_PAGE_SIZE)
        self.stack.addWidget(self.no_plan)
        for page in self.pages.values():
            self.stack.addWidget(page)
            page.picture_changed.connect(self.changed)
            page.import_wanted.connect(import_)
            page.page_wanted.connect(self.go_to)
        self.inspector = Inspector(session)
        self.progress = ProgressStrip(session.solving)
        self.inspector.closed.connect(self._update_controls)
        self.nav = PageList({own: {page.name: page.icon for page in pages} for own, pages in PAGES_BY_QUESTION.items()})
        self.nav.turned.connect(self._turn_page)
        self.sidebar = Sidebar(self.nav)
        self.sidebar.step_taken.connect(self._take_step)
        solve_again = partial(self.solve, from_shown=True)
        self.stale = Banner(button("Solve again", solve_again, help_="From this plan, around your pins"))
        self.change = Banner()
        self.short = Banner(button("Show", partial(self.go_to, OverviewPage.name)))
        self.verdict = VerdictBanner(session, partial(self.go_to, OverviewPage.name), "Show")
        cast(OverviewPage, self.pages[OverviewPage.name]).simulation_wanted.connect(
            partial(self._show_analysis, SIMULATION)
        )
        self.schedule.analysis_wanted.connect(self._show_analysis)
        banners = (self.change, self.stale, self.verdict, self.short)
        middle = row(column(*banners, self.stack, gap=0), self.inspector, gap=0)
        self.setLayout(
            column(self._bar(exports), row(self.sidebar, column(self.progress, middle, gap=0), gap=0), gap=0)
        )
        self._was_running = False
        session.solving.changed.connect(self._follow_solve)
        session.scheduling.began.connect(self._update_controls)
        session.scheduling.shown_changed.connect(self._update_controls)
        session.results.changed.connect(self.refresh)
        session.document.changed.connect(self.refresh)
        session.document.validated.connect(self._update_controls)
        session.judging.changed.connect(self._update_controls)
        session.scheduling.ended.connect(self._update_controls)
        session.table_wanted.connect(self._edit_table)
        self.go_to(OverviewPage.name if session.runs else DataPage.name)

    def _bar(self, exports: QMenu) -> QWidget:
        session = self.session
        self.scenario_box = combo("Scenario", session.document.switch_to, 20)
        self.period_box = combo("Period", session.results.set_period)
        earlier = button("‹", partial(self.step_period, -1), help_="Earlier")
        later = button("›", partial(self.step_period, 1), help_="Later")
        self._periods = frame(row(label("    Period", "faint"), earlier, self.period_box, later, gap=4))
        self.solve_button = button("Solve", self._solve_or_stop, "primary")
        self.solve_button.setMinimumWidth(96)
        self.options_button = button("Options…", self.ask_options)
        self._export = button("Export", look="menu")
        self._export.setMenu(exports)
        self._run = label("", "faint")
        self.search = SearchBox(session.document)
        self.search.setMaximumWidth(_SEARCH_WIDTH)
        self.search.found.connect(self._show_found)
        left = (label("Scenario", "faint"), self.scenario_box, self._periods)
        right = (self._run, self._export, self.options_button, self.solve_button)
        layout = row(self.search, *left, None, *right, margin=8)
        layout.setStretchFactor(self.search, 100)
        return frame(layout, "bar")

    @property
    def page(self) -> str:
        """The name of the page that is chosen."""
        return self.nav.page

    @property
    def view(self) -> Page | None:
        """The page that is chosen, or None while it lacks the plan that it needs."""
        page = self.pages[self.page]
        return page if page.needs == Need.NOTHING or self.session.results.scene else None

    def is_listed(self, page: str) -> bool:
        """Tells whether the page with this name can be chosen."""
        leads_a_question = any(pages[0].name == page for pages in PAGES_BY_QUESTION.values())
        return leads_a_question or self.pages[page].needs.is_met(self.session.results.scene)

    def go_to(self, page: str) -> None:
        self.nav.choose(page)

    def go_to_question(self, question: str) -> None:
        """Turns to a question's first page or, from one of its pages, to the next."""
        names = [page.name for page in PAGES_BY_QUESTION[question] if self.is_listed(page.name)]
        self.go_to(names[(names.index(self.page) + 1) % len(names)] if self.page in names else names[0])

    def step_period(self, by: int) -> None:
        period = self.period_box.itemData(self.period_box.currentIndex() + by)
        if period:
            self.period_box.setCurrentIndex(self.period_box.findData(period))
            self.session.results.set_period(period)

    def solve(self, *, from_shown: bool = False) -> None:
        """Starts a solve, or leads to the first error in the data. With pins, it starts from the plan on the screen."""
        self.data.view.finish_edit()
        session = self.session
        validation = session.document.validation
        if validation and validation.faults:
            self.go_to(DataPage.name)
            self.data.go_to(validation.faults[0])
            session.failed.emit(f"The data must be mended first. {validation.faults[0]}")
        elif session.document.model.name == SCHEDULE:
            self.make_schedule()
        elif not session.search:
            has_pins = "pin" in column_values("rules", "rule", session.document.tables)
            session.solving.start(session.solving.shown_plan() if from_shown or has_pins else None)

    def make_schedule(self, *, as_today: bool = False) -> None:
        self.data.view.finish_edit()
        self.go_to(SchedulePage.name)
        self.session.scheduling.start(as_today=as_today)

    def ask_options(self) -> None:
        dialog = SolveOptionsDialog(self.session, self)
        dialog.accepted.connect(self.solve)
        dialog.open()

    def adopt(self) -> None:
        """Says what the cells on the screen would replace, and makes them today's if the planner agrees."""
        if self.session.results.scene:
            dialog = AdoptDialog(self.session, self.session.results.scene, self)
            dialog.accepted.connect(self._adopt)
            dialog.open()

    def _edit_table(self, table: str) -> None:
        self.go_to(DataPage.name)
        self.data.open_table(table)

    def _show_found(self, entry: Entry) -> None:
        """The schedule's chart takes the whole width, and shows what is found by itself."""
        if self.view is self.schedule and self.session.scheduling.shown is None:
            self.go_to(CellsPage.name)
        self.inspector.show_found(entry)
        self._update_controls()
        if self.view:
            self.view.look_for(entry)

    def _take_step(self, action: Action) -> None:
        if action in (Action.PLAN_AGAIN, Action.PRINT):
            self.go_to(SchedulePage.name)
        calls: dict[Action, Call] = {
            Action.IMPORT: self._import,
            Action.MEND: self.solve,
            Action.SOLVE: self.solve,
            Action.SOLVE_AGAIN: partial(self.solve, from_shown=True),
            Action.OPTIONS: self.ask_options,
            Action.VERDICT: partial(self.go_to, OverviewPage.name),
            Action.SHEETS: self.sheets_wanted.emit,
            Action.SCHEDULE: self.make_schedule,
            Action.SCHEDULE_AS_TODAY: partial(self.make_schedule, as_today=True),
            Action.ADOPT: self.adopt,
            Action.PLAN_AGAIN: self.schedule.plan_again,
            Action.PRINT: self.schedule.list_panel.print_all,
        }
        calls[action]()

    def _update_next_step(self) -> None:
        session = self.session
        shown = session.results.shown
        if self.page == OverviewPage.name and shown and not shown.is_live:
            self._seen = shown
        has_seen_verdict = shown is self._seen
        step = next_step(session, has_seen_verdict=has_seen_verdict)
        if step.question == MONDAY and session.document.tables["orders"]:
            session.scheduling.read()  # only now, so that it does not hold up the opening of the plan
            step = next_step(session, has_seen_verdict=has_seen_verdict)
        self.sidebar.put(step)

    def _show_analysis(self, name: str) -> None:
        self.go_to(AnalysesPage.name)
        cast(AnalysesPage, self.pages[AnalysesPage.name]).names.choose(name)

    def _adopt(self) -> None:
        if self.session.overruling.adopt():
            self.session.said.emit(
                f'These cells are now today\'s in the scenario "{self.session.document.scenario}" alone. '
                "Its later plans will resemble them."
            )

    def refresh(self) -> None:
        """Draws the page that is in sight, and no other."""
        if self.session.results.scene and not self.is_listed(self.page):
            self.go_to(OverviewPage.name)
            return
        self.nav.list_only([name for name in self.pages if name == self.page or self.is_listed(name)])
        self._update_controls()
        self.stack.setCurrentWidget(self.view or self.no_plan)
        if self.view:
            self.view.refresh()

    def _turn_page(self) -> None:
        if self.view and self.view.shows_period:
            self.inspector.found = None
        self.refresh()
        if self.view:
            self.view.reveal()

    def _solve_or_stop(self) -> None:
        if self.session.search:
            self.session.search.stop()
        else:
            self.solve()

    def _follow_solve(self) -> None:
        is_running = self.session.solving.is_running
        if is_running != self._was_running:
            self._was_running = is_running
            if is_running and self.pages[self.page].needs == Need.NOTHING:
                self.go_to(CellsPage.name)
            self.refresh()

    def _update_controls(self) -> None:
        session = self.session
        scene = session.results.scene
        is_running = session.search is not None
        shows_period = self.view is not None and self.view.shows_period
        fill(self.scenario_box, list(session.document.scenarios), session.document.scenario)
        fill(self.period_box, scene.report.shop.period_names if scene else (), scene.period if scene else None)
        self._periods.setVisible(shows_period and self.period_box.count() > 1)
        has_found = self.inspector.found is not None and self.view is not self.schedule
        self.inspector.setVisible(shows_period or has_found)
        self.inspector.closer.setVisible(not shows_period)
        self.solve_button.setText("Stop" if is_running else "Solve")
        self.scenario_box.setEnabled(not is_running)
        self.options_button.setEnabled(not is_running)
        self._export.setEnabled(scene is not None or session.scheduling.shown is not None)
        self._run.setText(self._name_of_run())
        self._update_banners()
        self._update_next_step()
        self.no_plan.refresh()
        self.changed.emit()

    def _name_of_run(self) -> str:
        shown = self.session.results.shown
        if not shown or not shown.run:
            return ""
        count = len(shown.report.result.plans)
        if count > 1 and shown.plan_number:
            return f"Run {shown.run}, plan {shown.plan_number} of {count}  "
        return f"Run {shown.run}  "

    def _update_banners(self) -> None:
        """The banners tell of a finished plan, on the pages that show it."""
        session = self.session
        scene, shown = session.results.scene, session.results.shown
        if not scene or not shown or session.solving.is_running or self.pages[self.page].needs == Need.NOTHING:
            for banner in (self.stale, self.change, self.verdict, self.short):
                banner.say("")
            return
        stale = "The data or the pins have changed since this plan was made."
        self.stale.say(stale if session.is_stale else "", "warning")
        result = scene.report.result
        if result.status == "unknown":
            self.change.say(shown.change or next(iter(result.warnings), ""), "error")
        else:
            self.change.say(shown.change)
        if self.page == OverviewPage.name:  # it leads with the verdict itself
            self.verdict.say("")
        else:
            self.verdict.refresh()
        short = scene.report.summary.figures.short
        tells_of_short = short >= 0.5 and self.page != OverviewPage.name
        self.short.say(f"Over all periods, {short:,.0f} pieces are short." if tells_of_short else "", "warning")
