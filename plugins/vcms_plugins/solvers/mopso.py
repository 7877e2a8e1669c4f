"""A particle swarm for a front, in NumPy."""

from typing import ClassVar

from pydantic import Field

from vcms_api import Job, Solver, hookimpl
from vcms_plugins.solvers.populations.options import BySize, Chance, Generations, Size, Weight


class MopsoOptions(BySize):
    """These are the options of `mopso`."""

    for_large: ClassVar = {"particles": 100, "inertia": 0.9, "mutation": 0.2}
    particles: Size = Field(120, description="In the swarm.")
    generations: Generations = 50
    c1: Weight = Field(2.5, description="The pull of a particle's own best.")
    c2: Weight = Field(2.5, description="The pull of the leader.")
    inertia: Weight = Field(0.8, description="The share of its velocity that a particle keeps.")
    mutation: Chance = Field(0.3, description="The chance that a particle mutates.")
    archive: Size = Field(70, description="The most leaders, and the most plans in the front.")
    published: bool = Field(False, description="true: one run of the paper's swarm, without VCMS's improvements.")


def run(job: Job) -> None:
    """Flies the swarm until the job stops, and reports the front that it has found."""
    from vcms_plugins.solvers.populations.swarms import fly_as_published, fly_to_front

    if job.options.published:
        fly_as_published(job)
    else:
        fly_to_front(job)


@hookimpl
def vcms_solvers() -> list[Solver]:
    """Registers the solver `mopso`."""
    help_ = "A particle swarm with an archive, as in the reliability paper. It gives a front."
    return [Solver(name="mopso", help=help_, options=MopsoOptions, forms=("genome",), run=run, finds_front=True)]
