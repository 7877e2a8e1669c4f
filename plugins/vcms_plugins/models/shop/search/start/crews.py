"""Gives each head the home in which it finds most work."""

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.data import Data
from vcms_plugins.numerics.kernels.bundle import Floats, Ints

_MOST_PARTIES = 50
"""A worker with more heads than this is seated in so many parties, and not head by head."""
_NO_HOURS = 1e-30
_PASSES = 3
"""After the first pass, each party chooses again with all others seated."""


def _parties(heads: int) -> list[int]:
    count = min(heads, _MOST_PARTIES)
    return [(heads + turn) // count for turn in range(count)]


def seat_crews(data: Data, grouping: Ints, need: Floats, today: Ints) -> None:
    """Fills in the workers' rows of a grouping. `need` holds the hours by member, period and cell.

    Those with fewest skills choose first. A head leaves today's cell only for more work than the change costs.
    """
    members, network = data.members, data.network
    is_skilled = np.ones(len(network.skill_worker), dtype=np.bool_)
    is_skilled[network.trainable] = False
    workers = members.grouped[members.grouped_machines :].tolist()
    skills = {worker: network.skill_machine[is_skilled & (network.skill_worker == worker)] for worker in workers}
    workers.sort(key=lambda worker: len(skills[worker]))
    parties = [(worker, heads) for worker in workers for heads in _parties(int(members.units[0, worker]))]
    open_hours, hours, loan_cost, change_cost = need.copy(), members.hours, network.loan_cost, members.change_cost
    grouping[workers] = 0
    seats: dict[int, tuple[int, Floats]] = {}
    for _ in range(_PASSES):
        for party, (worker, heads) in enumerate(parties):
            machines = skills[worker]
            if party in seats:
                cell, taken = seats[party]
                grouping[worker, cell] -= heads
                open_hours[machines, :, cell] += taken
            found = open_hours[machines].sum(axis=0)
            worked = np.minimum(found, heads * hours[:, worker, None])
            gain = worked.sum(axis=0) * loan_cost + heads * change_cost * (today[worker] > grouping[worker])
            cell = int(np.lexsort((found.sum(axis=0), gain))[-1])
            taken = open_hours[machines, :, cell] * (worked[:, cell] / np.maximum(found[:, cell], _NO_HOURS))
            grouping[worker, cell] += heads
            open_hours[machines, :, cell] -= taken
            seats[party] = cell, taken
