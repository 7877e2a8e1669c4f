"""Finds a few limits that cannot hold together."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from vcms_api import Job
from vcms_plugins.numerics.linear.highs import run_highs
from vcms_plugins.numerics.linear.program import LinearProgram

NO_LIMIT_TO_BLAME = "The model's own rules cannot be kept in this shop."
_MOST_SECONDS = 15.0
"""The user waits no longer than this for a shorter list of limits."""
_MOST_NAMED = 12
"""A message names so many limits, and counts the rest."""


def name_conflict(job: Job, rules: LinearProgram, limits: Mapping[str, Sequence[int]]) -> str:
    """Gives a sentence that names limits which cannot hold together. `limits` has the rows of each.

    It drops limits, many at a time and then fewer, for good if the rest still have no plan. What is left is always a
    true conflict. If every trial ends in time, no limit in it is superfluous.
    """
    end = max(0.0, job.seconds_left() - _MOST_SECONDS)

    def conflict(kept: Sequence[str]) -> bool:
        dropped = np.zeros(len(rules.row_low), bool)
        dropped[[at for name in limits.keys() - kept for at in limits[name]]] = True
        low = np.where(dropped, -np.inf, rules.row_low)
        high = np.where(dropped, np.inf, rules.row_high)
        seconds = (job.seconds_left() - end) / 4
        return run_highs(replace(rules, row_low=low, row_high=high), seconds, job.should_stop).infeasible

    names = [name for name, rows in limits.items() if rows]
    size = len(names)
    while size:
        for group in [names[at : at + size] for at in range(0, len(names), size)][::-1]:
            rest = [name for name in names if name not in group]
            if job.seconds_left() > end and not job.should_stop() and conflict(rest):
                names = rest
        size = (size + 1) // 2 if size > 1 else 0
    if not names:
        return NO_LIMIT_TO_BLAME
    if len(names) == 1:
        return f"This cannot be met: {names[0]}. Change it."
    more = f"; and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    return f"These cannot all hold: {'; '.join(names[:_MOST_NAMED])}{more}. Change one of them."
