"""The network in which labour flows."""

import math
from itertools import pairwise

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY, Members, Network, Products
from vcms_plugins.models.shop.search.encoding.arrays import firsts, ints, over_ranges
from vcms_plugins.models.shop.search.encoding.index import Index

_ROUNDING_HEADROOM = 24
"""The offset lies midway between 16 and 32 times the most hours, so that all sums are rounded to the same step."""


def encode_network(index: Index, members: Members, products: Products) -> Network:
    """Gives the arcs from the root to each slot, and from each pool to the stations that it may run."""
    facts, root = index.facts, len(members.member_of)
    workers = ints(index.member_index["worker", worker] for worker, _ in index.skills)
    machines = ints(index.member_index["machine", machine] for _, machine in index.skills)
    slots = [range(*ends) for ends in pairwise(members.first_slot.tolist())]
    arcs = [(root, slot, NOBODY) for slot in range(root) for _ in range(1 if slot < members.stations else 2)]
    for skill, (worker, machine) in enumerate(zip(workers, machines, strict=True)):
        arcs += [(pool, station, skill) for pool in slots[worker] for station in slots[machine]]
    links: list[list[int]] = [[] for _ in range(root + 1)]
    for arc, (tail, head, _) in enumerate(arcs):
        links[tail].append(arc)
        links[head].append(arc)
    trainable = [skill for skill, pair in enumerate(index.skills) if facts.skills[pair] == "trainable"]
    training = np.full((len(index.periods), len(index.skills)), math.inf)
    for skill in trainable:
        for t, period in enumerate(index.periods):
            if not facts.is_away(index.skills[skill][0], period):
                training[t, skill] = index.prices.training(*index.skills[skill], period)
    routes_end = products.first_step[products.first_route]
    a_piece, a_lot = (
        over_ranges(np.add, over_ranges(np.maximum, hours, products.first_option), routes_end)
        for hours in (products.labour_time, products.labour_setup)
    )
    need = a_piece[products.product_of] @ products.demand.sum(axis=1) + a_lot @ np.diff(products.first_lot)
    most_hours = 2.0 ** math.ceil(math.log2(need + 1))
    return Network(
        root=root,
        loan_cost=index.prices.loan,
        rounding_offset=_ROUNDING_HEADROOM * most_hours,
        most_hours=most_hours,
        tail=ints(arc[0] for arc in arcs),
        head=ints(arc[1] for arc in arcs),
        arc_skill=ints(arc[2] for arc in arcs),
        first_link=firsts(links[:root]),
        link_arc=ints(arc for own in links[:root] for arc in own),
        skill_worker=workers,
        skill_machine=machines,
        trainable=ints(trainable),
        training_cost=training,
    )
