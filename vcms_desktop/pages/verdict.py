"""Whether the cells pay, in one line."""

from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import Banner, Call, button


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
