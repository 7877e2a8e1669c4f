"""CP-SAT, of OR-Tools, on a model's algebra."""

from vcms_api import Job, Solver, hookimpl


def run(job: Job) -> None:
    from vcms_plugins.solvers.exact.attempt import attempts
    from vcms_plugins.solvers.exact.sat import run_sat

    for attempt in attempts(job):
        run_sat(attempt)


@hookimpl
def vcms_solvers() -> list[Solver]:
    help_ = "CP-SAT, in whole numbers. It proves a plan optimal only if none of them had to be rounded."
    return [Solver(name="cpsat", help=help_, forms=("algebra",), run=run)]
