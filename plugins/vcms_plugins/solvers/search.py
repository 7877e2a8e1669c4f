"""The product's own heuristic. A model offers it as the form `search`."""

from typing import Protocol

from pydantic import Field

from vcms_api import Job, Options, Solver, hookimpl


class SearchForm(Protocol):
    def run(self, job: Job, *, iterations: int | None, stop_when_settled: bool) -> None:
        """Reports ever better plans until the job stops, the moves are used up, or more has stopped paying."""


class SearchOptions(Options):
    iterations: int | None = Field(None, ge=0, description="Stop after trying this many moves on each thread.")


def run_search(job: Job, *, stop_when_settled: bool = False) -> None:
    form: SearchForm = job.form("search")
    form.run(job, iterations=job.options.iterations, stop_when_settled=stop_when_settled)


@hookimpl
def vcms_solvers() -> list[Solver]:
    help_ = "Annealing on every core. It uses its whole time limit."
    return [Solver(name="search", help=help_, options=SearchOptions, forms=("search",), run=run_search)]
