"""The rules of the units: hours on an open unit, one operation at a time, and setups that families share."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations

from ortools.sat.python.cp_model import IntVar

from vcms_plugins.floor.data import Resource
from vcms_plugins.models.schedule.intervals.variables import Mode, Variables


class Units:
    """Making this adds the rules to the model."""

    def __init__(self, variables: Variables) -> None:
        self._variables, self._model = variables, variables.model
        self._arcs: list[tuple[Mode | None, Mode, IntVar]] = []
        """Each tells whether a mode comes right after another on their unit, or else first."""
        modes: dict[Resource, list[Mode]] = defaultdict(list)
        for mode in (mode for task in variables.tasks for mode in task.modes):
            modes[mode.choice.unit].append(mode)
        for unit, own in modes.items():
            if unit in variables.layout.sequenced:
                self._add_sequence(own)
            self._add_hours(unit, own)

    def in_sequence(self, solution: Sequence[int]) -> Iterator[Mode]:
        """Yields the chosen modes of the units with shared setups, each unit's in their order."""
        arcs = [(before, after) for before, after, is_used in self._arcs if solution[is_used.index]]
        following = dict(arcs)
        for first in (after for before, after in arcs if before is None):
            mode: Mode | None = first
            while mode:
                yield mode
                mode = following.get(mode)

    def _add_hours(self, unit: Resource, modes: list[Mode]) -> None:
        """An operation keeps its unit through pauses, and while it waits for people.

        On the unit's own clock it has a known size, which tells the solver far more.
        """
        variables, model = self._variables, self._model
        clock = variables.clock(variables.layout.spans[unit.calendar])
        kept, worked = [], []
        for mode in modes:
            start, length, end, earliest = mode.stretch
            size = variables.size(mode, mode.choice.hours)
            if clock.ever_pauses or mode.choice.skilled:
                model.add(length >= size).only_enforce_if(mode.is_chosen)
                kept.append(model.new_optional_interval_var(start, length, end, mode.is_chosen, ""))
            else:
                model.add(length == size).only_enforce_if(mode.is_chosen)
                kept.append(model.new_optional_interval_var(start, size, end, mode.is_chosen, ""))
            if clock.ever_pauses:
                since, until = clock.since(start, earliest), clock.until(end, earliest)
                model.add(since + size == until).only_enforce_if(mode.is_chosen)
                worked.append(model.new_optional_interval_var(since, size, until, mode.is_chosen, ""))
        if not modes[0].choice.is_outside:
            model.add_no_overlap(kept)
            model.add_no_overlap(worked)

    def _add_sequence(self, modes: list[Mode]) -> None:
        """A circuit leads from node 0 through the chosen modes and back."""
        model = self._model
        node = {mode: number for number, mode in enumerate(modes, 1)}
        is_idle = model.new_bool_var("")
        circuit = [(0, 0, is_idle), *((node[mode], node[mode], ~mode.is_chosen) for mode in modes)]
        for mode in modes:
            is_first = model.new_bool_var("")
            circuit += [(0, node[mode], is_first), (node[mode], 0, model.new_bool_var(""))]
            model.add_implication(is_idle, ~mode.is_chosen)
            self._arcs.append((None, mode, is_first))
        after_family = defaultdict(list)
        for before, after in permutations(modes, 2):
            is_next = model.new_bool_var("")
            circuit.append((node[before], node[after], is_next))
            model.add(after.stretch.start >= before.stretch.end).only_enforce_if(is_next)
            self._arcs.append((before, after, is_next))
            if before.choice.option.family == after.choice.option.family:
                after_family[after].append(is_next)
        model.add_circuit(circuit)
        families = defaultdict(list)
        for mode, arcs in after_family.items():
            mode.follows_family = model.new_bool_var("")
            model.add(mode.follows_family == sum(arcs))
            families[mode.choice.option.family].append((mode.is_chosen, mode.follows_family))
        for family in families.values():
            leaders = sum(is_chosen - follows for is_chosen, follows in family)
            for is_chosen, _ in family:  # the circuit implies that a family has a first, but is slow to see it
                model.add(leaders >= is_chosen)
