"""The pages that consist of a report's tables."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter

from vcms_desktop.pages.view import View
from vcms_desktop.state.names import title
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import column, combo, fill, label, row
from vcms_desktop.widgets.grid_view import GridView
from vcms_desktop.widgets.plots import Front


class Supply(View):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.shortages = GridView(session.results, 6)
        self.deliveries = GridView(session.results)
        layout = column(self.shortages, self.deliveries, margin=14, gap=14)
        self.setLayout(layout)
        layout.setStretch(1, 1)

    def put(self, scene: Scene) -> None:
        self.shortages.put(scene.tables["shortages"])
        self.deliveries.put(scene.tables["deliveries"])


class People(View):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.cover = GridView(session.results, 5)
        self.trainings = GridView(session.results, 3)
        self.staffing = GridView(session.results)
        layout = column(self.trainings, self.cover, self.staffing, margin=14, gap=12)
        self.setLayout(layout)
        layout.setStretch(2, 1)

    def put(self, scene: Scene) -> None:
        self.cover.put(scene.tables["cover"])
        self.trainings.put(scene.overall["trainings"])
        self.staffing.put(scene.tables["staffing"])


class TradeOff(View):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._results = session.results
        self.picture = self.front = Front("Front of the trade-off")
        self.plans = GridView()
        self._axes = [combo(name, lambda _: self._draw()) for name in ("Across", "Up")]
        self.front.chosen.connect(session.results.choose_plan)
        for signal in (self.plans.view.clicked, self.plans.view.activated):
            signal.connect(lambda index: self._results.choose_plan(int(str(self.plans.model.rows[index.row()][0])) - 1))
        split = QSplitter(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=14)
        split.addWidget(self.front)
        split.addWidget(self.plans)
        split.setSizes([650, 350])
        legend = label("A click on a point opens its plan. The diamond is the open one.", "faint")
        layout = column(row(legend, None, label("Across"), self._axes[0], label("Up"), self._axes[1]), split, margin=14)
        self.setLayout(layout)
        layout.setStretch(1, 1)

    def put(self, scene: Scene) -> None:
        names = list(dict.fromkeys([*scene.report.result.objectives, *scene.report.plan.objectives]))
        for at, box in enumerate(self._axes):
            fill(
                box,
                {name: title(name) for name in names},
                box.currentData() if box.currentData() in names else names[min(at, len(names) - 1)],
            )
        self.plans.put(scene.tables["plans"])
        self._draw()

    def _draw(self) -> None:
        scene = self._results.scene
        if scene:
            plans, (across, up) = scene.report.result.plans, (box.currentData() for box in self._axes)
            current = next((at for at, plan in enumerate(plans) if plan is scene.report.plan), -1)
            self.front.put(
                [(plan.objectives[across], plan.objectives[up]) for plan in plans], current, title(across), title(up)
            )
