"""The rule of labour. It lets work change hands any number of times, so no model of intervals holds it exactly.

`Duties` allow less than the rule, and give plans. `add_crews` allows more, and gives bounds.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ortools.sat.python.cp_model import IntervalVar, IntVar

from vcms_plugins.floor.data import Resource
from vcms_plugins.models.schedule.intervals.goals import Sum
from vcms_plugins.models.schedule.intervals.variables import Mode, Stretch, Task, Variables

_GRAINS_AN_HOUR = 20
"""All duties but the first last a multiple of such a part of an hour, or CP-SAT would try each tick in turn."""


class _Duty(NamedTuple):
    stretch: Stretch
    labour: IntVar
    is_by: dict[Resource, IntVar]


class Duties:
    """Each operation has a few duties in a row. Each is by one head, who does nothing else until it is over."""

    def __init__(self, variables: Variables, most_duties: int) -> None:
        self._variables, self._model, self._most_duties = variables, variables.model, most_duties
        self._of_head: dict[Resource, list[IntervalVar]] = defaultdict(list)
        self.loans = Sum()
        attended = [task for task in variables.tasks if any(any(mode.choice.labour) for mode in task.modes)]
        self._duties = {task: self._add_duties(task) for task in attended}
        for intervals in self._of_head.values():
            self._model.add_no_overlap(intervals)

    def of(self, task: Task, mode: Mode, solution: Sequence[int]) -> list[tuple[Resource, int, int]]:
        """Gives the head, the start and the end of each unbroken stretch in which somebody works on a task."""
        found: list[tuple[Resource, int, int]] = []
        for duty in self._duties.get(task, ()):
            for head in (head for head, is_by in duty.is_by.items() if solution[is_by.index]):
                clock = self._variables.clock(self._variables.layout.together(mode.choice.unit, [head]))
                for start, end in clock.stretches(solution[duty.stretch.start.index], solution[duty.labour.index]):
                    goes_on = found and found[-1][0] == head and found[-1][2] == start
                    found.append((head, found.pop()[1] if goes_on else start, end))
        return found

    def _add_duties(self, task: Task) -> list[_Duty]:
        variables, model = self._variables, self._model
        duties = [self._new_duty(task) for _ in range(self._most_duties)]
        needed = sum(variables.size(mode, mode.choice.labour, only_if_chosen=True) for mode in task.modes)
        model.add(sum(duty.labour for duty in duties) == needed)
        model.add(duties[0].stretch.start >= task.stretch.start)
        model.add(duties[-1].stretch.end <= task.stretch.end)
        grain = max(1, variables.ticks.an_hour // _GRAINS_AN_HOUR)
        for before, after in pairwise(duties):
            model.add(after.labour == grain * model.new_int_var(0, variables.last // grain, ""))
            model.add(after.stretch.start >= before.stretch.end)
            model.add(sum(after.is_by.values()) <= sum(before.is_by.values()))
        return duties

    def _new_duty(self, task: Task) -> _Duty:
        variables, model = self._variables, self._model
        most = max(variables.ticks.needed(max(mode.choice.labour)) for mode in task.modes)
        stretch, labour = variables.new_stretch(task.stretch.earliest), model.new_int_var(0, most, "")
        heads = dict.fromkeys(head for mode in task.modes for head in mode.choice.skilled)
        is_by = {head: model.new_bool_var("") for head in heads}
        is_unused = model.new_bool_var("")
        model.add_exactly_one([is_unused, *is_by.values()])
        model.add(stretch.length == 0).only_enforce_if(is_unused)
        model.add(labour >= 1).only_enforce_if(~is_unused)
        model.add(stretch.length >= labour)
        lent = model.new_int_var(0, most, "")
        model.add(lent <= labour)
        self.loans.add(1 / variables.ticks.an_hour, lent)
        for head, is_own in is_by.items():
            self._of_head[head].append(model.new_optional_interval_var(*stretch[:3], is_own, ""))
            for mode in task.modes:
                if head not in mode.choice.skilled:
                    model.add_implication(is_own, ~mode.is_chosen)
                    continue
                both_open = variables.open_ticks(variables.layout.together(mode.choice.unit, [head]), stretch)
                model.add(both_open >= labour).only_enforce_if(is_own, mode.is_chosen)
                model.add(lent == (labour if mode.choice.is_loan(head) else 0)).only_enforce_if(is_own, mode.is_chosen)
        return _Duty(stretch, labour, is_by)


def add_crews(variables: Variables) -> Sum:
    """Adds what every schedule keeps of the rule, and gives the loans that cannot be avoided.

    An operation holds its labour while somebody skilled is there. A crew has had time for all that has ended.
    """
    model, layout, loans = variables.model, variables.layout, Sum()
    modes = [mode for task in variables.tasks for mode in task.modes if mode.choice.skilled]
    for mode in modes:
        choice = mode.choice
        attended = variables.open_ticks(layout.together(choice.unit, choice.skilled), mode.stretch)
        model.add(attended >= variables.size(mode, choice.labour)).only_enforce_if(mode.is_chosen)
        if all(map(choice.is_loan, choice.skilled)):
            loans.add_hours(mode, choice.labour)
    for crew, heads in layout.crews.items():
        clock, turns = variables.clock(layout.of_any(crew)), []
        for mode in (mode for mode in modes if set(mode.choice.skilled) <= set(crew)):
            size = variables.size(mode, (mode.choice.labour[0] / heads, mode.choice.labour[1] / heads))
            start, end = (model.new_int_var(0, variables.last, "") for _ in range(2))
            turns.append(model.new_optional_interval_var(start, size, end, mode.is_chosen, ""))
            model.add(end <= clock.until(mode.stretch.end, mode.stretch.earliest)).only_enforce_if(mode.is_chosen)
        model.add_no_overlap(turns)
    return loans
