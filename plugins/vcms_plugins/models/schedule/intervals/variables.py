"""The variables of each operation, and the model that holds them."""

from dataclasses import dataclass
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from vcms_plugins.models.schedule.intervals.calendars import OpenTime, Spans
from vcms_plugins.models.schedule.intervals.layout import Layout
from vcms_plugins.models.schedule.intervals.steps import Choice, Step
from vcms_plugins.models.schedule.intervals.ticks import Ticks


class Stretch(NamedTuple):
    """A stretch of time, in ticks."""

    start: IntVar
    length: IntVar
    end: IntVar
    earliest: int


@dataclass(eq=False)
class Mode:
    """An operation on one of its units."""

    choice: Choice
    stretch: Stretch
    is_chosen: IntVar
    follows_family: IntVar | None = None
    """This is true just if the mode is chosen and comes right after its family. It is None if that changes nothing."""


@dataclass(eq=False)
class Task:
    """An operation, of whose modes one is chosen."""

    step: Step
    stretch: Stretch
    modes: list[Mode]


class Variables:
    """In a relaxation, work may go on past the horizon. Otherwise it ends there, unless nothing ever closes."""

    def __init__(self, layout: Layout, *, is_relaxed: bool) -> None:
        self.layout = layout
        self.model = CpModel()
        self.ticks = Ticks(layout.ticks_an_hour, is_relaxed)
        self.last = self.ticks.needed(layout.enough_hours())
        self._last_end = self.ticks.needed(layout.horizon) if layout.ever_closes and not is_relaxed else self.last
        self._clocks: dict[Spans, OpenTime] = {}
        self.tasks = [self._task(step) for step in layout.steps]

    def new_stretch(self, earliest: int, shortest: int = 0) -> Stretch:
        """Makes a stretch that starts no sooner than this tick."""
        start, end = (self.model.new_int_var(earliest, max(earliest, self._last_end), "") for _ in range(2))
        length = self.model.new_int_var(shortest, self.last, "")
        self.model.new_interval_var(start, length, end, "")
        self.model.add(start + length == end)
        return Stretch(start, length, end, earliest)

    def clock(self, spans: Spans) -> OpenTime:
        """Gives the clock that runs in these spans."""
        if spans not in self._clocks:
            self._clocks[spans] = OpenTime(self.model, spans, self.layout.horizon, self.ticks, self.last)
        return self._clocks[spans]

    def open_ticks(self, spans: Spans, stretch: Stretch) -> LinearExpr:
        """Gives at most the ticks of a stretch that lie in these spans."""
        clock = self.clock(spans)
        return clock.until(stretch.end, stretch.earliest) - clock.since(stretch.start, stretch.earliest)

    def size(self, mode: Mode, hours: tuple[float, float], *, only_if_chosen: bool = False) -> LinearExpr | int:
        """Gives the ticks of a mode's hours: the first of them, or the second after its own family."""
        usual, after_family = map(self.ticks.needed, hours)
        size = usual * mode.is_chosen if only_if_chosen else usual
        return size if mode.follows_family is None else size + (after_family - usual) * mode.follows_family

    def _task(self, step: Step) -> Task:
        shortest = min(self.ticks.needed(min(choice.hours)) for choice in step.choices)
        stretch = self.new_stretch(self.ticks.needed(step.earliest), shortest)
        modes = [Mode(choice, stretch, self.model.new_bool_var("")) for choice in step.choices]
        self.model.add_exactly_one(mode.is_chosen for mode in modes)
        return Task(step, stretch, modes)
