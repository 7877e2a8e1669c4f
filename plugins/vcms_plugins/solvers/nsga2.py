"""NSGA-II, on DEAP."""

from typing import ClassVar

from pydantic import Field

from vcms_api import Job, Solver, hookimpl
from vcms_plugins.solvers.populations.options import BySize, Chance, Generations, Size


class Nsga2Options(BySize):
    """These are the options of `nsga2`."""

    for_large: ClassVar = {"crossover": 0.85, "mutation": 0.3}
    population: Size = Field(100, description="Plans in a generation, and at most in the front.")
    generations: Generations = 50
    crossover: Chance = Field(0.75, description="The chance that two parents are crossed.")
    mutation: Chance = Field(0.4, description="The chance that a child mutates.")


def run(job: Job) -> None:
    """Breeds plans until the job stops, and reports the front that it has found."""
    from vcms_plugins.solvers.populations.sorting import evolve

    evolve(job)


@hookimpl
def vcms_solvers() -> list[Solver]:
    """Registers the solver `nsga2`."""
    help_ = "NSGA-II, as in the reliability paper. It gives a front."
    return [Solver(name="nsga2", help=help_, options=Nsga2Options, forms=("genome",), run=run, finds_front=True)]
