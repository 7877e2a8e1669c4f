"""The manager's page on the screen: the recommendation, today beside the proposal, charts, and what it all takes."""

from functools import partial

from PySide6.QtWidgets import QBoxLayout, QFrame, QProgressBar

from vcms_api import AnalysisResult, ManagerPage
from vcms_desktop.dialogs.report_export import ask_to_save_report
from vcms_desktop.pages.notes import Notes
from vcms_desktop.pages.verdict import VerdictBanner
from vcms_desktop.state.session import Session
from vcms_desktop.state.task_queue import TaskQueue
from vcms_desktop.widgets.controls import Banner, Call, button, clear, column, frame, label, row
from vcms_desktop.widgets.lying_bars import LyingBars
from vcms_desktop.widgets.tile import Tile

_SEARCHING = "The search goes on. These are the best cells so far."


class ManagerView(QFrame):
    """Follows the plan on the screen and its simulation. It is hidden for a plan without cells."""

    def __init__(self, session: Session, show_simulation: Call) -> None:
        super().__init__()
        self._session = session
        self._queue = TaskQueue(self, takes_turns=True)
        self._queue.failed.connect(session.failed)
        self.page: ManagerPage | None = None
        self.tiles: dict[str, Tile] = {}
        self.recommendation = label("", "title", wraps=True)
        self.banner = VerdictBanner(session, show_simulation, "See why")
        self.without_orders = Banner(button("Open the simulation", show_simulation))
        self._bar = QProgressBar(textVisible=False)
        self.reasons = label(wraps=True)
        self.advice = Notes(session)
        self._tiles, self._charts, self._lists = row(gap=10), row(gap=10), row(gap=10)
        save = partial(ask_to_save_report, session, self)
        self._save = button("Save the report…", save, help_="A PDF that opens with one page for the manager")
        head = row(self.recommendation, self._save)
        head.setStretch(0, 1)
        verdict = (self.banner, self.without_orders, self._bar)
        self.setLayout(
            column(head, *verdict, self._tiles, self.reasons, self.advice, self._charts, self._lists, gap=10)
        )
        for signal in (session.judging.changed, session.document.validated, session.analysing.ended):
            signal.connect(self._refresh_if_in_sight)
        session.judging.progressed.connect(self._show_progress)

    def _refresh_if_in_sight(self) -> None:
        page = self.parentWidget()
        if page and page.isVisible():
            self.refresh()

    def refresh(self) -> None:
        """Shows the verdict at once, and has the rest worked out in a thread."""
        session, shown = self._session, self._session.results.shown
        self.banner.refresh()
        self._show_progress()
        if shown is None:
            return
        verdict, is_judged = session.judging.verdict, session.judging.is_called_for
        scenario, is_stale = session.document.scenario, session.is_stale

        def make() -> ManagerPage | None:
            analyses: tuple[AnalysisResult, ...] = (verdict,) if verdict else ()
            if shown.run and not is_judged:  # a shop without orders is simulated only if the planner asks for it
                analyses = session.project.analyses(scenario, run=shown.run)
            report = shown.report.with_analyses(analyses)
            report.is_outdated = is_stale
            return report.manager_page

        self._queue.replace(make, partial(self._put, is_live=shown.is_live, is_judged=is_judged))

    def _put(self, page: ManagerPage | None, *, is_live: bool, is_judged: bool) -> None:
        self.setVisible(page is not None)
        if page is None:
            self.page = None
            return
        self.recommendation.setText(_SEARCHING if is_live else page.recommendation)
        self._save.setEnabled(not is_live)
        look = {"worse": "error", "unknown": "warning"}.get(page.judgement, "note")
        self.without_orders.say("" if is_judged or is_live else page.verdict, look)
        if page != self.page:
            self.page = page
            self._fill(page)

    def _fill(self, page: ManagerPage) -> None:
        self.advice.put_advice(page.reasons)
        others = (reason for reason in page.reasons if reason not in self.advice.lines)
        self.reasons.setText(" ".join((page.gain, *others)).strip())
        self.reasons.setVisible(bool(self.reasons.text()))
        self.tiles = {figure.name: Tile(figure) for figure in page.figures}
        _share_out(self._tiles, list(self.tiles.values()))
        _share_out(self._charts, [LyingBars(chart) for chart in page.charts])
        _share_out(self._lists, [_list_card(heading, lines) for heading, lines in page.lists.items()])

    def _show_progress(self) -> None:
        judging = self._session.judging
        done = judging.progress.done
        self._bar.setVisible(judging.is_running)
        self._bar.setMaximum(0 if done is None else 100)  # without a maximum, the bar only moves
        self._bar.setValue(round(100 * (done or 0)))


def _list_card(heading: str, lines: tuple[str, ...]) -> QFrame:
    texts = (label(line, wraps=True) for line in lines)
    return frame(column(label(heading, "heading"), *texts, None, margin=12, gap=6), "card")


def _share_out(layout: QBoxLayout, cards: list[QFrame]) -> None:
    """Fills a row with cards of the same width."""
    clear(layout)
    for card in cards:
        layout.addWidget(card, 1)
