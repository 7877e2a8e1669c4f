"""The objective `imbalance` of `reliability` in exact linear form.

A utilisation is a quotient: hours over capacity. So it is the variable for which utilisation × capacity = hours.
A capacity is a sum over flags, one for each unit that a cell could hold, and a product with a flag can be made linear.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from vcms_api import InputError
from vcms_plugins.models.program import Expression, Program, totals
from vcms_plugins.models.reliability.arrangements import Choice
from vcms_plugins.models.reliability.problem import ReliabilityProblem


class _Unit(NamedTuple):
    """This is a unit that a cell could hold, with its hours and the flag that says whether the cell does."""

    hours: float
    is_held: Expression


class Utilisations:
    """This adds the utilisations of the cells and the shop to a program.

    `runs` and `units` are the variables of the formulation. It raises InputError without
    `max_cell_size`, because ever more idle units could then level the cells ever better.
    """

    def __init__(
        self,
        program: Program,
        problem: ReliabilityProblem,
        runs: Mapping[tuple[str, str, int, str, str], Expression],
        units: Mapping[tuple[str, str, str], Expression],
    ) -> None:
        if problem.max_size == math.inf:
            raise InputError(
                "An exact solver needs the setting max_cell_size for the objective imbalance of the model "
                "reliability. Set it, or use the solver search."
            )
        self._program, self._problem = program, problem
        self._runs, self._units = runs, units

    def imbalance(self, period: str, jobs: Sequence[Sequence[Choice]]) -> Expression:
        """Gives the sum, over a period's cells with machines, of |the cell's utilisation − the shop's|.

        `jobs` holds the choices of each operation in that period.
        """
        program, cells = self._program, self._problem.cells
        hours = totals((choice.cell, choice.hours * self._runs[choice.key]) for choices in jobs for choice in choices)
        units = {cell: self._possible_units(period, cell) for cell in cells}
        shop = self._utilisation(period, sum(hours.values()), [unit for own in units.values() for unit in own])
        distances = []
        for cell in cells:
            own = self._utilisation((period, cell), hours[cell], units[cell])
            is_empty = program.flags("is_empty", [(period, cell)])[period, cell]
            flags = [unit.is_held for unit in units[cell]]
            program.require("is_empty", [*(flag + is_empty <= 1 for flag in flags), sum(flags) + is_empty >= 1])
            # The utilisation of an empty cell is 0, so it can only lie below the shop's.
            distances += [program.excess("above", own - shop), program.excess("below", shop - own - is_empty)]
        return sum(distances)

    def _possible_units(self, period: str, cell: str) -> list[_Unit]:
        """Counts each machine's units in a cell by flags, of which the first so many are 1."""
        found = []
        for machine in self._problem.machines:
            keys = ((period, machine, cell, number) for number in range(int(self._problem.max_size)))
            flags = list(self._program.flags("holds_unit", keys).values())
            in_order = (earlier >= later for earlier, later in pairwise(flags))
            self._program.require("holds_unit", [sum(flags) == self._units[period, machine, cell], *in_order])
            found += [_Unit(self._problem.machine(period, machine)["hours"], flag) for flag in flags]
        return found

    def _utilisation(self, place: str | tuple[str, str], hours: Expression, units: Sequence[_Unit]) -> Expression:
        """Gives hours over the capacity of the units that are held. It is 0 if that capacity is 0 or unlimited."""
        program = self._program
        name = "shop_utilisation" if isinstance(place, str) else "cell_utilisation"
        utilisation = program.amounts(name, {place: 1})[place]
        limited = [unit for unit in units if 0 < unit.hours < math.inf]
        unlimited = [unit.is_held for unit in units if unit.hours == math.inf]
        used = sum(unit.hours * program.share_if("unit_used", utilisation, unit.is_held) for unit in limited)
        rows = [utilisation <= sum(unit.is_held for unit in limited), *(utilisation <= 1 - flag for flag in unlimited)]
        if unlimited:
            rows += [used <= hours, hours <= used + program.most(hours) * sum(unlimited)]
        else:
            rows.append(used == hours)
        program.require(name, rows)
        return utilisation
