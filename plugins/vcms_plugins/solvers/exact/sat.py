"""Runs CP-SAT on a linear program."""

import numpy as np
from ortools.sat.python import cp_model

from vcms_plugins.numerics.cp_sat import new_solver, solve_watched
from vcms_plugins.numerics.linear.highs import Verdict, run_highs
from vcms_plugins.numerics.linear.program import Floats
from vcms_plugins.solvers.exact.attempt import Attempt
from vcms_plugins.solvers.exact.scaling import Scaled

_ROUNDED = "cpsat works in whole numbers and had to round some figures, so it claims no proof or bound. milp can."


def run_sat(attempt: Attempt) -> None:
    """Solves an attempt's program with CP-SAT, and passes its plans and bounds on while it runs."""
    job = attempt.job
    program = attempt.program
    scaled = Scaled(attempt.program)
    model = _model(scaled, attempt.start())
    solver = new_solver(job.seconds_left(), job.threads, job.seed, proves=not scaled.rounded)

    def unscaled(bound: float) -> float:
        return -np.inf if scaled.rounded else bound / scaled.cost_scale + program.offset

    def pass_on(solution: list[int]) -> None:
        values = scaled.steps * solution
        polished = attempt.polished(values) if scaled.rounded else None
        attempt.offer(values if polished is None else polished)

    solver.best_bound_callback = lambda bound: attempt.report_bound(unscaled(bound))
    status = solve_watched(solver, model, job.should_stop, pass_on)
    if status == cp_model.INFEASIBLE:
        attempt.conclude(
            run_highs(program, job.seconds_left(), job.should_stop) if scaled.rounded else Verdict(infeasible=True)
        )
        return
    if scaled.rounded:
        job.warn(_ROUNDED)
    if status != cp_model.UNKNOWN:
        optimal = status == cp_model.OPTIMAL and not scaled.rounded
        values = scaled.steps * list(solver.response_proto.solution)
        attempt.conclude(Verdict(values, unscaled(solver.best_objective_bound), optimal))


def _model(scaled: Scaled, start: Floats | None) -> cp_model.CpModel:
    model = cp_model.CpModel()
    proto = model.proto
    for low, high in zip(scaled.low.tolist(), scaled.high.tolist(), strict=True):
        proto.variables.add().domain.extend((low, max(low, high)))
    if (scaled.low > scaled.high).any() or any(row.low > row.high for row in scaled.rows):
        model.add_bool_or([])  # no whole number fits. CP-SAT would call an empty domain an invalid model
        return model
    for row in scaled.rows:
        linear = proto.constraints.add().linear
        linear.vars.extend(row.columns.tolist())
        linear.coeffs.extend(row.weights.tolist())
        linear.domain.extend((row.low, row.high))
    proto.objective.vars.extend(scaled.cost_columns.tolist())
    proto.objective.coeffs.extend(scaled.cost.tolist())
    if start is not None:
        proto.solution_hint.vars.extend(range(len(start)))
        proto.solution_hint.values.extend(
            np.clip(np.rint(start / scaled.steps), scaled.low, scaled.high).astype(int).tolist()
        )
    return model
