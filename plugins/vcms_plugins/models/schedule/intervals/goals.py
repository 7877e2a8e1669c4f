"""Turns a goal, whose weights are any numbers, into an objective and limits in whole numbers."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from vcms_api import Goal, Linear
from vcms_plugins.models.schedule.intervals.ticks import common_denominator
from vcms_plugins.models.schedule.intervals.variables import Mode

_LARGEST_SUM = 2**58
"""CP-SAT refuses a sum that could overflow 64 bits."""
_FINEST_WEIGHT = 10**9
"""The smallest weight becomes at most this number."""
_ROUNDING = 1e-9


class Sum:
    """A constant, and variables with their weights. None of the variables can be negative."""

    def __init__(self, constant: float = 0.0) -> None:
        self.constant = constant
        self.weights: dict[int, float] = defaultdict(float)
        """They are keyed by the variable's index."""

    def add(self, weight: float, variable: IntVar) -> None:
        """Adds a variable times a weight."""
        self.weights[variable.index] += weight

    def add_hours(self, mode: Mode, hours: tuple[float, float]) -> None:
        """Adds a mode's hours if it is chosen: the first of them, or the second after its own family."""
        self.add(hours[0], mode.is_chosen)
        if mode.follows_family is not None:
            self.add(hours[1] - hours[0], mode.follows_family)


class WholeGoal:
    """Making this gives a model its objective and limits. Weights are rounded down, so that bounds stay true."""

    def __init__(self, model: CpModel, objectives: Mapping[str, Sum], goal: Goal, at_most: float) -> None:
        self._model, self._objectives = model, objectives
        cutoffs = [Linear(term.weights, term.constant - at_most) for term in goal.terms if math.isfinite(at_most)]
        for limit in (*goal.limits, *cutoffs):
            total = self._sum(limit)
            scale = self._scale([total])
            room = _ROUNDING * max(1.0, abs(limit.constant)) - total.constant
            model.add(self._whole(total, scale) <= max(-_LARGEST_SUM, min(_LARGEST_SUM, math.floor(room * scale))))
        terms = [self._sum(term) for term in goal.terms]
        self._offset = max(term.constant for term in terms)
        for term in terms:
            term.constant -= self._offset
        self._factor = self._scale(terms)
        wholes = [self._whole(term, self._factor) + _down(term.constant * self._factor) for term in terms]
        if len(terms) == 1:
            model.minimize(wholes[0])
        else:
            reach = math.ceil(self._factor * max(map(self._reach, terms)))
            largest = model.new_int_var(-2 * reach, reach, "")
            model.add_max_equality(largest, wholes)
            model.minimize(largest)

    def value(self, objective: float) -> float:
        """Turns a value of the model's objective into one of the goal."""
        return self._offset + objective / self._factor

    def _sum(self, linear: Linear) -> Sum:
        total = Sum(linear.constant)
        for name, weight in linear.weights.items():
            total.constant += weight * self._objectives[name].constant
            for index, own in self._objectives[name].weights.items():
                total.weights[index] += weight * own
        return total

    def _reach(self, total: Sum) -> float:
        variables = self._model.proto.variables
        reached = (abs(weight) * max(1, *variables[index].domain) for index, weight in total.weights.items())
        return abs(total.constant) + sum(reached)

    def _scale(self, sums: Sequence[Sum]) -> float:
        """Gives the least factor that makes the weights and the terms' constants whole, or else a large one."""
        weights = [abs(weight) for own in sums for weight in own.weights.values() if weight]
        if not weights:
            return 1 / _ROUNDING / max(1.0, *map(self._reach, sums))
        smallest = min(weights)
        largest_factor = min(_FINEST_WEIGHT / smallest, _LARGEST_SUM / max(map(self._reach, sums)))
        constants = [own.constant for own in sums] if len(sums) > 1 else []
        exact = common_denominator((own / smallest for own in weights + constants), int(largest_factor * smallest))
        return exact / smallest if exact else largest_factor

    def _whole(self, total: Sum, scale: float) -> LinearExpr:
        variables = [self._model.get_int_var_from_proto_index(index) for index in total.weights]
        return LinearExpr.weighted_sum(variables, [_down(weight * scale) for weight in total.weights.values()])


def _down(number: float) -> int:
    nearest = round(number)
    return nearest if math.isclose(nearest, number, rel_tol=_ROUNDING) else math.floor(number)
