"""Finds the machines that belong in no cell. The `shop` model advises on them, and a log's import acts."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from statistics import fmean, median

_FEWEST_LEFT = 4
"""With fewer machines than this left to group, setting others aside helps nobody."""
_TIMES_FEWER_VISITS = 4
_TIMES_FEWER_HOURS = 3
"""A machine is nearly idle if it falls this far below the mean in both, since a few long jobs still make it matter."""


def find_misfits(jobs: Sequence[Collection[str]], hours: Mapping[str, float]) -> tuple[list[str], list[str]]:
    """Gives the machines that more than half of the jobs visit, at twice the usual rate, and the nearly idle ones.

    A job is the machines of one part or order. `hours` has the load of every machine to be judged.
    """
    visits = Counter(machine for job in jobs for machine in set(job) if machine in hours)
    if not visits:
        return [], []
    few_visits = visits.total() / len(hours) / _TIMES_FEWER_VISITS
    few_hours = fmean(hours.values()) / _TIMES_FEWER_HOURS
    idle = [name for name in hours if visits[name] < few_visits and hours[name] <= few_hours]
    usual = median(visits[name] for name in hours if name not in idle)
    busy = [name for name in hours if visits[name] > max(len(jobs) / 2, 2 * usual)]
    if len(hours) - len(busy) - len(idle) < _FEWEST_LEFT:
        return [], []
    return busy, idle
