"""Asks before cells are adopted that are not known to be as good as today's."""

from PySide6.QtWidgets import QWidget

from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import column, label


class AdoptDialog(Dialog):
    """It follows a simulation that is still running, so the planner can wait for the verdict here."""

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__("Adopt these cells?", "Adopt all the same", parent)
        self._session = session
        self.verdict = label("", "heading", wraps=True)
        advice = label("Adopting makes them today's cells, and later plans will resemble them.", wraps=True)
        self.lay_out(column(self.verdict, advice, None))
        self.go.setDefault(False)
        self.resize(520, 180)
        session.judging.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        self.verdict.setText(self._session.verdict)
        self.go.setText("Adopt all the same" if is_in_doubt(self._session) else "Adopt")


def is_in_doubt(session: Session) -> bool:
    """Tells whether the cells on the screen call for a verdict, and lack one that clears them for the present data."""
    judging = session.judging
    return judging.is_called_for and (session.is_stale or not judging.is_harmless)
