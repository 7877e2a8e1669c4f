"""`search` for a model that offers only a genome: annealing on many chains at once, one gene at a time."""

import numpy as np

from vcms_api import Job
from vcms_plugins.numerics.heuristics.judging import Figures, Flags
from vcms_plugins.solvers.populations.run import Run, running

_CHAINS = 32
_SWEEPS = (5, 2000)
"""Steps for each gene, in the first cycle and in the longest."""


def anneal_chains(job: Job, *, stop_when_settled: bool) -> None:
    with running(job, settles=stop_when_settled) as run:
        ranks, sweeps = run.ranks(genes := run.first_genes(_CHAINS)), _SWEEPS[0]
        usual_rise = np.zeros(3)
        while run.record.genes is not None and not run.is_over():
            genes[0], ranks[0] = run.record.genes, run.record.rank
            for heat, _ in zip(np.geomspace(0.5, 0.002, sweeps * len(run.choices)), run.generations(), strict=False):
                trials = genes.copy()
                for share in (1.0, 0.4, 0.15):
                    rows = np.flatnonzero(run.dice.random(_CHAINS) < share)
                    changed = run.dice.integers(len(run.choices), size=len(rows))
                    trials[rows, changed] = run.dice.integers(run.choices[changed])
                rises = (new_ranks := run.ranks(trials)) - ranks
                usual_rise += 0.02 * (
                    np.maximum(rises, 0).sum(axis=0) / np.maximum(1, (rises > 0).sum(axis=0)) - usual_rise
                )
                taken = _accepted(run, rises, heat * usual_rise)
                genes[taken], ranks[taken] = trials[taken], new_ranks[taken]
            sweeps = min(_SWEEPS[1], 2 * sweeps)


def _accepted(run: Run, rises: Figures, heats: Figures) -> Flags:
    """The first figure of the rank that changes decides."""
    deciding = (rises != 0).argmax(axis=1)
    return np.asarray(rises[np.arange(len(rises)), deciding] <= heats[deciding] * run.dice.exponential(size=len(rises)))
