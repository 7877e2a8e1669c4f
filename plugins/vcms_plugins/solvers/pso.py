"""A particle swarm, in NumPy."""

from pydantic import Field

from vcms_api import Job, Solver, hookimpl
from vcms_plugins.solvers.populations.options import Chance, Generations, Rounds, Size, Weight


class PsoOptions(Rounds):
    """These are the options of `pso`."""

    particles: Size = Field(60, description="In the swarm.")
    generations: Generations = 200
    c1: Weight = Field(1.5, description="The pull of a particle's own best.")
    c2: Weight = Field(1.5, description="The pull of the leader.")
    inertia: Weight = Field(0.73, description="The share of its velocity that a particle keeps.")
    mutation: Chance = Field(0.3, description="The chance that one of a particle's keys is drawn anew.")


def run(job: Job) -> None:
    """Reports ever better plans from the swarm, until the job stops."""
    from vcms_plugins.solvers.populations.swarms import fly_to_goal

    fly_to_goal(job)


@hookimpl
def vcms_solvers() -> list[Solver]:
    """Registers the solver `pso`."""
    help_ = "A particle swarm for one goal."
    return [Solver(name="pso", help=help_, options=PsoOptions, forms=("genome",), run=run)]
