"""NSGA-II on keys, as in the `reliability` paper."""

import random
from functools import partial

import numpy as np
from deap import base, tools

from vcms_api import Job
from vcms_plugins.numerics.heuristics.judging import Figures
from vcms_plugins.solvers.populations.front import Front
from vcms_plugins.solvers.populations.run import running
from vcms_plugins.solvers.populations.swapping import swap_slices

_CROSSOVERS = (tools.cxOnePoint, tools.cxTwoPoint, partial(tools.cxUniform, indpb=0.5))


class _Individual:
    def __init__(self, keys: list[float], breach: float, fitness: base.Fitness) -> None:
        self.keys, self.breach, self.fitness = keys, breach, fitness


def evolve(job: Job) -> None:
    """Runs NSGA-II again and again until the job stops, and then reports the best front of all runs."""

    class Losses(base.Fitness):  # type: ignore[misc]
        weights = (-1.0,) * max(2, len(job.objectives))  # DEAP's quick sorting needs two

    def rated(keys: Figures) -> list[_Individual]:
        losses, breaches = front.rate(keys)
        losses = losses.repeat(2, axis=1) if losses.shape[1] == 1 else losses
        rows = zip(keys.tolist(), breaches.tolist(), losses.tolist(), strict=True)
        return [_Individual(own, breach, Losses(tuple(values))) for own, breach, values in rows]

    with running(job) as run:
        options = job.options
        front = Front(run, job.options.population)
        while not run.is_over():
            population = _survivors(rated(run.first_keys(options.population)), options.population)
            for _ in run.generations(options.generations):
                keys = np.array(_crossed(population, options.crossover))
                swap_slices(run, keys, options.mutation)
                population = _survivors([*population, *rated(keys)], options.population)
        front.report()


def _survivors(individuals: list[_Individual], size: int) -> list[_Individual]:
    """Keeps the best: valid plans by front and then by crowding distance, and the others by their breach.

    A plan with the same figures as another goes last, or copies would soon fill the population.
    """
    valid = {each.fitness.values: each for each in individuals if not each.breach}
    fronts = tools.sortLogNondominated(list(valid.values()), size) if valid else []
    for own in fronts:
        tools.emo.assignCrowdingDist(own)
    ordered = [each for own in fronts for each in sorted(own, key=lambda each: -each.fitness.crowding_dist)]
    rest = (each for each in individuals if valid.get(each.fitness.values) is not each)
    return [*ordered, *sorted(rest, key=lambda each: each.breach)][:size]


def _crossed(population: list[_Individual], chance: float) -> list[list[float]]:
    """Breeds children, each parent being the better of two. DEAP's crossovers corrupt arrays, so they get lists."""
    size = len(population)
    cross = random.choice(_CROSSOVERS)
    winners = [min(random.randrange(size), random.randrange(size)) for _ in population]
    children = [list(population[winner].keys) for winner in winners]
    for one, other in zip(children[::2], children[1::2], strict=False):
        if random.random() < chance and len(one) > 1:
            cross(one, other)
    return children
