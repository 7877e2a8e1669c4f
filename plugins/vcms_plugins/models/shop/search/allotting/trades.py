"""Sorts machines and people into trades, which is all that the linear programs know of skills."""

from typing import NamedTuple

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY, Data
from vcms_plugins.numerics.kernels.bundle import Floats, Ints


class Trades(NamedTuple):
    """A trade holds machines and the workers who are skilled on any of them, and no skill links two trades.

    Its heads in one cell are a *crew*. A program takes each of them to run all its machines, so it may count too few
    loans. If loans cost nothing, there are no trades.
    """

    number: int
    of_member: Ints
    """This is NOBODY for those outside the cells, and for those whom no skill links."""
    labour: Floats
    """These are each machine's hours of labour for one of its own."""


def find_trades(data: Data) -> Trades:
    """Follows the skills that need no training."""
    members, network, products = data.members, data.network, data.products
    count = len(members.first_slot) - 1
    is_link = np.isin(network.skill_machine, members.grouped) & np.isin(network.skill_worker, members.grouped)
    is_link &= network.loan_cost > 0
    is_link[network.trainable] = False
    ends = np.stack([network.skill_machine[is_link], network.skill_worker[is_link]])
    labels = np.arange(count)
    while np.any(labels[ends[0]] != labels[ends[1]]):
        np.minimum.at(labels, ends.ravel(), np.tile(labels[ends].min(axis=0), 2))
    of_member = np.full(count, NOBODY)
    names, of_member[ends.ravel()] = np.unique(labels[ends.ravel()], return_inverse=True)
    machine = members.member_of[products.slot]
    labour, hours = (np.bincount(machine, time, count) for time in (products.labour_time, products.time))
    return Trades(len(names), of_member, np.divide(labour, hours, out=np.ones(count), where=hours > 0))
