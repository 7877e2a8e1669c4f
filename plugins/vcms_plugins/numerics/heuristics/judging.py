"""A goal, as arrays over the figures that a decoder gives: the model's objectives, then the breach of its rules."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from vcms_api import Job, Linear

Figures = NDArray[np.float64]
Genes = NDArray[np.int64]
Flags = NDArray[np.bool_]


class Judge:
    """A judge ranks plans by a job's goal, from the figures that a decoder gives."""

    def __init__(self, job: Job) -> None:
        self.names = [objective.name for objective in job.model.objectives]
        self.terms, self.limits = self._rows(job.goal.terms), self._rows(job.goal.limits)
        self.limits[:, -1] -= 5e-10 * np.maximum(1, abs(self.limits[:, -1]))  # half of what a job forgives
        self._losses = self._rows([objective.loss for objective in job.objectives])

    def _rows(self, linears: Sequence[Linear]) -> Figures:
        """Writes each linear function as a row: the weight of each objective, and then the constant."""
        rows = [[*(linear.weights.get(name, 0.0) for name in self.names), linear.constant] for linear in linears]
        return np.array(rows, float).reshape(len(rows), len(self.names) + 1)

    def ranks(self, figures: Figures) -> Figures:
        """Gives each plan's rank: its breach of the rules, that of the limits, and the goal's value, in that order."""
        excess = np.maximum(0, _values(self.limits, figures)).sum(axis=1)
        return np.column_stack([figures[:, -1], excess, _values(self.terms, figures).max(axis=1)])

    def losses(self, figures: Figures) -> Figures:
        """Gives each plan's values in the run's objectives, each as something to minimise."""
        return _values(self._losses, figures)


def _values(rows: Figures, figures: Figures) -> Figures:
    return np.asarray(figures[:, :-1] @ rows[:, :-1].T + rows[:, -1])


def best_first(ranks: Figures) -> Genes:
    """Gives the order of the rows, from the best rank to the worst."""
    return np.lexsort(ranks.T[::-1])


def are_better(ranks: Figures, others: Figures) -> Flags:
    """Tells, row by row, whether a rank is better than the other by more than rounding."""
    margin = 1e-11 * np.minimum(abs(ranks), abs(others))
    signs = (ranks < others - margin).astype(int) - (ranks > others + margin)
    return np.asarray(signs @ [4, 2, 1] > 0)  # each weight outweighs all later ones, so the first difference decides
