"""Branch and bound on a model's algebra."""

from pydantic import Field

from vcms_api import Job, Options, Solver, hookimpl


class MilpOptions(Options):
    backend: str = Field("highs", description="Or any MILP solver that Pyomo finds, such as cbc, glpk or gurobi.")


def run_milp(job: Job, backend: str = "highs") -> None:
    from vcms_plugins.solvers.exact.attempt import Attempt
    from vcms_plugins.solvers.exact.backends import open_backend, run_backend
    from vcms_plugins.solvers.exact.highs import run_highs

    if backend != "highs":
        solver, attempt = open_backend(backend), Attempt(job)
        start = attempt.start()
        attempt.conclude(run_backend(solver, backend, attempt.matrix, job.seconds_left(), start))
        return
    attempt = Attempt(job)
    start = attempt.start()
    # A yes-or-no variable that is a millionth from 0 can let a few pieces through. If so, try a finer tolerance.
    for tolerance in (1e-6, 1e-9):
        options: dict[str, object] = {"random_seed": job.seed % 2**31, "mip_feasibility_tolerance": tolerance}
        options |= {"threads": job.threads, "parallel": "on" if job.threads > 1 else "off"}
        verdict = run_highs(
            attempt.matrix, job.seconds_left(), job.should_stop,
            options=options, start=start, on_values=attempt.offer, on_bound=attempt.report_bound,
        )  # fmt: skip
        if attempt.conclude(verdict) or job.should_stop():
            return


def run(job: Job) -> None:
    run_milp(job, job.options.backend.lower())


@hookimpl
def vcms_solvers() -> list[Solver]:
    help_ = "Branch and bound with HiGHS. It proves a plan optimal, or gives a bound."
    return [Solver(name="milp", help=help_, options=MilpOptions, forms=("algebra",), run=run)]
