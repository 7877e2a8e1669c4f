"""A goal on a Pyomo model, as arrays."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy import sparse

from vcms_api import Algebra, Goal, Linear
from vcms_plugins.numerics.common_step import common_step
from vcms_plugins.numerics.linear.program import Floats, LinearProgram


class Compiled:
    """This is an algebra with some of its objectives, as arrays.

    The last column is spare, for the largest of a goal's terms.
    """

    def __init__(self, algebra: Algebra, expressions: Mapping[str, Any]) -> None:
        self._algebra = algebra
        algebra.model.vcms_goal = pyo.Objective(list(expressions), rule=lambda _, name: expressions[name])
        try:
            standard = LinearStandardFormCompiler().write(algebra.model, format=StandardFormFormat.MIXED_STANDARD_FORM)
        finally:
            algebra.model.del_component("vcms_goal")
        self._variables = list(standard.columns)
        width = len(self._variables) + 1
        costs = np.zeros((len(expressions), width))
        costs[:, :-1] = standard.c.toarray()
        self._objectives = {name: (costs[at], float(standard.c_offset[at])) for at, name in enumerate(expressions)}
        self._row_of: dict[int, list[int]] = {}
        for at, row in enumerate(standard.rows):
            self._row_of.setdefault(id(row.constraint), []).append(at)
        sense = np.array([row.bound_type for row in standard.rows])
        sides = np.array(standard.rhs, float)
        rows = sparse.csr_array(standard.A, dtype=float)
        rows.resize((len(sides), width))
        bounds = np.array([*(variable.bounds for variable in self._variables), (0, 0)], float)
        whole = np.array([*(not variable.is_continuous() for variable in self._variables), False])
        given = {id(variable): step for variable, step in algebra.steps}
        self.rules = LinearProgram(
            rows=rows,
            row_low=np.where(sense <= 0, sides, -np.inf),
            row_high=np.where(sense >= 0, sides, np.inf),
            low=np.where(np.isnan(bounds[:, 0]), -np.inf, bounds[:, 0]),
            high=np.where(np.isnan(bounds[:, 1]), np.inf, bounds[:, 1]),
            whole=whole,
            steps=np.where(whole, 1.0, [*(given.get(id(variable), 0.0) for variable in self._variables), 1.0]),
            cost=np.zeros(width),
        )

    def for_goal(self, goal: Goal) -> LinearProgram:
        """Gives the program that minimises the largest of a goal's terms, under the rules and its limits."""
        rules = self.rules
        extra = [self._row(limit) for limit in goal.limits]
        terms = [self._row(term) for term in goal.terms]
        if len(terms) == 1:
            cost, offset = terms[0]
            rules = replace(rules, cost=cost, offset=offset)
        else:
            largest = np.arange(len(rules.cost)) == len(rules.cost) - 1
            extra += [(weights - largest, constant) for weights, constant in terms]
            ranges = [_range(rules, *term) for term in terms]
            rules = replace(
                rules,
                cost=largest.astype(float),
                low=np.where(largest, max(low for low, _ in ranges), rules.low),
                high=np.where(largest, max(high for _, high in ranges), rules.high),
                steps=np.where(largest, _step(rules, terms), rules.steps),
            )
        return replace(
            rules,
            rows=sparse.vstack([rules.rows, *(sparse.csr_array(weights[None, :]) for weights, _ in extra)], "csr"),
            row_low=np.append(rules.row_low, np.full(len(extra), -np.inf)),
            row_high=np.append(rules.row_high, [-constant for _, constant in extra]),
        )

    def _row(self, linear: Linear) -> tuple[Floats, float]:
        weights = np.zeros(len(self.rules.cost))
        constant = linear.constant
        for name, weight in linear.weights.items():
            weights += weight * self._objectives[name][0]
            constant += weight * self._objectives[name][1]
        return weights, constant

    def least(self, name: str) -> float:
        """Gives the least value that the variables' bounds alone allow an objective."""
        return float(_range(self.rules, *self._objectives[name])[0])

    def columns_of(self, variables: Iterable[Any]) -> NDArray[np.int64]:
        """Gives the column of each variable. The spare column stands for a variable that is in no row."""
        at = {id(variable): column for column, variable in enumerate(self._variables)}
        return np.array([at.get(id(variable), len(at)) for variable in variables], np.int64)

    def rows_of(self, constraints: Sequence[Any]) -> list[int]:
        """Gives the rows that these constraints of Pyomo's have become."""
        return [at for constraint in constraints for at in self._row_of.get(id(constraint), ())]

    def load(self, values: Floats) -> None:
        """Gives the model's variables these values. One that is in no row gets the value nearest to 0."""
        for variable in self._algebra.model.component_data_objects(pyo.Var):
            if variable.value is None:
                low, high = variable.bounds
                variable.set_value(low if (low or 0) > 0 else min(0, high or 0), skip_validation=True)
        for variable, value, whole in zip(self._variables, values.tolist(), self.rules.whole.tolist(), strict=False):
            variable.set_value(round(value) if whole else value, skip_validation=True)

    def clear(self) -> None:
        """Takes away the values of the model's variables."""
        for variable in self._variables:
            variable.set_value(None)

    def values(self) -> Floats:
        """Gives the value of each column's variable, and NaN for one that has none."""
        return np.array([*(variable.value for variable in self._variables), None], float)


def _step(program: LinearProgram, terms: Sequence[tuple[Floats, float]]) -> float:
    """Gives a number of which each term is always a multiple, or 0 if there is none."""
    steps = {step for weights, _ in terms for step in abs(weights * program.steps)[weights != 0].tolist()}
    return 0.0 if 0 in steps else common_step(frozenset(steps | {abs(constant) for _, constant in terms}))


def _range(program: LinearProgram, weights: Floats, constant: float) -> tuple[float, float]:
    used = weights != 0
    ends = weights[used] * np.stack([program.low[used], program.high[used]])
    return constant + ends.min(axis=0).sum(), constant + ends.max(axis=0).sum()
