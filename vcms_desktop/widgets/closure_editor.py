"""Closes days in a calendar, and opens them again."""

from datetime import date

from PySide6.QtWidgets import QWidget

from vcms_desktop.state.closures import Closure, closures_of, overlap, set_days, span_of_days
from vcms_desktop.state.document import Document
from vcms_desktop.state.typed_dates import start_of
from vcms_desktop.widgets.closed_chooser import ClosedChooser
from vcms_desktop.widgets.controls import button, column, label, row, text_field
from vcms_desktop.widgets.months import Mark, Months

_KEY = "Strong red: closed for what you chose. Faint red: closed with its whole shop or machine. A dot: others."


class ClosureEditor(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._closures: list[Closure] = []
        self._start: date | None = None
        self.chooser = ClosedChooser(document)
        self.reason = text_field("Reason", example="Reason, such as Holiday")
        self.months = Months(self._mark_of)
        self.months.dragged.connect(self._toggle)
        self.chooser.chosen.connect(self.months.update)
        turns = (button("Earlier", lambda: self.months.turn(-1)), button("Later", lambda: self.months.turn(1)))
        top = row(self.reason, self.chooser, None, *turns)
        top.setStretch(0, 2)
        self.setLayout(column(top, self.months, label(_KEY, "faint", wraps=True), gap=6))

    def refresh(self) -> None:
        """The months begin with that of the plan's start, until they are turned."""
        start = start_of(self._document.tables).date()
        if start != self._start:
            self._start = start
            self.months.first = start.replace(day=1)
        self._closures = closures_of(self._document.tables)
        self.chooser.refresh()
        self.months.update()

    def _mark_of(self, day: date) -> Mark:
        who, span = self.chooser.who, span_of_days(day, day)
        closures = [closure for closure in self._closures if overlap(closure.span, span)]
        lines = (f"{closure.who}: {closure.reason or 'closed'}" for closure in closures)
        return Mark(
            is_closed=any(closure.who == who for closure in closures),
            is_closed_with_others=any(closure.who.includes(who) for closure in closures),
            has_other_closures=any(not closure.who.includes(who) for closure in closures),
            text="\n".join(lines),
        )

    def _toggle(self, began: date, ended: date) -> None:
        days = span_of_days(min(began, ended), max(began, ended))
        was_closed = self._mark_of(began).is_closed
        set_days(self._document, self.chooser.who, days, is_closed=not was_closed, reason=self.reason.text())
