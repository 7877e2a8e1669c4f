"""Runs CP-SAT on a linear program."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from vcms_plugins.numerics.linear.highs import Verdict, run_highs
from vcms_plugins.numerics.linear.program import Floats
from vcms_plugins.solvers.exact.attempt import Attempt
from vcms_plugins.solvers.exact.scaling import Scaled

_ROUNDED = "cpsat works in whole numbers and had to round some figures, so it claims no proof or bound. milp can."
_POLL = 0.05
"""So many seconds pass between two looks for a new solution or a wish to stop."""


class _Listener(cp_model.CpSolverSolutionCallback):
    """Keeps the newest solution, so that CP-SAT need not wait while one is scored."""

    def __init__(self) -> None:
        super().__init__()
        self._lock = threading.Lock()
        self._newest: list[int] | None = None

    def on_solution_callback(self) -> None:
        with self._lock:
            self._newest = list(self.response_proto.solution)

    def take(self) -> list[int] | None:
        with self._lock:
            newest, self._newest = self._newest, None
            return newest


def run_sat(attempt: Attempt) -> None:
    """Solves an attempt's program with CP-SAT, and passes its plans and bounds on while it runs."""
    job = attempt.job
    program = attempt.program
    scaled = Scaled(attempt.program)
    model = _model(scaled, attempt.start())
    solver = cp_model.CpSolver()
    listener = _Listener()
    _configure(solver.parameters, job.seconds_left(), job.threads, job.seed, proves=not scaled.rounded)

    def unscaled(bound: float) -> float:
        return -np.inf if scaled.rounded else bound / scaled.cost_scale + program.offset

    def pass_on() -> None:
        solution = listener.take()
        if solution is not None:
            values = scaled.steps * solution
            polished = attempt.polished(values) if scaled.rounded else None
            attempt.offer(values if polished is None else polished)

    solver.best_bound_callback = lambda bound: attempt.report_bound(unscaled(bound))
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model, listener)
        try:
            while not wait([running], _POLL).done:
                if job.should_stop():
                    solver.stop_search()
                pass_on()
        finally:
            while not wait([running], _POLL).done:  # a stop is lost if it comes before the solve has begun
                solver.stop_search()
    status = running.result()
    if status == cp_model.MODEL_INVALID:
        raise ValueError(f"CP-SAT says: {solver.solution_info()}")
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


def _configure(parameters: Any, seconds: float, threads: int, seed: int, *, proves: bool) -> None:
    parameters.max_time_in_seconds = max(seconds, 1e-3)
    parameters.num_workers = threads
    parameters.random_seed = seed % 2**31
    parameters.catch_sigint_signal = False
    if proves:  # among large weights, this step of OR-Tools 9.15 can lose the best plan
        parameters.presolve_inclusion_work_limit = 0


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
