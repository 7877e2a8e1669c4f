"""Simulated annealing, for every model with a genome."""

import itertools
import math
from random import Random
from typing import Any

from pydantic import Field

from vcms_api import Job, Options, Solver, hookimpl

VCMS_API = 1


class AnnealOptions(Options):
    iterations: int | None = Field(None, ge=0, description="Stop after this many steps.")
    heat: float = Field(0.03, gt=0, description="The worsening that it readily accepts at first, as a share.")
    cycle: int = Field(3000, ge=1, description="The steps in which it cools. Then it heats up again.")


def run(job: Job) -> None:
    import numpy as np

    genome, dice, options = job.form("genome"), Random(job.seed), job.options
    choices, names = genome.choices, [objective.name for objective in job.model.objectives]

    def rank(genes: Any) -> tuple[float, ...]:
        """Lower is better: broken rules first, then the method's limits, then the goal. It may repair the genes."""
        *figures, breach = genome.evaluate(genes[None])[0]
        return breach, *job.goal.rank(dict(zip(names, figures, strict=True)))

    start = genome.from_plan(job.start) if job.start and genome.from_plan else map(dice.randrange, choices)
    genes, current, best = np.fromiter(start, np.int64), (math.inf,) * 3, (math.inf,) * 3
    for step in itertools.count() if options.iterations is None else range(options.iterations):
        if job.should_stop():
            return
        trial = genes.copy()
        for at in dice.choices(range(len(choices)), k=dice.randint(1, 3)):
            trial[at] = dice.randrange(choices[at])
        new = rank(trial)
        slack = abs(new[2]) * options.heat * (1 - step % options.cycle / options.cycle) * dice.expovariate(1)
        if new <= current or (new[:2] == current[:2] and new[2] <= current[2] + slack):
            genes, current = trial, new
        if new < best and not new[0]:
            best = new
            job.report(genome.to_plan(trial))


@hookimpl
def vcms_solvers() -> list[Solver]:
    return [Solver(name="anneal", help="Simulated annealing.", options=AnnealOptions, forms=("genome",), run=run)]
