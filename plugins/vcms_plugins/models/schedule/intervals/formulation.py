"""A problem as a model of CP-SAT, with the ways from a plan to a hint and from a solution to a plan's rows."""

import math
from collections.abc import Mapping, Sequence
from itertools import groupby, pairwise
from typing import Any

from ortools.sat.python.cp_model import IntVar, LinearExpr

from vcms_api import Plan
from vcms_plugins.models.schedule.intervals.goals import Sum
from vcms_plugins.models.schedule.intervals.layout import Layout
from vcms_plugins.models.schedule.intervals.people import Duties, add_crews
from vcms_plugins.models.schedule.intervals.units import Units
from vcms_plugins.models.schedule.intervals.variables import Mode, Task, Variables

HELD = "held"
"""Beside the model's objectives, this one adds up the starts and the ends of the held operations."""
_STARTED_WEIGHT = 1000.0
"""An operation that has started is not put off for the sake of those that are merely frozen or pinned."""

Row = tuple[Any, ...]
Deadlines = Mapping[tuple[str, str], tuple[float, float]]
"""The latest start and end of some operations, by order and operation."""


class Formulation:
    """No schedule beats the best solution of a relaxed formulation. Each solution of any other is a schedule."""

    def __init__(self, layout: Layout, deadlines: Deadlines, *, is_relaxed: bool, most_duties: int = 1) -> None:
        self._variables = variables = Variables(layout, is_relaxed=is_relaxed)
        self.model, self._ticks, self._floor = variables.model, variables.ticks, layout.floor
        self.gives_plans = layout.holds_every_rule or not is_relaxed
        self._units = Units(variables)
        self._duties = None if is_relaxed else Duties(variables, most_duties)
        self.objectives = {name: Sum() for name in ("lateness", "lead_time", "makespan", "setups", "handovers", HELD)}
        self.objectives["loans"] = self._duties.loans if self._duties else add_crews(variables)
        self._add_jobs()
        for task in variables.tasks:
            for mode in task.modes:
                self.objectives["setups"].add_hours(mode, mode.choice.setups)
            if task.step.held:
                self._hold(task, deadlines.get(task.step.key))

    def hint(self, plan: Plan | None) -> None:
        """Suggests a plan's units and times to the solver, as far as they fit the problem."""
        rows = {(row.order, row.operation): row for row in plan.schedule} if plan else {}
        for task in (task for task in self._variables.tasks if task.step.key in rows):
            row = rows[task.step.key]
            for variable, hours in ((task.stretch.start, row.start), (task.stretch.end, row.end)):
                self.model.add_hint(variable, max(0, min(self._variables.last, self._ticks.needed(hours))))
            for mode in task.modes:
                unit = mode.choice.unit
                self.model.add_hint(mode.is_chosen, (unit.name, unit.number) == (row.machine, row.unit or 1))

    def last_end(self, solution: Sequence[int]) -> float:
        """Gives the hour at which a solution's last operation ends."""
        return max(solution[task.stretch.end.index] for task in self._variables.tasks) / self._ticks.an_hour

    def rows(self, solution: Sequence[int]) -> tuple[list[Row], list[Row]]:
        """Gives the rows of the schedule and of the duties, in the order of time.

        Operations that take no time can fall on one moment. Their setups then follow from the order of their rows.
        """
        an_hour = self._ticks.an_hour
        turn = {mode: number for number, mode in enumerate(self._units.in_sequence(solution))}
        tasks = {mode: task for task in self._variables.tasks for mode in task.modes if solution[mode.is_chosen.index]}
        schedule, duties = [], []
        for mode in sorted(tasks, key=lambda mode: turn.get(mode, 0)):
            task, unit = tasks[mode], mode.choice.unit
            own = self._duties.of(task, mode, solution) if self._duties else []
            start, end = self._trimmed(task, mode, solution)
            end = max([end, *(until for _, _, until in own)])
            schedule.append((*task.step.key, unit.name, unit.number, unit.cells[0], start / an_hour, end / an_hour))
            duties += [(*task.step.key, head.name, head.number, a / an_hour, b / an_hour) for head, a, b in own]
        return sorted(schedule, key=lambda row: row[-2:]), sorted(duties, key=lambda row: row[-2:])

    def _trimmed(self, task: Task, mode: Mode, solution: Sequence[int]) -> tuple[int, int]:
        """Gives the first and the last tick at which an operation's unit works on it."""
        follows_family = mode.follows_family is not None and bool(solution[mode.follows_family.index])
        start = solution[task.stretch.start.index]
        clock = self._variables.clock(self._variables.layout.spans[mode.choice.unit.calendar])
        worked = list(clock.stretches(start, self._ticks.needed(mode.choice.hours[follows_family]))) or [(start, start)]
        return start if task.step.held else worked[0][0], worked[-1][1]

    def _hold(self, task: Task, deadlines: tuple[float, float] | None) -> None:
        moments = task.stretch.start, task.stretch.end
        self.objectives[HELD].add(_STARTED_WEIGHT if task.step.has_started else 1.0, task.stretch.start)
        self.objectives[HELD].add(1.0, task.stretch.end)
        for moment, latest in zip(moments, deadlines or (), strict=False):
            if math.isfinite(latest):
                self.model.add(moment <= self._ticks.granted(latest))

    def _add_jobs(self) -> None:
        model, jobs, a_tick = self.model, self._floor.jobs, 1 / self._ticks.an_hour
        routes = {order: list(own) for order, own in groupby(self._variables.tasks, lambda task: task.step.job.order)}
        makespan, all_done = self._new_moment(), []
        for job in jobs:
            route, done = routes[job.order], self._new_moment()
            for before, after in pairwise(route):
                model.add(after.stretch.start >= self._after_its_wait(before) + self._way(before, after))
            model.add(done == self._after_its_wait(route[-1]))
            all_done.append(done)
            if job.feeds in routes:
                model.add(routes[job.feeds][0].stretch.start >= done)
            self.objectives["lead_time"].add(a_tick / len(jobs), done)
            self.objectives["lead_time"].constant -= job.release / len(jobs)
            if math.isfinite(job.due):
                due = self._ticks.granted(job.due)
                late = model.new_int_var(0, max(0, self._variables.last - due), "")
                model.add_max_equality(late, [done - due, 0])
                self.objectives["lateness"].add(job.weight * a_tick, late)
        model.add_max_equality(makespan, all_done)
        self.objectives["makespan"].add(a_tick, makespan)

    def _new_moment(self) -> IntVar:
        return self.model.new_int_var(0, self._variables.last, "")

    def _after_its_wait(self, task: Task) -> LinearExpr | int:
        waits = [self._ticks.needed(mode.choice.option.wait) for mode in task.modes]
        longer = ((wait - min(waits)) * mode.is_chosen for wait, mode in zip(waits, task.modes, strict=True))
        return task.stretch.end + min(waits) + sum(longer)

    def _way(self, before: Task, after: Task) -> LinearExpr | int:
        """Gives the ticks of a transfer, and counts it if it is a handover."""
        move, handover = map(self._ticks.needed, (self._floor.move_hours, self._floor.handover_hours))
        places, next_places = ({mode.choice.place for mode in task.modes} for task in (before, after))
        if places.isdisjoint(next_places):
            self.objectives["handovers"].constant += 1
            return handover
        is_handover = self.model.new_bool_var("")
        self.objectives["handovers"].add(1.0, is_handover)
        for place in sorted(places):
            leaves, arrives = (
                sum(mode.is_chosen for mode in task.modes if mode.choice.place == place) for task in (before, after)
            )
            self.model.add(is_handover >= leaves - arrives)
            self.model.add(is_handover <= 2 - leaves - arrives)
        return move + (handover - move) * is_handover
