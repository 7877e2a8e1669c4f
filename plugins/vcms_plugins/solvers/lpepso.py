"""A discrete particle swarm, for a genome whose decoder is a linear program."""

from pydantic import Field

from vcms_api import Job, Solver, hookimpl
from vcms_plugins.solvers.populations.options import Chance, Generations, Rounds, Size, Weight


class LpepsoOptions(Rounds):
    """These are the options of `lpepso`."""

    particles: Size = Field(30, description="In the swarm.")
    generations: Generations = 100
    c1: Weight = Field(1.5, description="The pull of a particle's own best.")
    c2: Weight = Field(1.5, description="The pull of the leader.")
    inertia: Weight = Field(1.0, description="The share of its velocity that a particle keeps.")
    velocity: Weight = Field(10.0, description="The largest, either way.")
    sample: Chance = Field(0.4, description="The share of a period's choices that a step draws anew.")
    published: bool = Field(
        False, description="true: for production, the paper's particle, which chooses each operation's triples."
    )


def run(job: Job) -> None:
    """Reports ever better plans from the discrete swarm, until the job stops."""
    from vcms_plugins.solvers.populations.discrete_swarm import fly_discrete_swarms

    fly_discrete_swarms(job)


@hookimpl
def vcms_solvers() -> list[Solver]:
    """Registers the solver `lpepso`."""
    help_ = "The discrete swarm of the production paper, whose quantities come from a linear program."
    return [Solver(name="lpepso", help=help_, options=LpepsoOptions, forms=("genome",), run=run)]
