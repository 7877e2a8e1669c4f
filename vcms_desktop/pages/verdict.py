"""Whether the cells pay: in full at the head of the overview, and in one line above the other pages."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from PySide6.QtWidgets import QFrame, QProgressBar

from vcms_api import Share, shown
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import Banner, Call, button, column, label, row
from vcms_desktop.widgets.tile import Tile

_HOURS_A_DAY = 24
_BY_THE_HOUR = (
    "These figures are simulated hour by hour. The plan below counts in whole periods, "
    "and its lead time is only an estimate, in hours."
)


class _Figure(NamedTuple):
    title: str
    written: Callable[[float], str]


_FIGURES = {
    "lead_time": _Figure("Mean lead time", lambda hours: f"{hours / _HOURS_A_DAY:,.1f} days"),
    "on_time": _Figure("Orders on time", lambda share: shown(Share(share))),
    "wip": _Figure("Work in progress", lambda orders: f"{orders:,.1f} orders"),
}
"""The figures that a verdict leads with, by their names among the simulation's."""


def _look(session: Session) -> str:
    judging = session.judging
    if judging.verdict and not judging.is_harmless:
        return "error"
    if session.is_stale or not (judging.verdict or judging.is_running):
        return "warning"
    return "note"


class VerdictBanner(Banner):
    """The verdict's sentence, with a button to cancel the simulation or to run it after all."""

    def __init__(self, session: Session, show_more: Call, more: str) -> None:
        self._session = session
        self._cancel = button("Cancel", session.judging.cancel, help_="Stop the simulation")
        self._simulate = button("Simulate", session.judging.start)
        self._more = button(more, show_more)
        super().__init__(self._cancel, self._simulate, self._more)

    def refresh(self) -> None:
        judging = self._session.judging
        self.say(self._session.verdict, _look(self._session))
        self._cancel.setVisible(judging.is_running)
        self._simulate.setVisible(not (judging.is_running or judging.verdict))
        self._more.setVisible(judging.verdict is not None and not self._session.is_stale)


class VerdictView(QFrame):
    """The verdict's sentence, and below it the proposal's figures beside today's."""

    def __init__(self, session: Session, show_simulation: Call) -> None:
        super().__init__()
        self._session = session
        self.banner = VerdictBanner(session, show_simulation, "See why")
        self.banner.text.setProperty("look", "heading")
        self._bar = QProgressBar(textVisible=False)
        self.tiles = {name: Tile() for name in _FIGURES}
        self._notes = label("", "faint", wraps=True)
        tiles = row(*self.tiles.values(), gap=10)
        for at in range(tiles.count()):
            tiles.setStretch(at, 1)
        self.setLayout(column(self.banner, self._bar, tiles, self._notes, gap=10))
        session.judging.changed.connect(self.refresh)
        session.judging.progressed.connect(self._show_progress)
        session.document.validated.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        judging = self._session.judging
        verdict = judging.verdict
        self.setVisible(judging.is_called_for)
        self.banner.refresh()
        self._show_progress()
        cases = verdict.section.figures["cases"] if verdict else {}
        for name, figure in _FIGURES.items():
            today, proposal = (_mean(cases, case, name, figure) for case in ("today", "proposal"))
            self.tiles[name].put(figure.title, proposal or "no figure", f"Today: {today or 'no figure'}")
            self.tiles[name].setVisible(bool(today or proposal))
        self._notes.setVisible(verdict is not None)
        if verdict:
            self._notes.setText(" ".join((*verdict.warnings, _BY_THE_HOUR, *verdict.section.figures["assumed"])))

    def _show_progress(self) -> None:
        judging = self._session.judging
        done = judging.progress.done
        self._bar.setVisible(judging.is_running)
        self._bar.setMaximum(0 if done is None else 100)  # without a maximum, the bar only moves
        self._bar.setValue(round(100 * (done or 0)))


def _mean(cases: Mapping[str, Any], case: str, name: str, figure: _Figure) -> str:
    """Writes a case's figure. It is empty where there is none, as in an overloaded shop."""
    mean = (cases.get(case, {}).get(name) or {}).get("mean")
    return "" if mean is None else figure.written(mean)
