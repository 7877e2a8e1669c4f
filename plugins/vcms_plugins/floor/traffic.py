"""Finds the machines that belong in no cell. The `shop` model advises on them, and a log's import acts."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from statistics import fmean, median

_FEWEST_LEFT = 4
"""With fewer machines than this left to group, setting others aside helps nobody."""


def find_misfits(jobs: Sequence[Collection[str]], hours: Mapping[str, float]) -> tuple[list[str], list[str]]:
    """The machines that most jobs visit, and those that are nearly idle.

    A job is the machines of one part or order. `hours` has the load of every machine to be judged.
    """
    visits = Counter(machine for job in jobs for machine in set(job) if machine in hours)
    if not visits:
        return [], []
    few_visits, few_hours = visits.total() / len(hours) / 4, fmean(hours.values()) / 3
    idle = [name for name in hours if visits[name] < few_visits and hours[name] <= few_hours]
    usual = median(visits[name] for name in hours if name not in idle)
    busy = [name for name in hours if visits[name] > max(len(jobs) / 2, 2 * usual)]
    return (busy, idle) if len(hours) - len(busy) - len(idle) >= _FEWEST_LEFT else ([], [])
