"""The same problem twice more, as solvers want it. Neither uses the scorer, so that it can check them."""

from typing import Any

from vcms_api import Algebra, Block, Genome
from vcms_crossings.problem import Crossings


def algebra(problem: Crossings) -> Algebra:
    import pyomo.environ as pyo

    m, machines, cells, legs = pyo.ConcreteModel(), problem.machines, problem.cells, list(problem.flows)
    m.x = pyo.Var(machines, cells, domain=pyo.Binary)
    m.apart = pyo.Var(legs, domain=pyo.Binary)
    m.one_cell = pyo.Constraint(machines, rule=lambda m, a: sum(m.x[a, c] for c in cells) == 1)
    m.size = pyo.Constraint(cells, rule=lambda m, c: sum(m.x[a, c] for a in machines) <= problem.size)
    m.crossing = pyo.Constraint(legs, cells, rule=lambda m, a, b, c: m.apart[a, b] >= m.x[a, c] - m.x[b, c])
    return Algebra(
        model=m,
        objectives={"crossings": lambda: sum(pieces * m.apart[leg] for leg, pieces in problem.flows.items())},
        to_plan=lambda: problem.to_plan(max(cells, key=lambda c: m.x[a, c].value) for a in machines),
        limits={"max_cell_size": list(m.size.values())},
    )


def genome(problem: Crossings) -> Genome:
    import numpy as np

    starts, ends = (np.array([problem.machines.index(leg[end]) for leg in problem.flows], int) for end in (0, 1))
    pieces = np.array(list(problem.flows.values()), float)

    def evaluate(population: Any) -> Any:
        sizes = np.array([(population == cell).sum(axis=1) for cell in range(len(problem.cells))])
        too_many = np.maximum(0, sizes - problem.size).sum(axis=0)
        return np.column_stack([(population[:, starts] != population[:, ends]) @ pieces, too_many])

    return Genome(
        blocks=(Block("cell", (len(problem.machines),), len(problem.cells)),),
        evaluate=evaluate,
        to_plan=lambda genes: problem.to_plan(problem.cells[gene] for gene in genes),
    )
