"""Two scenarios, or two runs, side by side."""

from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from vcms_desktop.state.comparing import Comparison, Side
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import Banner, column, combo, fill, frame, label, row, scrolled
from vcms_desktop.widgets.grid_view import GridView
from vcms_desktop.widgets.section_view import SectionView

_TABS = ("The manager's figures", "Who is elsewhere", "All figures")


class ComparisonView(QWidget):
    """A scenario stands for its latest plan. Two runs that were chosen from the list are offered beside them."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._sides: dict[str, Side] = {}
        self._runs: list[Side] = []
        self._compared: tuple[Side, ...] = ()
        self._scenario = ""
        self.boxes = [combo(name, lambda _: self._compare(), 28) for name in ("First scenario", "Second scenario")]
        self.key_figures = GridView()
        self.unlike = SectionView()
        self.figures = SectionView(is_scrolled=True)
        self.remark = Banner()
        self._stack = QStackedWidget()
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        for tab, view in zip(_TABS, (self.key_figures, self.unlike, scrolled(self.figures)), strict=True):
            self.tabs.addTab(tab)
            self._stack.addWidget(view)
        self.tabs.currentChanged.connect(self._stack.setCurrentIndex)
        names = row(label("Compare"), self.boxes[0], label("with"), self.boxes[1], None)
        self._choice = frame(column(names, row(self.tabs, None), gap=2))
        layout = column(self._choice, self.remark, self._stack, None)
        layout.setStretchFactor(self._stack, 1000)
        self.setLayout(layout)
        session.comparing.compared.connect(self._put)

    def refresh(self) -> None:
        """Offers each scenario that has a plan. The open one is set against the first, until the planner chooses."""
        session = self._session
        latest = {run.scenario: run for run in session.runs if run.plans}
        self._runs = [side for side in self._runs if side.run in session.runs]
        sides = [*(Side(name, latest[name]) for name in session.document.scenarios if name in latest), *self._runs]
        self._sides = {side.name: side for side in sides}
        chosen = [box.currentData() for box in self.boxes]
        is_kept = self._compared and self._scenario == session.document.scenario and set(chosen) <= set(self._sides)
        self._scenario = session.document.scenario
        if not is_kept and sides:
            is_a_what_if = self._scenario in self._sides and self._scenario != sides[0].name
            chosen = [sides[0].name, self._scenario if is_a_what_if else sides[-1].name]
        self._choose(chosen)

    def compare_runs(self, first: Side, second: Side) -> None:
        self._runs = [first, second]
        self._sides |= {side.name: side for side in self._runs}
        self._choose([first.name, second.name])

    def _choose(self, names: list[str]) -> None:
        for box, name in zip(self.boxes, names, strict=True):
            fill(box, list(self._sides), name)
        self._compare()

    def _compare(self) -> None:
        can_compare = len(self._sides) > 1
        self._choice.setVisible(can_compare)
        sides = tuple(self._sides[box.currentData()] for box in self.boxes) if can_compare else ()
        if sides == self._compared and sides:
            return
        self._compared = sides
        self._stack.setEnabled(False)
        self._stack.setVisible(can_compare)
        if sides:
            self.remark.say("Comparing…")
            self._session.comparing.start(*sides)
        else:
            self._session.comparing.cancel()
            self.remark.say("Press What if to try something in a copy of the shop. Both are then compared here.")

    def _put(self, comparison: Comparison) -> None:
        self._stack.setEnabled(True)
        self.key_figures.put(comparison.key_figures)
        self.unlike.put(comparison.unlike)
        self.figures.put(comparison.all_figures)
        outdated = [side.name for side in self._compared if self._session.has_changed_since(side.run)]
        if comparison.is_simulating:
            self.remark.say("Simulating, to compare the lead times…")
        else:
            self.remark.say(
                " ".join(f'The data of "{name}" have changed since its plan.' for name in outdated), "warning"
            )
