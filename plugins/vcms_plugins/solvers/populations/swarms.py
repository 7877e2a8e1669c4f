"""Particle swarms on keys: for one goal, and for a front as in the `reliability` paper."""

import numpy as np

from vcms_api import Job
from vcms_plugins.numerics.heuristics.judging import Figures, Flags, are_better, best_first
from vcms_plugins.solvers.populations.front import Front, efficient
from vcms_plugins.solvers.populations.run import Run, running
from vcms_plugins.solvers.populations.swapping import swap_slices

_REDRAWN = 0.05
"""This share of the particles gets a new leader at each step. If all did, they would only hover between them."""
_FASTEST, _SLOWING = 0.5, 0.05
"""The limit on a velocity, and the share of it that is left after a run. The paper's pulls never settle."""
_FRESH = 2
"""Only one swarm in so many follows the leaders of the earlier ones, which would draw all into the same valley."""
_SCOUTS, _SCOUTED_KEYS = 0.5, 2.5
"""At each step, this share of the specialists tries its leader with about so many keys drawn anew."""
_FINITE = 1e100
"""Without that limit, an inertia above 1 would make velocities overflow."""


class _Swarm:
    def __init__(self, run: Run) -> None:
        self._run = run
        self.keys = run.first_keys(run.job.options.particles)
        self.own_best = self.keys.copy()
        self._velocity = np.zeros_like(self.keys)

    def _pulled(self, leaders: Figures) -> Figures:
        """Gives each particle's velocity after the pulls of its own best and its leader."""
        options = self._run.job.options
        own, social = self._run.dice.random((2, *self.keys.shape))
        pull = options.c1 * own * (self.own_best - self.keys) + options.c2 * social * (leaders - self.keys)
        return np.asarray(options.inertia * self._velocity + pull)

    def fly_freely(self, leaders: Figures) -> None:
        """Moves each particle by the paper's equations alone. It stops at the ends of the range."""
        self._velocity = np.clip(self._pulled(leaders), -_FINITE, _FINITE)
        self.keys = np.clip(self.keys + self._velocity, 0, 1)

    def fly(self, leaders: Figures, generation: int) -> None:
        """Moves each particle one step towards its own best and its leader.

        A particle bounces off the ends of the range. If it stuck to them, it would try little but extremes.
        """
        options = self._run.job.options
        fastest = _FASTEST * _SLOWING ** (generation % options.generations / options.generations)
        self._velocity = np.clip(self._pulled(leaders), -fastest, fastest)
        moved = self.keys + self._velocity
        self.keys = 1 - abs(1 - abs(moved))
        self._velocity[(moved < 0) | (moved > 1)] *= -1

    def scout(self, scouts: Flags, leaders: Figures) -> None:
        """Puts these particles on their leaders, but for a few keys that are drawn anew.

        Neighbouring keys stand for unrelated cells and machines, so a short flight does not reach the similar plans.
        """
        dice = self._run.dice
        shape = (np.count_nonzero(scouts), self.keys.shape[1])
        is_redrawn = dice.random(shape) * shape[1] < _SCOUTED_KEYS
        self.keys[scouts] = np.where(is_redrawn, dice.random(shape), leaders[scouts])


def fly_to_goal(job: Job) -> None:
    """Flies one swarm after the other towards the job's goal, until the job stops."""
    with running(job) as run:
        while not run.is_over():
            swarm = _Swarm(run)
            best_ranks = run.ranks(run.genes_of(swarm.keys))
            for generation in run.generations(job.options.generations):
                swarm.fly(swarm.own_best[best_first(best_ranks)[0]], generation)
                mutants = np.flatnonzero(run.dice.random(len(swarm.keys)) < job.options.mutation)
                redrawn = run.dice.random(len(mutants))
                swarm.keys[mutants, run.dice.integers(len(run.choices), size=len(mutants))] = redrawn
                ranks = run.ranks(run.genes_of(swarm.keys))
                no_worse = ~are_better(best_ranks, ranks)
                swarm.own_best[no_worse], best_ranks[no_worse] = swarm.keys[no_worse], ranks[no_worse]


