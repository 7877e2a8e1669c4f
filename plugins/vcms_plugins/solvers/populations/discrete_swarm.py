"""The discrete swarm of the `production` paper. Each choice of each gene has a velocity, which becomes its chance."""

from math import prod

import numpy as np

from vcms_api import InputError, Job
from vcms_plugins.numerics.heuristics.judging import Genes, are_better, best_first
from vcms_plugins.solvers.populations.run import Run, running

_MOST_CHOICES = 200_000
"""Each particle keeps a velocity for each choice of each gene. More would take too much memory and time."""
_PUBLISHED_GENOME = "published-genome"
"""A model offers this form if its paper's genes differ from its usual ones."""


def fly_discrete_swarms(job: Job) -> None:
    """Flies one swarm after the other until the job stops. It raises InputError if there are too many choices."""
    is_published = job.options.published and _PUBLISHED_GENOME in job.model.forms
    with running(job, form=_PUBLISHED_GENOME if is_published else "genome") as run:
        if run.choices.sum() > _MOST_CHOICES:
            raise InputError(
                "This shop's genes have too many choices for lpepso, which keeps a velocity for each. Use pso."
            )
        is_alone = False
        while not run.is_over():
            _fly(run, is_alone=is_alone)
            is_alone = not (is_alone or job.options.published)


def _periods(run: Run) -> Genes:
    """Gives the period of each gene, or -1 for one that holds in all."""
    return np.concatenate([
        np.arange(block.shape[0]).repeat(prod(block.shape[1:])) if block.by_period else np.full(prod(block.shape), -1)
        for block in run.genome.blocks
    ])  # fmt: skip


def _fly(run: Run, *, is_alone: bool) -> None:
    """Each step rebuilds one period of a particle: a sample of its genes by chance, the rest from the best so far.

    A swarm that is alone knows only its own best, since that of earlier swarms would draw it to the same plan again.
    """
    options = run.job.options
    dice = run.dice
    periods = _periods(run)
    gene_of = np.arange(len(run.choices)).repeat(run.choices)
    first = np.cumsum(run.choices) - run.choices
    value_of = np.arange(len(gene_of)) - first[gene_of]
    genes = run.first_genes(options.particles)
    ranks = run.ranks(genes)
    own_best = genes.copy()
    best_ranks = ranks.copy()
    velocity = np.zeros((len(genes), len(gene_of)))
    for _ in run.generations(options.generations):
        leader = genes[best_first(ranks)[0]]
        drawn_periods = dice.integers(max(1, periods.max() + 1), size=(len(genes), 1))
        is_rebuilt = (periods == drawn_periods) | (periods < 0)
        here, own, led = ((each[..., gene_of] == value_of).astype(float) for each in (genes, own_best, leader))
        pull = options.c1 * dice.random(velocity.shape) * (own - here)
        pull += options.c2 * dice.random(velocity.shape) * (led - here)
        faster = np.clip(options.inertia * velocity + pull, -options.velocity, options.velocity)
        velocity = np.where(is_rebuilt[:, gene_of], faster, velocity)
        # In a race of waiting times, each choice wins in proportion to its sigmoid.
        waits = dice.exponential(size=velocity.shape) * (1 + np.exp(-velocity))
        is_first = waits == np.minimum.reduceat(waits, first, axis=1)[:, gene_of]
        drawn = np.maximum.reduceat(np.where(is_first, value_of, 0), first, axis=1)
        best = own_best[best_first(best_ranks)[0]] if is_alone else np.asarray(run.record.genes)
        rebuilt = np.where(dice.random(genes.shape) < options.sample, drawn, best)
        genes = np.where(is_rebuilt, rebuilt, genes)
        ranks = run.ranks(genes)
        better = are_better(ranks, best_ranks)
        own_best[better], best_ranks[better] = genes[better], ranks[better]
