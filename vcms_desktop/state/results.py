"""The plan on the screen: which run, which period, and what is selected."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from vcms_api import Report, Result, Shop
from vcms_desktop.state.scene import Scene, SectionKey
from vcms_desktop.state.task_queue import TaskQueue

_MOST_AHEAD = 24
"""The scenes of this many periods are worked out before they are asked for: two years of months."""


class Choice(NamedTuple):
    """What is selected on every page."""

    kind: str
    """A machine, worker, part or cell."""
    name: str


@dataclass(eq=False)
class Shown:
    """The report that is on the screen, with the scenes that were worked out for it."""

    report: Report
    run: int | None = None
    """None while it is not saved."""
    is_live: bool = False
    """The best so far of a solve that goes on."""
    change: str = ""
    """What the planner has done to get it, and with what effect."""
    scenes: dict[str, Scene] = field(default_factory=dict)

    @property
    def plan_number(self) -> int | None:
        """Which of the result's plans it shows, counted from 1."""
        plans = enumerate(self.report.result.plans, 1)
        return next((number for number, plan in plans if plan is self.report.plan), None)

    def scene(self, period: str | None, wanted: Collection[SectionKey]) -> Scene:
        """Gives the scene of a period, by default of the first in which there are cells."""
        report = self.report
        if period is None or period not in report.shop.period_names:
            period = next((cell.period for cell in report.summary.cells), report.shop.period_names[0])
        if period not in self.scenes:
            self.scenes[period] = Scene(report, period, wanted)
        return self.scenes[period]


class Results(QObject):
    changed = Signal()
    selected = Signal()

    def __init__(self, wanted: Collection[SectionKey], parent: QObject) -> None:
        """The sections in `wanted` are worked out with each scene, so that the window need not wait for them."""
        super().__init__(parent)
        self._wanted = wanted
        self.shown: Shown | None = None
        self.scene: Scene | None = None
        """None while there is no plan."""
        self.choice: Choice | None = None
        self._clicked_cell: str | None = None
        self.period: str | None = None
        self.queue = TaskQueue(self)
        self._ahead = TaskQueue(self, takes_turns=True)

    @property
    def shop(self) -> Shop | None:
        return self.shown.report.shop if self.shown else None

    @property
    def result(self) -> Result | None:
        return self.shown.report.result if self.shown else None

    def show(self, get: Callable[[], Shown | None]) -> None:
        """Shows what `get` gives. It runs in a thread, so it may take its time."""

        def work(period: str | None) -> tuple[Shown | None, Scene | None]:
            shown = get()
            if shown:
                shown.report.shop.digest  # noqa: B018  # worked out here, so that the window need not wait for it
            return shown, shown.scene(period, self._wanted) if shown and shown.report.result.plans else None

        self._ahead.forget()
        self.queue.replace(partial(work, self.period), lambda found: self.take(*found))

    def take(self, shown: Shown | None, scene: Scene | None) -> None:
        self.shown = shown
        self.scene = scene
        if (
            shown
            and scene
            and self.period not in (None, scene.period)
            and self.period in scene.report.shop.period_names
        ):
            self.set_period(str(self.period))  # it was chosen meanwhile
        self.changed.emit()
        self._ahead.forget()
        if shown and scene and not shown.is_live:
            for period in shown.report.shop.period_names[:_MOST_AHEAD]:
                self._ahead.add(partial(shown.scene, period, self._wanted), lambda _: None)

    def clear(self) -> None:
        self.queue.forget()
        self.take(None, None)

    def set_period(self, period: str) -> None:
        self.period = period
        shown = self.shown
        if shown and period in shown.scenes:
            self.scene = shown.scenes[period]
            self.changed.emit()
        elif shown and self.scene and not self.queue.is_busy:
            self.show(lambda: shown)

    def choose_plan(self, index: int) -> None:
        shown = self.shown
        if shown:
            shop = shown.report.shop
            result = shown.report.result
            self.show(lambda: replace(shown, report=Report(shop, result, plan=result.plans[index]), scenes={}))

    def chosen_cells(self) -> list[str]:
        """Gives the cell in which the choice was clicked, or else all of its cells."""
        cells = self.scene.cells_of(*self.choice) if self.scene and self.choice else []
        return [self._clicked_cell] if self._clicked_cell in cells else cells

    def select(self, choice: Choice | None, cell: str | None = None) -> None:
        if choice != self.choice or cell not in (None, self._clicked_cell):
            self.choice, self._clicked_cell = choice, cell
            self.selected.emit()