class _Leaders:
    """The leaders are an archive of keys that no others beat."""

    def __init__(self, run: Run, *, has_specialists: bool = True) -> None:
        self._run = run
        self._objectives = len(run.job.objectives)
        self._keys = np.zeros((0, len(run.choices)))
        self._figures = np.zeros((0, self._objectives + 1))
        self._followed = np.zeros((run.job.options.particles, len(run.choices)))
        self.speciality = np.arange(len(self._followed)) % (2 * self._objectives)
        """The objective whose best leader a particle follows. For half of them it is none, but a larger number."""
        if not has_specialists:
            self.speciality[:] = self._objectives

    def lead(self, keys: Figures, figures: Figures, redrawn: float) -> Figures:
        """Takes these particles into the archive, and gives the keys of each one's leader.

        A share `redrawn` of the particles gets a new leader.
        """
        self._take(keys, figures)
        dice = self._run.dice
        is_new = dice.random(len(self.speciality)) < redrawn
        is_specialist = self.speciality < self._objectives
        self._followed[is_new] = self._keys[dice.integers(len(self._keys), size=is_new.sum())]
        self._followed[is_specialist] = self._keys[self._figures.argmin(axis=0)[self.speciality[is_specialist]]]
        return self._followed

    def absorb(self, other: "_Leaders") -> None:
        """Takes the leaders of another archive into this one."""
        if len(other._keys):
            self._take(other._keys, other._figures)

    def _take(self, keys: Figures, figures: Figures) -> None:
        keys = np.vstack([self._keys, keys])
        figures = np.vstack([self._figures, figures])
        kept = efficient(figures[:, :-1], figures[:, -1], self._run.job.options.archive)
        self._keys, self._figures = keys[kept], figures[kept]


def fly_to_front(job: Job) -> None:
    """Flies one swarm after the other until the job stops, and then reports the best front.

    A row of figures holds the losses, and then the breach of the rules.
    """
    with running(job) as run:
        options = job.options
        front = Front(run, job.options.archive)
        leaders = _Leaders(run)
        swarms = 0
        is_specialist = leaders.speciality < len(job.objectives)
        own = np.arange(len(is_specialist)), np.where(is_specialist, leaders.speciality, 0)
        while not run.is_over():
            swarm = _Swarm(run)
            best = now = np.column_stack(front.rate(swarm.keys))
            followed = _Leaders(run) if swarms % _FRESH else leaders
            swarms += 1
            for generation in run.generations(options.generations):
                ahead = followed.lead(swarm.keys, now, _REDRAWN if generation else 1)
                swarm.fly(ahead, generation)
                swap_slices(run, swarm.keys, options.mutation)
                swarm.scout(is_specialist & (run.dice.random(len(now)) < _SCOUTS), ahead)
                now = np.column_stack(front.rate(swarm.keys))
                prefers = np.where(is_specialist, now[own] <= best[own], run.dice.random(len(now)) < 0.5)
                adopts = _beats(now, best) | (~_beats(best, now) & prefers)
                swarm.own_best[adopts], best[adopts] = swarm.keys[adopts], now[adopts]
            if followed is not leaders:
                leaders.absorb(followed)
        front.report()


def fly_as_published(job: Job) -> None:
    """Flies one swarm as the paper does, and reports its front. At each step, each particle draws a leader anew."""
    with running(job) as run:
        front = Front(run, job.options.archive)
        leaders = _Leaders(run, has_specialists=False)
        swarm = _Swarm(run)
        best = now = np.column_stack(front.rate(swarm.keys))
        for _ in run.generations(job.options.generations):
            swarm.fly_freely(leaders.lead(swarm.keys, now, 1))
            swap_slices(run, swarm.keys, job.options.mutation)
            now = np.column_stack(front.rate(swarm.keys))
            adopts = _beats(now, best) | (~_beats(best, now) & (run.dice.random(len(now)) < 0.5))
            swarm.own_best[adopts], best[adopts] = swarm.keys[adopts], now[adopts]
        front.report()


def _beats(one: Figures, other: Figures) -> Flags:
    dominates = (one <= other).all(axis=1) & (one < other).any(axis=1)
    return np.where(one[:, -1] == other[:, -1], dominates, one[:, -1] < other[:, -1])
