"""The best front over all of a solver's restarts."""

import moocore
import numpy as np

from vcms_plugins.numerics.heuristics.judging import Figures, Genes
from vcms_plugins.solvers.populations.run import Run

_THINNING = 4
"""Each round drops one in so many of the surplus rows, since their neighbours' distances change as they go."""


def efficient(losses: Figures, breaches: Figures, most: int) -> Genes:
    """Gives at most `most` rows that no other beats, among those that break the rules least.

    The most crowded make way first.
    """
    rows = np.flatnonzero(breaches == breaches.min())
    has_several_objectives = losses.shape[1] > 1
    kept = moocore.is_nondominated(losses[rows]) if has_several_objectives else [losses[rows].argmin()]
    rows = rows[kept]
    while len(rows) > most:
        most_crowded_first = np.argsort(_crowding_distances(losses[rows]), kind="stable")
        dropped = 1 + (len(rows) - most) // _THINNING
        rows = np.delete(rows, most_crowded_first[:dropped])
    return rows


def _crowding_distances(losses: Figures) -> Figures:
    """Gives the crowding distance of each row. That of the best in each objective is infinite."""
    room = np.zeros(len(losses))
    for values in losses.T:
        order = np.argsort(values, kind="stable")
        ordered = np.r_[-np.inf, values[order], values.max()]
        room[order] += (ordered[2:] - ordered[:-2]) / (np.ptp(values) or 1)
    return room


class Front:
    """A front keeps at most `most` valid plans that no other beats, as genes."""

    def __init__(self, run: Run, most: int) -> None:
        self._run, self._most = run, most
        self._genes = np.zeros((0, len(run.choices)), np.int64)
        self._losses = np.zeros((0, len(run.job.objectives)))

    def rate(self, keys: Figures) -> tuple[Figures, Figures]:
        """Gives the losses of each row of keys and its breach of the rules, and takes the best into the front."""
        genes = self._run.genes_of(keys)
        figures = self._run.rate(genes)
        losses = self._run.judge.losses(figures)
        is_valid = figures[:, -1] == 0
        if is_valid.any():
            genes = np.vstack([self._genes, genes[is_valid]])
            known = np.vstack([self._losses, losses[is_valid]])
            kept = efficient(known, np.zeros(len(known)), self._most)
            self._genes = genes[kept]
            self._losses = known[kept]
            self._run.reports_to_come = len(kept)
        return losses, figures[:, -1]

    def report(self) -> None:
        """Reports each plan of the front to the job."""
        for genes in self._genes:
            self._run.job.report(self._run.genome.to_plan(genes))
