"""What stands in place of a page that needs a plan, while there is none."""

from PySide6.QtWidgets import QWidget

from vcms_desktop.pages.notes import Notes
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import Call, button, column, empty_state, label


class NoPlan(QWidget):
    """Says why there is no plan, and offers the next step."""

    def __init__(self, session: Session, import_: Call, solve: Call, schedule: Call) -> None:
        super().__init__()
        self._session = session
        self.heading = label("", "title")
        self.advice = label("", "faint", wraps=True)
        self._next = button("", lambda: import_() if session.document.is_empty else solve(), "primary")
        self._schedule = button("Make the schedule", schedule, help_="For the shop as it is today, without new cells")
        self.notes = Notes(session)
        layout = column(empty_state(self.heading, self.advice, self._next, self._schedule), self.notes, margin=24)
        layout.setStretch(0, 1)
        self.setLayout(layout)

    def refresh(self) -> None:
        session = self._session
        if session.solving.is_running:
            self._say("Looking for cells", "The first plan appears here within seconds.")
        elif session.results.queue.is_busy:
            self._say("Opening the plan…")
        elif session.document.is_empty:
            advice = "Import your routings or a log of bookings, or type them in under Data."
            self._say("There is no data yet", advice, "Import…")
        elif session.results.result:
            warnings = session.results.result.warnings[:3]
            self._say("No plan was found", "\n".join(warnings), "Solve")
            self.notes.put_advice(warnings)
        else:
            self._say("There is no plan yet", "Solving takes a minute at most, and needs no cost data.", "Solve")

    def _say(self, heading: str, advice: str = "", next_step: str = "") -> None:
        self.notes.hide()
        self.heading.setText(heading)
        self.advice.setText(advice)
        self._next.setText(next_step)
        self._next.setVisible(bool(next_step))
        has_orders = bool(self._session.document.tables["orders"])
        self._schedule.setVisible(next_step == "Solve" and has_orders and not self._session.scheduling.shown)
