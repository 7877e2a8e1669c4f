"""CP-SAT, of OR-Tools, on a model's intervals or its algebra."""

from importlib import import_module
from typing import Protocol

from vcms_api import InputError, Job, Solver, hookimpl

_NOT_INSTALLED = (
    "The solver cpsat needs OR-Tools, which is not installed. Use the solver milp or auto, or run: "
    "pip install ortools. If pip finds no version, OR-Tools does not support this version of Python yet."
)


class IntervalsForm(Protocol):
    """This is what a model's form `intervals` must offer. The form is built only if OR-Tools is installed."""

    def run(self, job: Job, *, breaks_ties: bool) -> None:
        """Reports plans and bounds. With `breaks_ties`, it goes on to choose between plans of equal value."""


def run_cpsat(job: Job, *, breaks_ties: bool = True) -> None:
    """Solves the job's goal with CP-SAT. It raises InputError if OR-Tools is not installed or the shop is too large."""
    try:
        import_module("ortools")
    except ModuleNotFoundError:
        raise InputError(_NOT_INSTALLED) from None
    if "intervals" in job.model.forms:
        form: IntervalsForm = job.form("intervals")
        form.run(job, breaks_ties=breaks_ties)
        return

    from vcms_plugins.solvers.exact.attempt import attempts
    from vcms_plugins.solvers.exact.sat import run_sat

    for attempt in attempts(job):
        run_sat(attempt)


@hookimpl
def vcms_solvers() -> list[Solver]:
    """Registers the solver `cpsat`."""
    help_ = "CP-SAT, in whole numbers. It proves a plan optimal or gives a bound, and says where it cannot."
    return [Solver(name="cpsat", help=help_, forms=("algebra", "intervals"), run=run_cpsat)]
