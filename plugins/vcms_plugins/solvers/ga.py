"""A genetic algorithm, on DEAP."""

from typing import Literal

from pydantic import Field

from vcms_api import Job, Solver, hookimpl
from vcms_plugins.solvers.populations.options import Chance, Rounds, Size


class GaOptions(Rounds):
    """These are the options of `ga`."""

    population: Size = Field(100, description="Plans in a generation.")
    crossover: Chance = Field(0.8, description="The chance that two parents are crossed.")
    mutation: Chance = Field(0.4, description="The chance that a child mutates. It is 1 until a plan is valid.")
    patience: int = Field(20, ge=1, description="It starts afresh once the mean has met the best this many times.")
    roulette: Literal["scaled", "inverse"] = Field(
        "scaled",
        description="A parent's chance. scaled: by how far it is behind the best. inverse: by 1 / its goal's value, "
        "as in the routes paper.",
    )


def run(job: Job) -> None:
    """Reports ever better plans from the genetic algorithm, until the job stops."""
    from vcms_plugins.solvers.populations.genetic import evolve

    evolve(job)


@hookimpl
def vcms_solvers() -> list[Solver]:
    """Registers the solver `ga`."""
    help_ = "The genetic algorithm of the cubic and routes papers: roulette selection, and elitism."
    return [Solver(name="ga", help=help_, options=GaOptions, forms=("genome",), run=run)]
