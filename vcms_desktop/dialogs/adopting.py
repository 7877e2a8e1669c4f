"""Says what adopting the cells on the screen replaces, and asks."""

from PySide6.QtWidgets import QWidget

from vcms_api import listing
from vcms_desktop.dialogs.base import Dialog
from vcms_desktop.state.import_wording import counted
from vcms_desktop.state.rows import named_rows
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import column, label

_MOST_NAMED = 12


class AdoptDialog(Dialog):
    """It follows a simulation that is still running, so the planner can wait for the verdict here."""

    def __init__(self, session: Session, scene: Scene, parent: QWidget) -> None:
        super().__init__("Adopt these cells?", "Adopt", parent)
        self._session = session
        self.verdict = label("", "heading", wraps=True)
        self.replaced = label("\n\n".join(_what_it_replaces(session, scene)), wraps=True)
        advice = "Later plans will resemble these cells, and be compared with them. You can undo it."
        self.lay_out(column(self.verdict, self.replaced, label(advice, "faint", wraps=True), None, gap=12))
        self.go.setDefault(False)
        self.setMinimumWidth(560)
        session.judging.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        session, judging = self._session, self._session.judging
        is_in_doubt = judging.is_called_for and (session.is_stale or not judging.is_harmless)
        self.verdict.setText(session.verdict)
        self.verdict.setVisible(bool(session.verdict))
        self.go.setText("Adopt all the same" if is_in_doubt else "Adopt")


def _what_it_replaces(session: Session, scene: Scene) -> list[str]:
    document = session.document
    titles = [scene.report.title(cell.name) for cell in scene.cells]
    new = f"the {counted(len(titles), 'cell')} of period {scene.period}: {listing(titles, _MOST_NAMED)}."
    where = f'In the scenario "{document.scenario}"'
    rows = named_rows("cells", document.tables)
    if not rows:
        return [f"{where}, there are no cells today, so nothing is replaced.", f"Today's cells become {new}"]
    old = {row["cell"]: row["cell"] for row in rows} | {row["cell"]: row["title"] for row in rows if row["title"]}
    leaving = session.todays_seats() - scene.seats()
    machines, people = (sum(n for (_, own, _), n in leaving.items() if own == kind) for kind in ("machine", "worker"))
    return [
        f"{where}, this replaces today's {counted(len(old), 'cell')}: {listing(map(str, old.values()), _MOST_NAMED)}.",
        f"In their place come {new}",
        f"{counted(machines, 'machine')} and {people:,} {'person' if people == 1 else 'people'} change cell.",
    ]
