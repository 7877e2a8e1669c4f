"""Runs any other MILP solver that Pyomo knows. It tells nothing until it ends."""

import logging
import math
from contextlib import suppress
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.opt import TerminationCondition

from vcms_api import InputError
from vcms_plugins.linear.highs import Verdict
from vcms_plugins.linear.matrix import Floats, Matrix

_OPTIONS = {
    "cbc": ("sec", "ratioGap"),
    "glpk": ("tmlim", "mipgap"),
    "gurobi": ("TimeLimit", "MIPGap"),
    "cplex": ("timelimit", "mip_tolerances_mipgap"),
    "scip": ("limits/time", "limits/gap"),
    "xpress": ("maxtime", "miprelstop"),
}
"""What each calls its time limit and its relative gap."""


def open_backend(name: str) -> Any:
    logging.getLogger("pyomo").setLevel(logging.CRITICAL)
    if solver := _installed(name):
        return solver
    others = ", ".join(["highs", *filter(_installed, _OPTIONS)])
    raise InputError(f'Option backend: Pyomo finds no solver "{name}" here. Install it, or use one of: {others}.')


def _installed(name: str) -> Any:
    with suppress(Exception):
        if (solver := pyo.SolverFactory(name)).available(exception_flag=False):
            return solver
    return None


def run_backend(solver: Any, name: str, matrix: Matrix, seconds: float, start: Floats | None) -> Verdict:
    model = _model(matrix, start)
    known = next((options for family, options in _OPTIONS.items() if family in name), None)
    limit = max(1, math.floor(seconds))
    arguments: dict[str, Any] = {"options": {known[0]: limit, known[1]: 0}} if known else {"timelimit": limit}
    if start is not None and getattr(solver, "warm_start_capable", bool)():
        arguments["warmstart"] = True
    results = solver.solve(model, load_solutions=False, **arguments)
    ended = results.solver.termination_condition
    if ended == TerminationCondition.infeasible:
        return Verdict(infeasible=True)
    if not len(results.solution) or ended == TerminationCondition.intermediateNonInteger:
        return Verdict()
    results.solver.status = pyo.SolverStatus.ok  # or a plan found before the time limit would not be loaded
    model.solutions.load_from(results)
    values = np.clip([variable.value or 0.0 for variable in model.x.values()], matrix.low, matrix.high)
    if ended == TerminationCondition.optimal and known:  # an unknown solver's "optimal" may allow a gap
        return Verdict(values, float(matrix.cost @ values) + matrix.offset, optimal=True)
    return Verdict(values)


def _model(matrix: Matrix, start: Floats | None) -> Any:
    def finite(value: Any) -> float | None:
        return float(value) if math.isfinite(value) else None

    model, rows = pyo.ConcreteModel(), matrix.rows
    model.x = pyo.Var(
        range(len(matrix.cost)),
        domain=lambda _, at: pyo.Integers if matrix.whole[at] else pyo.Reals,
        bounds=lambda _, at: (finite(matrix.low[at]), finite(matrix.high[at])),
    )
    x = list(model.x.values())
    for at, value in enumerate(() if start is None else np.where(matrix.whole, np.rint(start), start).tolist()):
        x[at].set_value(value, skip_validation=True)
    model.rows = pyo.ConstraintList()
    for at in range(rows.shape[0]):
        own = slice(*rows.indptr[at : at + 2])
        terms = [w * x[column] for column, w in zip(rows.indices[own], rows.data[own].tolist(), strict=True)]
        model.rows.add((finite(matrix.row_low[at]), sum(terms or x[-1:]), finite(matrix.row_high[at])))
    model.cost = pyo.Objective(
        expr=sum([float(matrix.cost[at]) * x[at] for at in np.flatnonzero(matrix.cost)] or x[-1:])
    )
    return model
