"""`grouping` as an integer program. It says who shares a cell with whom, so there are no cells to number.

The model is that of Bychkov and Batsyn (2018), with the tighter inequalities of a partition into cliques.
"""

from collections.abc import Callable, Iterable, Mapping
from itertools import combinations, product

from vcms_api import InputError, Plan
from vcms_plugins.models.grouping.problem import MOST_ROWS, GroupingProblem
from vcms_plugins.models.program import Expression, Program, Rows, Start


class Formulation(Program):
    """These are the variables and the rules of `grouping`."""

    holds = "every plan"

    def __init__(self, problem: GroupingProblem) -> None:
        super().__init__()
        if problem.rows > MOST_ROWS:
            raise InputError(f"This matrix needs {problem.rows:,} rows, too many for an exact solver. Use search.")
        self.problem = problem
        everyone = range(len(problem.members))
        machines = everyone[: len(problem.machines)]
        parts = everyone[len(problem.machines) :]
        self.few, self.many = sorted((machines, parts), key=len)
        self.joins = self.flags("joins", product(self.few, self.many))
        self.beside = self.amounts("beside", dict.fromkeys(combinations(self.few, 2), 1), step=1)
        names = [name for _, name in problem.members]
        self.visits = {pair for pair in self.joins if (names[min(pair)], names[max(pair)]) in problem.visits}
        self.denominator = lambda: len(self.visits) + sum(x for key, x in self.joins.items() if key not in self.visits)

    def rules(self) -> Iterable[Callable[[], Rows]]:
        """Gives the rules, each as a function that yields its rows."""
        return self.one_cell, self.both_kinds, self.cells

    def one_cell(self) -> Rows:
        """Of any three, if one shares a cell with both others, so do those two."""
        for ((one, other), beside), third in product(self.beside.items(), self.many):
            a, b = self.joins[one, third], self.joins[other, third]
            yield from (a + b - beside <= 1, a + beside - b <= 1, b + beside - a <= 1)

    def both_kinds(self) -> Rows:
        """Each machine is with a part, and each part with a machine."""
        yield from (sum(self.joins[one, other] for other in self.many) >= 1 for one in self.few)
        yield from (sum(self.joins[one, other] for one in self.few) >= 1 for other in self.many)

    def cells(self) -> Rows:
        """If their number is given, so many are the first in their cell."""
        if self.problem.cells:
            is_first = self.flags("is_first", self.few)
            for one, first in is_first.items():
                earlier = [self.beside[other, one] for other in self.few if other < one]
                yield first + sum(earlier) >= 1
                yield from (first + beside <= 1 for beside in earlier)
            yield self.problem.conflict, sum(is_first.values()) == self.problem.cells

    def objectives(self) -> Mapping[str, Callable[[], Expression]]:
        """Gives a function for each linear objective, by name, that builds its expression."""
        return {"efficacy": lambda: sum(x for pair, x in self.joins.items() if pair in self.visits)}

    def to_plan(self) -> Plan:
        """Builds the plan that the variables' values stand for."""
        labels = {other: next(one for one in self.few if self.joins[one, other].value) for other in self.many}
        labels |= {one: next(labels[other] for other in self.many if self.joins[one, other].value) for one in self.few}
        return self.problem.to_plan([labels[member] for member in sorted(labels)])

    def start(self, plan: Plan) -> Start:
        """Gives the values that a plan implies for the variables, whatever its cells are called."""
        labels = self.problem.labels_of(plan)
        return [(own, {(a, b): int(labels[a] == labels[b]) for a, b in own}) for own in (self.joins, self.beside)]
