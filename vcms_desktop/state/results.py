"""The plan on the screen: which run, which period, and what is selected."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from vcms_api import Report, Result, Shop
from vcms_desktop.state.lanes import Lane
from vcms_desktop.state.scene import Scene

_MOST_AHEAD = 24


class Choice(NamedTuple):
    kind: str
    """A machine, worker, part or cell."""
    name: str


@dataclass(eq=False)
class Shown:
    report: Report
    run: int | None = None
    """None while it is not saved."""
    is_live: bool = False
    """The best so far of a solve that goes on."""
    change: str = ""
    """What the planner has done to get it, and with what effect."""
    scenes: dict[str, Scene] = field(default_factory=dict)

    def scene(self, period: str | None) -> Scene:
        """By default that of the first period in which there are cells."""
        report = self.report
        if period is None or period not in report.shop.period_names:
            period = next((cell.period for cell in report.summary.cells), report.shop.period_names[0])
        if period not in self.scenes:
            self.scenes[period] = Scene(report, period)
        return self.scenes[period]


class Results(QObject):
    changed = Signal()
    selected = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.shown: Shown | None = None
        self.scene: Scene | None = None
        """None while there is no plan."""
        self.choice: Choice | None = None
        self.period: str | None = None
        self.lane, self._ahead = Lane(self), Lane(self)

    @property
    def shop(self) -> Shop | None:
        return self.shown.report.shop if self.shown else None

    @property
    def result(self) -> Result | None:
        return self.shown.report.result if self.shown else None

    def show(self, get: Callable[[], Shown | None]) -> None:
        """`get` may take its time."""

        def work(period: str | None) -> tuple[Shown | None, Scene | None]:
            shown = get()
            if shown:
                shown.report.shop.digest  # noqa: B018  # worked out here, so that the window need not wait for it
            return shown, shown.scene(period) if shown and shown.report.result.plans else None

        self._ahead.forget()
        self.lane.replace(partial(work, self.period), lambda found: self.take(*found))

    def take(self, shown: Shown | None, scene: Scene | None) -> None:
        self.shown, self.scene = shown, scene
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
                self._ahead.add(partial(shown.scene, period), lambda _: None)

    def clear(self) -> None:
        self.lane.forget()
        self.take(None, None)

    def set_period(self, period: str) -> None:
        self.period = period
        if (shown := self.shown) and period in shown.scenes:
            self.scene = shown.scenes[period]
            self.changed.emit()
        elif shown and self.scene and not self.lane.is_busy:
            self.show(lambda: shown)

    def choose_plan(self, index: int) -> None:
        if shown := self.shown:
            shop, result = shown.report.shop, shown.report.result
            self.show(lambda: replace(shown, report=Report(shop, result, plan=result.plans[index]), scenes={}))

    def select(self, choice: Choice | None) -> None:
        if choice != self.choice:
            self.choice = choice
            self.selected.emit()
