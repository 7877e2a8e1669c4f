"""CP-SAT, of OR-Tools, on a model's algebra."""

from importlib import import_module

from vcms_api import InputError, Job, Solver, hookimpl

_NOT_INSTALLED = (
    "The solver cpsat needs OR-Tools, which is not installed. Use the solver milp or auto, or run: "
    "pip install ortools. If pip finds no version, OR-Tools does not support this version of Python yet."
)


def run(job: Job) -> None:
    """Solves the job's goal with CP-SAT. It raises InputError if OR-Tools is not installed."""
    try:
        import_module("ortools")
    except ModuleNotFoundError:
        raise InputError(_NOT_INSTALLED) from None

    from vcms_plugins.solvers.exact.attempt import attempts
    from vcms_plugins.solvers.exact.sat import run_sat

    for attempt in attempts(job):
        run_sat(attempt)


@hookimpl
def vcms_solvers() -> list[Solver]:
    """Registers the solver `cpsat`."""
    help_ = "CP-SAT, in whole numbers. It proves a plan optimal only if none of them had to be rounded."
    return [Solver(name="cpsat", help=help_, forms=("algebra",), run=run)]
