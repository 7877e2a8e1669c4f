"""What follows from the load of a pool, which is some units or heads with the work that only they can do."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from vcms_plugins.floor.data import Floor
from vcms_plugins.models.schedule.bounds.chains import Chains
from vcms_plugins.models.schedule.bounds.clocks import Clock, Clocks
from vcms_plugins.models.schedule.bounds.steps import Floats, Ints, Steps

_MOST_CHOICES = 20
"""So many of the commonest choices between machines become pools."""
_MOST_SAMPLED = 2000
"""The commonest choices are looked for among about so many operations."""
_DUE_SHARES = (0.125, 0.25, 0.5, 0.75, 1.0)
"""These shares of a pool's jobs, the first due, are each taken alone, since the others' slack hides their lateness."""
_WEIGHT_QUANTILES = (0.0, 0.33, 0.67, 1.0)


class Pool:
    """A pool works at the rate of its clock at best, as if any operation could be split among its members."""

    def __init__(self, operations: Ints, hours: Floats, clock: Clock, steps: Steps, chains: Chains) -> None:
        self._operations, self._hours, self._clock, self._chains = operations, hours[operations], clock, chains
        self._job = steps.job[operations]
        head, tail = chains.head[operations], chains.tail[operations]
        self.makespan = max(self._of_first(np.argsort(-own), head, tail) for own in (head, tail))

    def _of_first(self, order: Ints, head: Floats, tail: Floats) -> float:
        """Any set of operations needs its earliest head, all its hours and its shortest tail."""
        ends = self._clock.after(np.minimum.accumulate(head[order]), np.cumsum(self._hours[order]))
        return float((ends + np.minimum.accumulate(tail[order])).max())

    def added_lateness(self, due: Floats, weight: Floats, alone: Floats) -> float:
        """Gives the weighted lateness that the pool adds to what its jobs have `alone`.

        Weights are cut into layers. In each layer, all jobs that reach it weigh the same.
        """
        jobs, firsts = np.unique(self._job, return_index=True)
        hours = np.add.reduceat(self._hours, firsts)
        head = np.minimum.reduceat(self._chains.head[self._operations], firsts)
        due_here = due[jobs] - np.minimum.reduceat(self._chains.until_done[self._operations], firsts)
        by_due = np.argsort(due_here)
        by_due = by_due[np.isfinite(due_here[by_due])]
        levels = np.unique(np.quantile(weight[jobs], _WEIGHT_QUANTILES, method="lower"))
        added = 0.0
        for level, layer in zip(levels, np.diff(levels, prepend=0.0), strict=True):
            heavy = by_due[weight[jobs[by_due]] >= level]
            most = 0.0
            for own in (heavy[: round(share * len(heavy))] for share in _DUE_SHARES):
                if len(own):
                    late = self._lateness(float(head[own].min()), hours[own], due_here[own])
                    most = max(most, late - alone[jobs[own]].sum())
            added += layer * most
        return float(added)

    def _lateness(self, start: float, hours: Floats, rising_due: Floats) -> float:
        """No order ends its first jobs sooner than shortest first, nor has a latest job less late than by due date."""
        shortest_first = np.maximum(0.0, self._clock.after(start, np.cumsum(np.sort(hours))) - rising_due).sum()
        return float(max(shortest_first, (self._clock.after(start, np.cumsum(hours)) - rising_due).max()))


def least_lateness(pools: Sequence[Pool], chains: Chains, due: Floats, weight: Floats) -> float:
    """Gives a bound on the weighted hours by which the jobs are done after these moments."""
    alone = np.maximum(0.0, chains.done - due)
    return float(weight @ alone) + max((pool.added_lateness(due, weight, alone) for pool in pools), default=0.0)


def pools_of(floor: Floor, steps: Steps, chains: Chains, clocks: Clocks) -> Iterator[Pool]:
    """Yields a pool for each machine, for the commonest choices of machines, for all machines, and for the people."""
    units = defaultdict(list)
    for unit in floor.units:
        units[unit.name].append(unit)
    hours = steps.least(steps.hours)
    for machines, operations in _machines_with_their_work(steps):
        if len(operations):
            clock = clocks.together(unit for machine in machines for unit in units[steps.machines[machine]])
            yield Pool(operations, hours, clock, steps, chains)
    labour = steps.least(steps.labour)
    if labour.any():
        yield Pool(np.flatnonzero(labour), labour, clocks.together(floor.heads), steps, chains)


def _machines_with_their_work(steps: Steps) -> Iterator[tuple[Sequence[int], Ints]]:
    is_inside = steps.least(~steps.is_outside)
    bound = np.flatnonzero(is_inside & (steps.choices == 1))
    machine_of = steps.machine[steps.first_option[bound]]
    by_machine = np.argsort(machine_of, kind="stable")
    machines, firsts = np.unique(machine_of[by_machine], return_index=True)
    yield from zip(([own] for own in machines.tolist()), np.split(bound[by_machine], firsts[1:]), strict=False)

    flexible = np.flatnonzero(is_inside & (steps.choices > 1))
    if not len(flexible):
        return
    first = steps.first_option
    sampled = flexible[:: 1 + len(flexible) // _MOST_SAMPLED]
    choices = Counter(frozenset(steps.machine[first[at] : first[at + 1]].tolist()) for at in sampled)
    all_inside = np.unique(steps.machine[~steps.is_outside]).tolist()
    for choice in (all_inside, *(list(own) for own, _ in choices.most_common(_MOST_CHOICES))):
        is_member = np.zeros(len(steps.machines), bool)
        is_member[choice] = True
        yield choice, np.flatnonzero(steps.least(is_member[steps.machine]))
