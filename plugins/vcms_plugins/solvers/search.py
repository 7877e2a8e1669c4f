"""The product's own heuristic. A model offers its own as the form `search`, or gets one over its genome."""

from typing import Protocol

from pydantic import Field

from vcms_api import Job, Options, Solver, hookimpl


class SearchForm(Protocol):
    """This is what a model's form `search` must offer."""

    def run(self, job: Job, *, iterations: int | None, stop_when_settled: bool) -> None:
        """Reports ever better plans until the job stops, the moves are used up, or more has stopped paying."""


class SearchOptions(Options):
    """These are the options of `search`."""

    iterations: int | None = Field(None, ge=0, description="Stop after trying this many moves on each thread.")


def run_search(job: Job, *, stop_when_settled: bool = False) -> None:
    """Runs the model's own search, or else anneals its genome.

    With `stop_when_settled`, it ends early once more time has stopped paying.
    """
    if "search" in job.model.forms:
        form: SearchForm = job.form("search")
        form.run(job, iterations=job.options.iterations, stop_when_settled=stop_when_settled)
    else:
        from vcms_plugins.solvers.populations.chains import anneal_chains

        anneal_chains(job, stop_when_settled=stop_when_settled)


SEARCH = Solver(
    name="search",
    help="Annealing on every core. It uses its whole time limit.",
    options=SearchOptions,
    forms=("search", "genome"),
    run=run_search,
)


@hookimpl
def vcms_solvers() -> list[Solver]:
    """Registers the solver `search`."""
    return [SEARCH]
