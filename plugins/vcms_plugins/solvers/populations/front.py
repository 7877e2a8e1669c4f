"""The best front over all of a solver's restarts."""

import moocore
import numpy as np

from vcms_plugins.numerics.heuristics.judging import Figures, Genes
from vcms_plugins.solvers.populations.run import Run


def efficient(losses: Figures, breaches: Figures, most: int) -> Genes:
    """The rows that no other beats, among those that break the rules least. The most crowded make way first."""
    rows = np.flatnonzero(breaches == breaches.min())
    rows = rows[moocore.is_nondominated(losses[rows])] if losses.shape[1] > 1 else rows[[losses[rows].argmin()]]
    while len(rows) > most:
        rows = np.delete(rows, np.argsort(_room(losses[rows]), kind="stable")[: 1 + (len(rows) - most) // 4])
    return rows


def _room(losses: Figures) -> Figures:
    """The crowding distance. The best in each objective has room without end."""
    room = np.zeros(len(losses))
    for values in losses.T:
        order = np.argsort(values, kind="stable")
        ordered = np.r_[-np.inf, values[order], values.max()]
        room[order] += (ordered[2:] - ordered[:-2]) / (np.ptp(values) or 1)
    return room


class Front:
    def __init__(self, run: Run, most: int) -> None:
        self._run, self._most = run, most
        self._genes = np.zeros((0, len(run.choices)), np.int64)
        self._losses = np.zeros((0, len(run.job.objectives)))

    def rate(self, keys: Figures) -> tuple[Figures, Figures]:
        """The losses of each row of keys, and its breach of the rules."""
        figures = self._run.rate(genes := self._run.genes_of(keys))
        losses, is_valid = self._run.judge.losses(figures), figures[:, -1] == 0
        if is_valid.any():
            genes, known = np.vstack([self._genes, genes[is_valid]]), np.vstack([self._losses, losses[is_valid]])
            kept = efficient(known, np.zeros(len(known)), self._most)
            self._genes, self._losses, self._run.reports_to_come = genes[kept], known[kept], len(kept)
        return losses, figures[:, -1]

    def report(self) -> None:
        for genes in self._genes:
            self._run.job.report(self._run.genome.to_plan(genes))
