"""Runs CP-SAT so that its solutions are passed on while it works, and so that it can be stopped."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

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


def new_solver(seconds: float, threads: int, seed: int, *, proves: bool) -> cp_model.CpSolver:
    """Gives a solver for one run. With `proves`, it is set up so that its bounds can be trusted."""
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_time_in_seconds = max(seconds, 1e-3)
    parameters.num_workers = threads
    parameters.random_seed = seed % 2**31
    parameters.catch_sigint_signal = False
    if proves:  # among large weights, this step of OR-Tools 9.15 can lose the best plan
        parameters.presolve_inclusion_work_limit = 0
    return solver


def solve_watched(
    solver: cp_model.CpSolver,
    model: cp_model.CpModel,
    should_stop: Callable[[], bool],
    pass_on: Callable[[list[int]], None],
) -> cp_model.CpSolverStatus:
    """Solves a model and gives the status. Solutions are passed on in this thread, but perhaps not the last one."""
    listener = _Listener()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model, listener)
        try:
            while not wait([running], _POLL).done:
                if should_stop():
                    solver.stop_search()
                solution = listener.take()
                if solution is not None:
                    pass_on(solution)
        finally:
            while not wait([running], _POLL).done:  # a stop is lost if it comes before the solve has begun
                solver.stop_search()
    status = running.result()
    if status == cp_model.MODEL_INVALID:
        raise ValueError(f"CP-SAT says: {solver.solution_info()}")
    return status
