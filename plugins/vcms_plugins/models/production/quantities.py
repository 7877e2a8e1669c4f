"""The linear program that sets the quantities of `production`. It stays in HiGHS, and only its bounds change."""

from dataclasses import replace

import highspy
import numpy as np

from vcms_api import Goal, Linear, Plan
from vcms_plugins.models.production.algebra import Formulation
from vcms_plugins.models.production.problem import ProductionProblem
from vcms_plugins.numerics.heuristics.judging import Genes
from vcms_plugins.numerics.linear.compiled import Compiled
from vcms_plugins.numerics.linear.highs import open_highs, run_highs
from vcms_plugins.numerics.linear.program import Floats

_ROUNDING = {"mip_max_nodes": 30, "mip_rel_gap": 1e-4, "mip_allow_restart": False}
"""These options keep the search for whole pieces short, since it begins near a good plan."""
_ROUNDING_SECONDS = 3.0


class Quantities:
    """This is the relaxation of the model's formulation, in which a search holds the cells and the training."""

    def __init__(self, problem: ProductionProblem) -> None:
        self.formulation = formulation = Formulation(problem)
        self._algebra = formulation.algebra()
        self._algebra.model.rule_symmetry.deactivate()
        self._compiled = compiled = Compiled(self._algebra, {"cost": formulation.cost()})
        self.program = program = compiled.for_goal(Goal((Linear({"cost": 1}),)))
        self.pieces = compiled.columns_of(formulation.pieces.values())
        self.trained = compiled.columns_of(formulation.trained.values()).reshape(len(problem.periods), -1)
        self.seats = compiled.columns_of(formulation.seat.values()).reshape(
            len(problem.periods), len(problem.machines), -1
        )
        self.pairs = [key[1:] for key in formulation.trained][: self.trained.shape[1]]
        """The worker and machine of each column of `trained`."""
        periods, machines = (
            {name: at for at, name in enumerate(names)} for names in (problem.periods, problem.machines)
        )
        self._stations = (
            np.array([(periods[period], machines[machine]) for period, *_, machine, _ in formulation.pieces], int)
            .reshape(-1, 2)
            .T
        )
        self._times = np.array([formulation.times[key[:5]] for key in formulation.pieces])
        pairs = {pair: at for at, pair in enumerate(self.pairs)}
        self._pair_of = np.array(
            [pairs.get((worker, machine), len(pairs)) for *_, machine, worker in formulation.pieces], int
        )
        self._highs = open_highs(replace(program, whole=np.zeros_like(program.whole)), {})
        self._low = program.low.copy()
        self._high = program.high.copy()
        self.values = self.prices = np.zeros(len(program.cost))

    def hold(self, columns: Genes, low: Floats | float, high: Floats | float | None = None) -> None:
        """Holds the variables in these columns between two bounds, or at `low` if there is no `high`."""
        high = np.minimum(self.program.high[columns], low if high is None else high)
        low = np.minimum(low, high)
        changed = (self._low[columns] != low) | (self._high[columns] != high)
        if changed.any():
            at = columns[changed]
            self._low[at], self._high[at] = low[changed], high[changed]
            self._highs.changeColsBounds(len(at), at, self._low[at], self._high[at])

    def solve(self) -> float:
        """Gives the least cost, which is infinite if the held values break a rule.

        It leaves the solution in `values`, and the reduced costs in `prices`.
        """
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return np.inf
        solution = self._highs.getSolution()
        self.values = np.array(solution.col_value)
        self.prices = np.array(solution.col_dual)
        return float(self._highs.getObjectiveValue())

    def machine_hours(self) -> Floats:
        """Gives the hours of the last solution, by period and machine."""
        hours = np.zeros(self.seats.shape[:2])
        np.add.at(hours, tuple(self._stations), self._times * self.values[self.pieces])
        return hours

    def needed_training(self) -> Floats:
        """Trains each pair that works in the last solution, in the cheapest period that is early enough.

        The result has the shape of `trained`.
        """
        works = np.zeros((len(self.trained), len(self.pairs) + 1), bool)
        np.logical_or.at(works, (self._stations[0], self._pair_of), self.values[self.pieces] > 1e-6)
        works = works[:, :-1]
        in_time = np.cumsum(works, axis=0) - works == 0
        costs = np.where(in_time, self.program.cost[self.trained], np.inf)
        when = len(works) - 1 - costs[::-1].argmin(axis=0)  # of equally cheap periods, the latest
        return np.asarray((np.arange(len(works))[:, None] == when) & works.any(axis=0), float)

    def plan(self) -> Plan:
        """Gives a plan in whole pieces near the last solution, in which the cells and the training are held."""
        values, whole = self.values, self.program.whole
        for reach, is_free in ((1, values > 1e-6), (3, values > 1e-6), (3, whole)):
            low = np.where(whole, np.clip(np.floor(values + 1e-6) - reach, self._low, self._high), self._low)
            ceiling = np.ceil(values - 1e-6) + np.where(is_free, reach, 0)
            high = np.where(whole, np.clip(ceiling, self._low, self._high), self._high)
            near = replace(self.program, low=low, high=high)
            found = run_highs(near, _ROUNDING_SECONDS, lambda: False, options=_ROUNDING).values
            if found is not None:
                return self._plan_of(found)
        return self.bought_plan()

    def bought_plan(self) -> Plan:
        """Gives the plan in which nothing is made, which keeps any balance."""
        values = np.zeros(len(self.values))
        values[self.seats] = self._low[self.seats]
        return self._plan_of(values)

    def _plan_of(self, values: Floats) -> Plan:
        self._compiled.load(values)
        return self._algebra.to_plan()
