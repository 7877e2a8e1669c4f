"""Branch and bound on a model's algebra."""

from typing import Protocol

from pydantic import Field

from vcms_api import Job, Options, Solver, hookimpl


class ProofForm(Protocol):
    """A model's own exact method, where its algebra is too weak."""

    def run(self, job: Job) -> bool:
        """Reports plans and bounds. It gives False if it leaves the job to the algebra."""


class MilpOptions(Options):
    """These are the options of `milp`."""

    backend: str = Field("highs", description="Or any MILP solver that Pyomo finds, such as cbc, glpk or gurobi.")


def run_milp(job: Job, backend: str = "highs") -> None:
    """Reports plans and bounds for the job's goal, from the model's own exact method or else from its algebra.

    It raises Infeasible on proof that there is no plan, and InputError if the backend is missing, an objective is not
    linear, or the shop is too large.
    """
    if backend == "highs" and "proof" in job.model.forms:
        form: ProofForm = job.form("proof")
        if form.run(job):
            return
    from vcms_plugins.solvers.exact.attempt import attempts
    from vcms_plugins.solvers.exact.backends import open_backend, run_backend
    from vcms_plugins.solvers.exact.branching import branch_and_bound

    solver = None if backend == "highs" else open_backend(backend)
    for attempt in attempts(job):
        start = attempt.start()
        if solver is None:
            branch_and_bound(attempt, start)
        else:
            attempt.conclude(run_backend(solver, backend, attempt.program, job.seconds_left(), start))


def run(job: Job) -> None:
    """Solves the job's goal with the backend that its options name."""
    run_milp(job, job.options.backend.lower())


@hookimpl
def vcms_solvers() -> list[Solver]:
    """Registers the solver `milp`."""
    help_ = "Branch and bound with HiGHS. It proves a plan optimal, or gives a bound."
    return [Solver(name="milp", help=help_, options=MilpOptions, forms=("algebra",), run=run)]
