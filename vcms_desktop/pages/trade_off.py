"""The plans of a trade-off, as points and as a table."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QSplitter

from vcms_desktop.pages.page import Need, Page
from vcms_desktop.state.names import title
from vcms_desktop.state.scene import Scene, SectionKey
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import column, combo, fill, label, row
from vcms_desktop.widgets.grid_view import GridView
from vcms_desktop.widgets.plots import Front

_PLANS = SectionKey("plans")


class TradeOffPage(Page):
    name = "Trade-off"
    icon = "M4 4v16h16M8 6c1 7 4 9 11 10"
    needs = Need.SEVERAL_PLANS
    sections = (_PLANS,)
    picture: Front

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.picture = Front("Front of the trade-off")
        self.plans = GridView()
        self._across = combo("Across", lambda _: self._draw())
        self._up = combo("Up", lambda _: self._draw())
        self.picture.chosen.connect(session.results.choose_plan)
        self.plans.view.clicked.connect(self._choose_row)
        self.plans.view.activated.connect(self._choose_row)
        split = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=14)
        split.addWidget(self.picture)
        split.addWidget(self.plans)
        split.setSizes([650, 350])
        legend = label("A click on a point opens its plan. The diamond is the open one.", "faint")
        layout = column(row(legend, None, label("Across"), self._across, label("Up"), self._up), split, margin=14)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def put(self, scene: Scene) -> None:
        names = list(dict.fromkeys([*scene.report.result.objectives, *scene.report.plan.objectives]))
        for at, box in enumerate((self._across, self._up)):
            chosen = box.currentData() if box.currentData() in names else names[min(at, len(names) - 1)]
            fill(box, {name: title(name) for name in names}, chosen)
        self.plans.put(scene.table(_PLANS))
        self._draw()

    def _choose_row(self, index: QModelIndex) -> None:
        number = int(str(self.plans.row_at(index.row())["Plan"]))
        self.session.results.choose_plan(number - 1)

    def _draw(self) -> None:
        scene = self.session.results.scene
        if scene:
            plans = scene.report.result.plans
            across, up = self._across.currentData(), self._up.currentData()
            current = next((at for at, plan in enumerate(plans) if plan is scene.report.plan), -1)
            points = [(plan.objectives[across], plan.objectives[up]) for plan in plans]
            self.picture.put(points, current, title(across), title(up))
