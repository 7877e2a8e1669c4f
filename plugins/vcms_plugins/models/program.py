"""What every formulation is built with: variables, named rules, and exact linear forms of products and maxima."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeVar

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from vcms_api import Algebra, InputError, Plan
from vcms_plugins.numerics.common_step import common_step

Key = TypeVar("Key", bound=Hashable)
Expression = Any
"""A number, a variable, or a linear expression of Pyomo's."""
Rows = Iterator[Any]
"""Relations. One that states a limit which the user could change comes after the user's words for it, in a pair."""
Start = Iterable[tuple[Mapping[Any, Any], Mapping[Any, float]]]
"""Families of variables, each with those of its values that are not 0."""

MOST_VARIABLES = 600_000
"""HiGHS needs some gigabytes beyond this, and finds nothing."""
_MOST_ANCHORS = 30
"""Only so many anchors break the symmetry of cells, since their rows grow with the square of their number."""


class _Shape(NamedTuple):
    """A shape holds the least and the largest value of an expression, and the step between its values."""

    low: float
    high: float
    step: float


def totals(pairs: Iterable[tuple[Key, Expression]]) -> defaultdict[Key, Expression]:
    """Adds up the terms of each key. A key that has no terms gives 0."""
    terms = defaultdict(list)
    for key, term in pairs:
        terms[key].append(term)
    return defaultdict(int, {key: sum(own) for key, own in terms.items()})


def renaming(seen: Iterable[str | None], cells: Sequence[str]) -> dict[str | None, str]:
    """Gives new names to a plan's cells, which put them in the order in which they are first seen."""
    in_order = dict.fromkeys([*filter(None, seen), *cells])
    return dict(zip(in_order, cells, strict=False))


