"""Runs any other MILP solver that Pyomo knows. It tells nothing until it ends."""

import logging
import math
import time
from contextlib import suppress
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.opt import TerminationCondition

from vcms_api import InputError
from vcms_plugins.numerics.linear.highs import Verdict
from vcms_plugins.numerics.linear.program import Floats, LinearProgram

_OPTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "cbc": ("sec", {"ratioGap": 0, "timeMode": "elapsed"}),
    "glpk": ("tmlim", {"mipgap": 0}),
    "gurobi": ("TimeLimit", {"MIPGap": 0}),
    "cplex": ("timelimit", {"mip_tolerances_mipgap": 0}),
    "scip": ("limits/time", {"limits/gap": 0}),
    "xpress": ("maxtime", {"miprelstop": 0}),
}
"""What each calls its time limit, and what else it must be told. Only these can prove anything."""


def open_backend(name: str) -> Any:
    """Gives Pyomo's solver of that name. It raises InputError, naming those there are, if it is not installed."""
    logging.getLogger("pyomo").setLevel(logging.CRITICAL)
    solver = _installed(name)
    if solver:
        return solver
    others = ", ".join(["highs", *filter(_installed, _OPTIONS)])
    raise InputError(f'Option backend: Pyomo finds no solver "{name}" here. Install it, or use one of: {others}.')


def _installed(name: str) -> Any:
    with suppress(Exception):
        solver = pyo.SolverFactory(name)
        if solver.available(exception_flag=False):
            return solver
    return None


def run_backend(solver: Any, name: str, program: LinearProgram, seconds: float, start: Floats | None) -> Verdict:
    """Solves a program with such a solver for at most so many seconds, and says how the run ended."""
    end = time.perf_counter() + seconds
    model = _model(program, start)
    known = next((options for family, options in _OPTIONS.items() if family in name), None)
    limit = max(1, math.floor(end - time.perf_counter()))
    arguments: dict[str, Any] = {"timelimit": limit}
    if known:
        name_of_limit, other_options = known
        arguments = {"options": {name_of_limit: limit, **other_options}}
    if start is not None and hasattr(solver, "warm_start_capable") and solver.warm_start_capable():
        arguments["warmstart"] = True
    began = time.perf_counter()
    results = solver.solve(model, load_solutions=False, **arguments)
    ended = results.solver.termination_condition
    if ended == TerminationCondition.infeasible or (
        ended == TerminationCondition.infeasibleOrUnbounded and program.is_bounded()
    ):  # CBC also says so when time runs out in its preprocessing
        return Verdict(infeasible=bool(known) and time.perf_counter() - began < limit)
    if not len(results.solution) or ended == TerminationCondition.intermediateNonInteger:
        return Verdict()
    results.solver.status = pyo.SolverStatus.ok  # or a plan found before the time limit would not be loaded
    model.solutions.load_from(results)
    values = np.clip([variable.value or 0.0 for variable in model.x.values()], program.low, program.high)
    if ended == TerminationCondition.optimal and known:  # an unknown solver's "optimal" may allow a gap
        return Verdict(values, float(program.cost @ values) + program.offset, optimal=True)
    return Verdict(values)


def _model(program: LinearProgram, start: Floats | None) -> Any:
    def finite(value: Any) -> float | None:
        return float(value) if math.isfinite(value) else None

    model = pyo.ConcreteModel()
    rows = program.rows
    model.x = pyo.Var(
        range(len(program.cost)),
        domain=lambda _, at: pyo.Integers if program.whole[at] else pyo.Reals,
        bounds=lambda _, at: (finite(program.low[at]), finite(program.high[at])),
    )
    model.zero = pyo.Var(bounds=(0, 0))  # for a sum without terms
    x = list(model.x.values())
    if start is not None:
        for at, value in enumerate(program.rounding(start).tolist()):
            x[at].set_value(value, skip_validation=True)
    model.rows = pyo.ConstraintList()
    for at in range(rows.shape[0]):
        own = slice(*rows.indptr[at : at + 2])
        terms = [weight * x[column] for column, weight in zip(rows.indices[own], rows.data[own].tolist(), strict=True)]
        model.rows.add((finite(program.row_low[at]), sum(terms or [model.zero]), finite(program.row_high[at])))
    cost = program.cost_scale() * program.cost
    model.cost = pyo.Objective(expr=sum([float(cost[at]) * x[at] for at in np.flatnonzero(cost)] or [model.zero]))
    return model
