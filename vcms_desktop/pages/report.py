"""Every section of the plan's report, as the exports have them."""

import threading
from collections.abc import Mapping

from PySide6.QtGui import QHideEvent

from vcms_api import Section
from vcms_desktop.pages.page import Page
from vcms_desktop.state.results import Shown
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.state.task_queue import TaskQueue
from vcms_desktop.widgets.controls import NameList, row, scrolled
from vcms_desktop.widgets.section_view import SectionView
from vcms_desktop.widgets.theme import theme


class ReportPage(Page):
    """Lists whatever sections the report has, so that a new one needs no code here."""

    name = "Report"
    icon = "M6 3h9l4 4v14H6zM9 11h7M9 15h7"

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._queue = TaskQueue(self, takes_turns=True)
        self._queue.failed.connect(session.failed)
        self._sections: dict[str, Section] = {}
        self._read_for: Shown | None = None
        self._was_left = threading.Event()
        self._drawn_in = theme()
        self.names = NameList("Sections", self._show)
        self.section_view = SectionView(session.results, is_scrolled=True)
        self.setLayout(row(self.names, scrolled(self.section_view), margin=14, gap=14))
        session.analysing.ended.connect(self._read_again)

    def put(self, scene: Scene) -> None:
        """During a solve, plans may come faster than their reports, so each is finished before the next begins."""
        shown = self.session.results.shown
        if shown and shown is not self._read_for and not self._queue.is_busy:
            self._read_for = shown
            full_report = self.session.analysing.full_report(shown)
            self._was_left.clear()
            self._queue.add(lambda: self._work_out(full_report().sections()), self._take)
        elif self._drawn_in != theme():
            self._show()

    def hideEvent(self, event: QHideEvent) -> None:
        self._was_left.set()

    def _work_out(self, sections: Mapping[str, Section]) -> dict[str, Section] | None:
        """Gives up once the planner leaves the page, since a large report would slow the other pages for seconds."""
        worked_out = {}
        for name in sections:
            if self._was_left.is_set():
                return None
            worked_out[name] = sections[name]
        return worked_out

    def _read_again(self) -> None:
        self._read_for = None
        if self.isVisible():
            self.refresh()

    def _take(self, sections: dict[str, Section] | None) -> None:
        if sections is None:
            self._read_again()
            return
        self._sections = {name: section for name, section in sections.items() if _says_something(section)}
        self.names.put({name: section.short_title or section.title for name, section in self._sections.items()})
        self._show()
        if self.isVisible():
            self.refresh()

    def _show(self) -> None:
        self._drawn_in = theme()
        self.section_view.put(self._sections.get(self.names.current, Section("")))
        self.picture = self.section_view.first_chart
        self.picture_changed.emit()


def _says_something(section: Section) -> bool:
    return bool(section.sentences or section.charts or any(table.rows for table in section.tables))
