"""Gives each head the home in which it finds most work."""

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.data import Data
from vcms_plugins.numerics.kernels.bundle import Floats, Ints

_MOST_PARTIES = 50
"""A worker with more heads than this is seated in so many parties, and not head by head."""


def seat_crews(data: Data, grouping: Ints, need: Floats, today: Ints) -> None:
    """Fills in the workers' rows of a grouping. `need` holds the hours of all periods, by member and cell.

    Those with fewest skills choose first. A head leaves today's cell only for more work than the change costs.
    """
    members, network = data.members, data.network
    is_skilled = np.ones(len(network.skill_worker), dtype=np.bool_)
    is_skilled[network.trainable] = False
    workers = members.grouped[members.grouped_machines :].tolist()
    skills = {worker: network.skill_machine[is_skilled & (network.skill_worker == worker)] for worker in workers}
    open_hours = need.copy()
    for worker in sorted(workers, key=lambda worker: len(skills[worker])):
        heads, hours = int(members.units[0, worker]), float(members.hours[:, worker].sum())
        grouping[worker] = 0
        parties = min(heads, _MOST_PARTIES)
        for turn in range(parties):
            party = (heads + turn) // parties
            found = open_hours[skills[worker]].sum(axis=0)
            worked = np.minimum(found, party * hours)
            stays = today[worker] > grouping[worker]
            gain = worked * network.loan_cost + party * members.change_cost * stays
            cell = int(np.lexsort((found, gain))[-1])
            grouping[worker, cell] += party
            if found[cell] > 0:
                open_hours[skills[worker], cell] *= 1 - worked[cell] / found[cell]