class Program(ABC):
    """A program is the base of a model's formulation. A subclass makes its variables and states its rules."""

    holds: Literal["every plan", "the best plans", "some plans"] = "the best plans"
    denominator: Callable[[], Expression] | None = None

    def __init__(self) -> None:
        self._model = pyo.ConcreteModel()
        self._limits: dict[str, list[Any]] = defaultdict(list)
        self._steps: list[tuple[Any, float]] = []
        self._step_of: dict[int, float] = {}
        self._one_sided: list[tuple[Any, list[Expression]]] = []
        self._size = 0
        self._never = self.wholes("never", {0: 0})[0]

    @abstractmethod
    def rules(self) -> Iterable[Callable[[], Rows]]:
        """Gives the rules, each as a function that yields its rows."""

    @abstractmethod
    def objectives(self) -> Mapping[str, Callable[[], Expression]]:
        """Gives a function for each objective, by name, that builds its expression."""

    @abstractmethod
    def to_plan(self) -> Plan:
        """Builds the plan that the variables' values stand for."""

    @abstractmethod
    def start(self, plan: Plan) -> Start:
        """Gives the values that a plan implies for the variables. The solver works out the families left out."""

    def algebra(self) -> Algebra:
        """Adds all rules to the model, and gives it in the form that the exact solvers take."""
        for rule in self.rules():
            self.require(rule.__name__, rule())
        return Algebra(
            model=self._model,
            objectives=self.objectives(),
            denominator=self.denominator,
            to_plan=self.to_plan,
            from_plan=self._from_plan,
            limits=self._limits,
            steps=self._steps,
            make_two_sided=self._make_two_sided,
            holds=self.holds,
        )

    def flags(self, name: str, keys: Iterable[Key]) -> dict[Key, Any]:
        """Makes a variable that is 0 or 1 for each key."""
        return {key: self._variable(name, key, _Shape(0, 1, 1), pyo.Binary) for key in keys}

    def wholes(self, name: str, most: Mapping[Key, float]) -> dict[Key, Any]:
        """Makes a whole-number variable for each key, from 0 up to its value in `most`."""
        return {
            key: self._variable(name, key, _Shape(0, int(top + 1e-9), 1), pyo.Integers) for key, top in most.items()
        }

    def amounts(self, name: str, most: Mapping[Key, float], *, step: float = 0) -> dict[Key, Any]:
        """Makes a continuous variable for each key, from 0 up to its value in `most`.

        A `step` promises that no plan is lost if the variables are multiples of it.
        """
        return {key: self._variable(name, key, _Shape(0, top, step), pyo.Reals) for key, top in most.items()}

    def require(self, name: str, rows: Iterable[Any]) -> None:
        """Adds rows to the model under a rule's name, and remembers those that state a limit of the user's."""
        family = self._family(f"rule_{name}", pyo.ConstraintList)
        for row in rows:
            words, relation = row if isinstance(row, tuple) else (None, row)
            if relation is not True:  # a relation between numbers has already been decided
                constraint = family.add(self._never >= 1 if relation is False else relation)
                if words:
                    self._limits[words].append(constraint)

    def both(self, name: str, one: Expression, other: Expression) -> Expression:
        """Gives the product of two expressions that are 0 or 1, in linear form."""
        if isinstance(one, int) or isinstance(other, int):
            number, factor = (one, other) if isinstance(one, int) else (other, one)
            return factor if number else 0
        return self._product(name, one, other, step=1)

    def share_if(self, name: str, share: Expression, flag: Expression) -> Expression:
        """Gives the product of an expression from 0 to 1 and one that is 0 or 1, in linear form."""
        return self._product(name, share, flag, step=0)

    def _product(self, name: str, one: Expression, other: Expression, *, step: float) -> Expression:
        product = self._variable(name, None, _Shape(0, 1, step), pyo.Reals)
        self.require(name, [product <= one, product <= other, product >= one + other - 1])
        return product

    def most(self, expression: Expression) -> float:
        """Gives the largest value that the bounds of its variables allow an expression."""
        return self._shape(expression).high

    def largest(self, name: str, expressions: Iterable[Expression]) -> Expression:
        """Gives the largest of some expressions. It is only bounded from below, until a goal wants it large."""
        shaped = [(expression, self._shape(expression)) for expression in expressions]
        floor = max(shaped, key=lambda each: each[1].low)
        floor_expression, floor_shape = floor
        # An expression that can never rise above the floor's least value is left out.
        shaped = [each for each in shaped if each is floor or each[1].high > floor_shape.low]
        if len(shaped) == 1:
            return floor_expression
        steps = frozenset(shape.step for _, shape in shaped) - {float("inf")}
        step = 0 if 0 in steps else common_step(steps)
        shape = _Shape(floor_shape.low, max(own.high for _, own in shaped), step)
        variable = self._variable(name, None, shape, pyo.Reals)
        self.require(name, (variable >= expression for expression, own in shaped if own.low < own.high))
        self._one_sided.append((variable, [expression for expression, _ in shaped]))
        return variable

    def excess(self, name: str, expression: Expression) -> Expression:
        """Gives an expression where it is above 0, and otherwise 0."""
        return self.largest(name, (0, expression))

    def spread(self, name: str, loads: Sequence[Expression]) -> Expression:
        """Gives Σ |load − the mean|, which is twice what lies above the mean."""
        total = sum(loads)
        return 2 / len(loads) * sum(self.excess(name, len(loads) * load - total) for load in loads)

    def in_order(self, anchors: Sequence[Sequence[Expression]]) -> Rows:
        """Yields the rows that break the symmetry of cells.

        An anchor has an expression for each cell, of which at most one is 1. It may be in a cell only if an earlier
        anchor is in the cell before.
        """
        for at, anchor in enumerate(anchors[:_MOST_ANCHORS]):
            for cell in range(1, len(anchor)):
                yield sum(anchor[cell:]) <= sum(earlier[cell - 1] for earlier in anchors[:at])

    def _make_two_sided(self) -> None:
        while self._one_sided:
            variable, expressions = self._one_sided.pop()
            picks = [self._variable("is_largest", None, _Shape(0, 1, 1), pyo.Binary) for _ in expressions]
            rows = (
                variable <= expression + (variable.ub - self._shape(expression).low) * (1 - pick)
                for expression, pick in zip(expressions, picks, strict=True)
            )
            self.require("is_largest", [sum(picks) == 1, *rows])

    def _from_plan(self, plan: Plan) -> None:
        for variables, values in self.start(plan):
            for key, variable in variables.items():
                value = values.get(key, 0)
                variable.set_value(value if variable.is_continuous() else round(value), skip_validation=True)

    def _variable(self, name: str, key: Hashable, shape: _Shape, domain: Any) -> Any:
        self._size += 1
        if self._size > MOST_VARIABLES:
            raise InputError(
                f"This shop is too large for an exact solver: it needs over {MOST_VARIABLES:,} variables. "
                "Use the solver search where the model has one, or fewer parts, cells or periods."
            )
        family = self._family(name, lambda: pyo.Var(pyo.Any, dense=False))
        variable = family[len(family) + 1 if key is None else key]
        variable.domain, variable.bounds = domain, (shape.low, shape.high)
        self._step_of[id(variable)] = shape.step
        if domain is pyo.Reals and shape.step:
            self._steps.append((variable, shape.step))
        return variable

    def _family(self, name: str, make: Callable[[], Any]) -> Any:
        family = self._model.component(name)
        if family is None:
            family = make()
            self._model.add_component(name, family)
        return family

    def _shape(self, expression: Expression) -> _Shape:
        """Works out an expression's shape. The step of the number 0 is infinite, as it is a multiple of any."""
        linear = generate_standard_repn(expression, quadratic=False)
        terms = list(zip(linear.linear_coefs, linear.linear_vars, strict=True))
        ends = [sorted((weight * variable.lb, weight * variable.ub)) for weight, variable in terms]
        steps = {abs(weight) * self._step_of[id(variable)] for weight, variable in terms if weight}
        steps |= {abs(linear.constant)} - {0}
        if not steps:
            step = float("inf")
        elif 0 in steps:
            step = 0
        else:
            step = common_step(frozenset(steps))
        least = linear.constant + sum(low for low, _ in ends)
        most = linear.constant + sum(high for _, high in ends)
        return _Shape(least, most, step)
