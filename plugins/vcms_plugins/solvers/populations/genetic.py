"""The genetic algorithm of the `cubic` and `routes` papers."""

import random

import numpy as np
from deap import tools

from vcms_api import Job
from vcms_plugins.numerics.heuristics.judging import Figures, Genes, best_first
from vcms_plugins.solvers.populations.run import Run, running

_EXCHANGED = 0.3
"""The share of the genes that a uniform crossover exchanges."""
_PENALTIES = [4, 2, 1]
"""In the roulette, broken rules weigh more than broken limits, and those more than the goal."""
_NO_DEVIATION = 1e-9
"""A goal's value counts as no less than this, so that a plan which meets its levels has an inverse too."""


def evolve(job: Job) -> None:
    """Breeds a population until it has converged, and then a new one, until the job stops."""
    with running(job) as run:
        dice = random.Random(job.seed)
        options = job.options
        while not run.is_over():
            population = run.first_genes(options.population)
            ranks = run.ranks(population)
            alike = 0
            for _ in run.generations():
                children = _breed(run, population[_roulette(run, ranks)].tolist(), dice)
                parents = run.population
                figures = np.vstack([run.rate(children), parents])
                ranks = run.judge.ranks(figures)
                population = np.vstack([children, population])
                # Plans that break the rules alike are equal, and a child goes first. Or they could never drift.
                ranks[ranks[:, 0] > 0, 1:] = 0
                kept = best_first(ranks)[: options.population]
                ranks, population, run.population = ranks[kept], population[kept], figures[kept]
                has_converged = np.allclose(ranks.mean(axis=0), ranks[0], rtol=1e-9, atol=0)
                alike = alike + 1 if has_converged else 0
                if alike >= options.patience and run.has_valid_plan:
                    break


def _roulette(run: Run, ranks: Figures) -> Genes:
    """Draws the parents. DEAP's roulette takes time by the square of the population, and cannot be stopped."""
    shares = inverse_shares(ranks) if run.job.options.roulette == "inverse" else _scaled_shares(ranks)
    return run.dice.choice(len(shares), len(shares), p=shares / shares.sum())


def _scaled_shares(ranks: Figures) -> Figures:
    """A share is the inverse of how far a plan is behind, in which broken rules and limits count as penalties."""
    behind = ranks - ranks.min(axis=0)
    behind /= np.maximum(behind.mean(axis=0), 1e-300)
    return np.asarray(1 / (1 + behind @ _PENALTIES))


def inverse_shares(ranks: Figures) -> Figures:
    """A valid plan's share is the inverse of its goal's value, as in the `routes` paper. The others get none.

    That has no meaning while no plan is valid, or if a value is negative. The shares are then the scaled ones.
    """
    is_valid = ~ranks[:, :2].any(axis=1)
    values = ranks[:, 2]
    if not is_valid.any() or values[is_valid].min() < -_NO_DEVIATION:
        return _scaled_shares(ranks)
    return np.asarray(is_valid / np.maximum(values, _NO_DEVIATION))


def _breed(run: Run, children: list[list[int]], dice: random.Random) -> Genes:
    genome, options = run.genome, run.job.options
    for one, other in zip(children[::2], children[1::2], strict=False):
        if dice.random() < options.crossover:
            if genome.cross:
                genome.cross(one, other, dice)
            else:
                tools.cxUniform(one, other, _EXCHANGED)
    free = np.flatnonzero(run.choices > 1).tolist() or [0]
    mutation = options.mutation if run.has_valid_plan else 1.0
    for child in children:
        if dice.random() >= mutation:
            continue
        if genome.mutate:
            genome.mutate(child, dice)
        else:
            gene = dice.choice(free)
            child[gene] = dice.randrange(int(run.choices[gene]))
    return np.array(children, np.int64)
