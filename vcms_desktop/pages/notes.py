"""Warnings and assumptions, each with a button for the change that it suggests."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QPushButton, QWidget

from vcms_desktop.dialogs.setting import SettingDialog
from vcms_desktop.state.remedies import Remedy, remedies
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import Call, button, clear, column, frame, label, row


class Notes(QWidget):
    """Lists sentences. `give_more_time` runs again whatever has run out of time, by default the solve."""

    def __init__(self, session: Session, give_more_time: Call | None = None) -> None:
        super().__init__()
        self._session = session
        self._give_more_time = give_more_time or session.solving.start_for_longer
        self.lines: tuple[str, ...] = ()
        self._buttons: list[tuple[QPushButton, Remedy]] = []
        self._layout = column(gap=6)
        self.setLayout(self._layout)
        self.hide()
        session.document.changed.connect(self._enable)
        for search in (session.solving, session.scheduling):
            search.began.connect(self._enable)
            search.ended.connect(self._enable)

    def put(self, lines: Sequence[str]) -> None:
        self.setVisible(bool(lines))
        if tuple(lines) != self.lines:
            self.lines = tuple(lines)
            self._buttons = []
            clear(self._layout)
            for line in lines:
                self._layout.addWidget(self._note(line))
        self._enable()

    def put_advice(self, lines: Sequence[str], most: int | None = None) -> None:
        """Lists only those sentences that suggest a change, or the first of them."""
        self.put([line for line in lines if remedies(line, self._session.document.tables)][:most])

    def _note(self, line: str) -> QWidget:
        layout = column(label(f"•  {line}", wraps=True), gap=3)
        for remedy in remedies(line, self._session.document.tables):
            own = button(remedy.label, partial(self._make, remedy), "small")
            self._buttons.append((own, remedy))
            indented = row(own, None)
            indented.setContentsMargins(12, 0, 0, 0)
            layout.addLayout(indented)
        return frame(layout)

    def _enable(self) -> None:
        session = self._session
        for own, remedy in self._buttons:
            own.setEnabled(session.search is None and not remedy.is_made(session.document.tables))

    def _make(self, remedy: Remedy) -> None:
        session = self._session
        if remedy.needs_more_time:
            self._give_more_time()
        elif remedy.aim:
            session.solving.start_with_aim(remedy.aim)
        elif remedy.table_to_open:
            session.table_wanted.emit(remedy.table_to_open)
        elif remedy.setting_to_ask:
            SettingDialog(session.document, remedy.setting_to_ask, self.window()).open()
        elif remedy.make(session.document):
            session.said.emit("The data are changed. Solve again to see the effect, or press Ctrl+Z to undo it.")
