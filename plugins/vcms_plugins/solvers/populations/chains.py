"""`search` for a model that offers only a genome: annealing on many chains at once, one gene at a time."""

import numpy as np

from vcms_api import Job
from vcms_plugins.numerics.heuristics.judging import Figures, Flags
from vcms_plugins.solvers.populations.run import Run, running

_CHAINS = 32
"""So many chains are rated in one call of the decoder, which spreads the cost of that call."""
_FIRST_SWEEPS, _MOST_SWEEPS = 5, 2000
"""The first cycle and the longest take so many steps for each gene."""
_FIRST_TEMPERATURE, _LAST_TEMPERATURE = 0.5, 0.002
"""These are shares of a usual rise, so that they fit any goal."""
_CHANGES = (1.0, 0.4, 0.15)
"""These are the chances of a first, a second and a third changed gene in one step."""
_ADAPTING = 0.02
"""Each step has this weight in the running mean of the rises."""


def anneal_chains(job: Job, *, stop_when_settled: bool) -> None:
    """Anneals in ever longer cycles, until the job stops or, if so asked, more time has stopped paying."""
    with running(job, settles=stop_when_settled) as run:
        genes = run.first_genes(_CHAINS)
        ranks = run.ranks(genes)
        sweeps = _FIRST_SWEEPS
        usual_rise = np.zeros(3)
        while run.record.genes is not None and not run.is_over():
            genes[0], ranks[0] = run.record.genes, run.record.rank
            temperatures = np.geomspace(_FIRST_TEMPERATURE, _LAST_TEMPERATURE, sweeps * len(run.choices))
            for temperature, _ in zip(temperatures, run.generations(), strict=False):
                trials = genes.copy()
                for share in _CHANGES:
                    rows = np.flatnonzero(run.dice.random(_CHAINS) < share)
                    changed = run.dice.integers(len(run.choices), size=len(rows))
                    trials[rows, changed] = run.dice.integers(run.choices[changed])
                new_ranks = run.ranks(trials)
                rises = new_ranks - ranks
                mean_rise = np.maximum(rises, 0).sum(axis=0) / np.maximum(1, (rises > 0).sum(axis=0))
                usual_rise += _ADAPTING * (mean_rise - usual_rise)
                taken = _accepted(run, rises, temperature * usual_rise)
                genes[taken], ranks[taken] = trials[taken], new_ranks[taken]
            sweeps = min(_MOST_SWEEPS, 2 * sweeps)


def _accepted(run: Run, rises: Figures, temperatures: Figures) -> Flags:
    """Tells which chains take their step. The first figure of the rank that changes decides."""
    deciding = (rises != 0).argmax(axis=1)
    return np.asarray(
        rises[np.arange(len(rises)), deciding] <= temperatures[deciding] * run.dice.exponential(size=len(rises))
    )
