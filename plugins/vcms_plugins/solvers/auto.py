"""The default solver."""

from vcms_api import Job, Solver, hookimpl
from vcms_plugins.solvers.search import SearchOptions, run_search


def run(job: Job) -> None:
    run_search(job, stop_when_settled=True)


@hookimpl
def vcms_solvers() -> list[Solver]:
    help_ = "A plan within moments, improved until more time has stopped paying."
    return [Solver(name="auto", help=help_, options=SearchOptions, forms=("search",), run=run)]
