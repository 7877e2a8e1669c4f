"""Makes the schedule, plans it again, and carries out what the planner changes in it."""

import time
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from vcms_api import InputError, Plan, Progress, Report, Result, Shop, plugins, rebook, solve_schedule
from vcms_desktop.state.document import Document, Validator
from vcms_desktop.state.results import Results
from vcms_desktop.state.schedule.keeping import MODEL, keep_schedule, kept_schedule
from vcms_desktop.state.schedule.schedule import Move, Schedule, Step
from vcms_desktop.state.schedule.wording import when
from vcms_desktop.state.searching import Searching
from vcms_desktop.state.solving import SolveOptions, Solving
from vcms_desktop.state.task_queue import TaskQueue
from vcms_desktop.state.undo import Command, UndoStack
from vcms_desktop.state.warming import Warming

USUAL_SECONDS = 20.0
"""With the import and the printing, a first schedule is then on the wall within a minute."""
_BETWEEN_SCHEDULES = 2.0
"""Seconds for which the best schedule so far stays on the screen at least."""
_ONLY_FOLLOWING = SolveOptions(solver="search", options={"iterations": 0})


class Scheduling(Searching):
    """Holds the open scenario's schedule, apart from the plan of cells. Every change to it can be undone."""

    shown_changed = Signal()

    def __init__(
        self,
        document: Document,
        results: Results,
        solving: Solving,
        undo_stack: UndoStack,
        warming: Warming,
        parent: QObject,
    ) -> None:
        super().__init__(parent)
        self._document = document
        self._results = results
        self._solving = solving
        self._undo_stack = undo_stack
        self._warming = warming
        self._reading = TaskQueue(self)
        self._saving = TaskQueue(self)
        self._offering = TaskQueue(self)
        self.kept: Schedule | None = None
        """The scenario's schedule, which the best so far of a running search hides."""
        self._live: Schedule | None = None
        self._offered: tuple[Plan | None, float] = (None, 0.0)
        self._scenario: str | None = None
        self._last_command: Command | None = None
        document.switched.connect(self._forget)

    @property
    def shown(self) -> Schedule | None:
        return self._live or self.kept

    @property
    def is_reading(self) -> bool:
        return self._reading.is_busy

    @property
    def can_start(self) -> bool:
        return not (self.is_running or self._solving.is_running)

    @property
    def is_last_change(self) -> bool:
        """Whether Undo would take back the latest change to the schedule."""
        return not self.is_running and self._undo_stack.done[-1:] == [self._last_command]

    @property
    def is_stale(self) -> bool:
        """Whether the data have changed since the schedule was made."""
        if self.shown is None or self._document.validation is None:
            return False
        return self._document.shop is None or not self.shown.is_for(self._document.shop)

    @property
    def cells(self) -> Report | None:
        """The plan in whose cells a new schedule would run, or None for today's."""
        scene = self._results.scene
        return scene.report if scene and scene.report.plan.cells else None

    @property
    def solve_options(self) -> SolveOptions:
        return self._solving.options_by_model.get(MODEL, SolveOptions(time_limit=USUAL_SECONDS))

    def read(self) -> None:
        """Reads the scenario's schedule from the project, unless that has been done."""
        document = self._document
        scenario, validator = document.scenario, document.validator

        def work() -> Schedule | None:
            self._saving.join()
            return kept_schedule(document.project, scenario, validator().shop)

        def fail(message: str) -> None:
            self._show(None)
            self.failed.emit(message)

        if scenario != self._scenario:
            self._scenario = scenario
            self._reading.replace(work, self._show, fail)

    def warm_up(self) -> None:
        """Has the search compiled, if it never was, while the planner looks at something else."""
        if self._document.tables["orders"] and not (self.is_running or self._solving.is_running):
            self._warming.catch_up(plugins().models[MODEL])

    def start(self, *, as_today: bool = False) -> None:
        """Schedules the open scenario from scratch, in the cells that are shown, or else as the shop is today."""
        self.read()
        if self.is_reading:  # undoing needs the schedule that this one replaces
            self._reading.add(lambda: None, lambda _: self.start(as_today=as_today))
            return
        validator, cells, options = self._document.validator, None if as_today else self.cells, self.solve_options
        self._run("Schedule", options, lambda: self._search(_valid_shop(validator), cells, options))

    def start_for_longer(self) -> None:
        """Doubles the time limit until the project is closed, and schedules anew."""
        options = self.solve_options
        self._solving.options_by_model[MODEL] = replace(options, time_limit=2 * options.time_limit)
        self.start()

    def plan_again(self, now: str, frozen_hours: float, time_limit: float) -> None:
        """Fits the schedule to the data as they are now. What has started, is frozen or is pinned stays."""
        before, validator = self.kept, self._document.validator
        options = replace(self.solve_options, time_limit=time_limit)
        if before is None:
            return

        def work() -> Schedule:
            start = f"{before.timetable.start:%Y-%m-%d %H:%M}"
            shop, plan = _valid_shop(validator), before.report.plan
            booked = rebook(shop, plan, now=now, frozen_hours=frozen_hours, pins=before.pins, start=start)
            after = self._search(booked, before.report, options)
            return after.compared_with(before, f"Planned again from {when(after.timetable, after.timetable.now)}.")

        self._run("Plan again", options, work)

    def move(self, move: Move) -> None:
        """Pins an operation at another time or unit, and lets the rest follow."""
        before = self.kept
        if before is None:
            return

        def work() -> Schedule:
            after = self._search(before.rebooked(before.pins, [move]), before.report, _ONLY_FOLLOWING, is_watched=False)
            return after.compared_with(before, after.account_of(move))

        self._run(f"Move {move.order}", _ONLY_FOLLOWING, work, is_brief=True)

    def set_pinned(self, steps: Collection[Step], *, is_pinned: bool) -> None:
        """Pins operations where they are, or frees them. Nothing moves."""
        before = self.kept
        if before:
            shop = partial(before.rebooked, before.pins.union(steps) if is_pinned else before.pins.difference(steps))
            label = "Pin" if is_pinned else "Unpin"
            self._run(label, _ONLY_FOLLOWING, lambda: Schedule(Report(shop(), before.report.result)), is_brief=True)

    def _run(self, label: str, options: SolveOptions, work: Callable[[], Schedule], *, is_brief: bool = False) -> None:
        if not self.can_start:
            return
        scenario, before = self._document.scenario, self.kept
        self._begin(plugins().models[MODEL], options.objectives, options.time_limit)
        self.is_brief = is_brief

        def make_and_keep() -> Schedule:
            after = work()
            self._saving.join()
            keep_schedule(self._document.project, scenario, after)
            return after

        def take(after: Schedule) -> None:
            self.kept = after if scenario == self._document.scenario else self.kept
            self._end()
            self._last_command = Command(
                label, partial(self._put, scenario, after), partial(self._put, scenario, before)
            )
            self._undo_stack.take(self._last_command)

        self._queue.add(make_and_keep, take, self._end)
        self.began.emit()
        self.changed.emit()

    def _search(self, shop: Shop, cells: Report | None, options: SolveOptions, *, is_watched: bool = True) -> Schedule:
        self._warming.before_solve(
            plugins().models[MODEL], plugins().solvers[options.solver], self._stop, self._tell_of_wait
        )
        titles = cells.titles if cells else {}

        def watch(progress: Progress) -> None:
            self._queue.post(partial(self._note, progress))
            if is_watched and progress.plan:
                result = Result(
                    MODEL, "", "", 0, 0.0, "feasible", "finished", plans=(progress.plan,), cell_titles=titles
                )
                self._queue.post(partial(self._offer, shop, result))

        arguments: dict[str, Any] = dict(vars(options), titles=titles, on_progress=watch, cancel=self._stop)
        result = solve_schedule(shop, cells.plan if cells else None, **arguments)
        return Schedule(Report(shop, result))

    def _offer(self, shop: Shop, result: Result) -> None:
        """Shows the best schedule so far."""
        last, since = self._offered
        is_new = last is None or last.objectives != result.plans[0].objectives
        if self.is_running and is_new and time.monotonic() > since + _BETWEEN_SCHEDULES and not self._offering.is_busy:
            self._offered = result.plans[0], time.monotonic()
            self._offering.add(lambda: Schedule(Report(shop, result)), self._show_live)

    def _show_live(self, schedule: Schedule) -> None:
        self._live = schedule
        self.shown_changed.emit()

    def _end(self, trouble: str = "") -> None:
        self._offering.forget()
        self.is_running = False
        self._live = None
        self._offered = (None, 0.0)
        self.shown_changed.emit()
        self.changed.emit()
        self.ended.emit()
        if trouble:
            self.failed.emit(trouble)

    def _put(self, scenario: str, schedule: Schedule | None) -> None:
        """Makes a schedule the scenario's again, for undoing and redoing."""
        is_open = scenario == self._scenario
        if not is_open or schedule is not self.kept:
            self._saving.add(partial(keep_schedule, self._document.project, scenario, schedule), lambda _: None)
            if is_open:
                self._reading.forget()
                self._show(schedule)

    def _show(self, schedule: Schedule | None) -> None:
        self.kept = schedule
        self.shown_changed.emit()

    def _forget(self) -> None:
        self._reading.forget()
        self._scenario = None
        self._show(None)


def _valid_shop(validator: Validator) -> Shop:
    validation = validator()
    if validation.shop is None:
        raise InputError(f"The data must be mended first. {validation.faults[0]}")
    return validation.shop
