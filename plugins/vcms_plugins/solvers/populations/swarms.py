"""Particle swarms on keys: for one goal, and for a front as in the `reliability` paper."""

import numpy as np

from vcms_api import Job
from vcms_plugins.heuristics.judging import Figures, Flags, are_better, best_first
from vcms_plugins.solvers.populations.front import Front, efficient
from vcms_plugins.solvers.populations.run import Run, running
from vcms_plugins.solvers.populations.swapping import swap_slices


class _Swarm:
    def __init__(self, run: Run) -> None:
        self._run, self.keys = run, run.first_keys(run.job.options.particles)
        self.own_best, self._speed = self.keys.copy(), np.zeros_like(self.keys)

    def fly(self, leaders: Figures) -> None:
        """A particle that leaves the range of the keys stops at its edge, and turns round."""
        options, (own, social) = self._run.job.options, self._run.dice.random((2, *self.keys.shape))
        pull = options.c1 * own * (self.own_best - self.keys) + options.c2 * social * (leaders - self.keys)
        self._speed = np.clip(options.inertia * self._speed + pull, -1, 1)
        moved = self.keys + self._speed
        self.keys = np.clip(moved, 0, 1)
        self._speed[self.keys != moved] *= -0.5


def fly_to_goal(job: Job) -> None:
    with running(job) as run:
        while not run.is_over():
            swarm = _Swarm(run)
            best_ranks = run.ranks(run.genes_of(swarm.keys))
            for _ in run.generations(job.options.generations):
                swarm.fly(swarm.own_best[best_first(best_ranks)[0]])
                mutants = np.flatnonzero(run.dice.random(len(swarm.keys)) < job.options.mutation)
                swarm.keys[mutants, run.dice.integers(len(run.choices), size=len(mutants))] = run.dice.random(
                    len(mutants)
                )
                ranks = run.ranks(run.genes_of(swarm.keys))
                no_worse = ~are_better(best_ranks, ranks)
                swarm.own_best[no_worse], best_ranks[no_worse] = swarm.keys[no_worse], ranks[no_worse]


def fly_to_front(job: Job) -> None:
    with running(job) as run:
        options, front = job.options, Front(run, job.options.archive)

        def rated(keys: Figures) -> Figures:
            """The losses, then the breach."""
            return np.column_stack(front.rate(keys))

        while not run.is_over():
            swarm = _Swarm(run)
            best = rated(swarm.keys)
            archive, archived = swarm.keys, best.copy()
            for _ in run.generations(options.generations):
                kept = efficient(archived[:, :-1], archived[:, -1], options.archive)
                swarm.fly(archive[run.dice.choice(kept, len(swarm.keys))])
                swap_slices(run, swarm.keys, options.mutation)
                now = rated(swarm.keys)
                adopts = _beats(now, best) | (~_beats(best, now) & (run.dice.random(len(now)) < 0.5))
                swarm.own_best[adopts], best[adopts] = swarm.keys[adopts], now[adopts]
                archive, archived = np.vstack([archive[kept], swarm.keys]), np.vstack([archived[kept], now])
        front.report()


def _beats(one: Figures, other: Figures) -> Flags:
    dominates = (one <= other).all(axis=1) & (one < other).any(axis=1)
    return np.where(one[:, -1] == other[:, -1], dominates, one[:, -1] < other[:, -1])
