"""About what it costs to have two members in no common cell."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from vcms_plugins.models.shop.search.bookkeeping.data import NOBODY, Products
from vcms_plugins.models.shop.search.encoding.index import Index
from vcms_plugins.numerics.kernels.bundle import Floats


def find_affinity(index: Index, products: Products) -> Floats:
    """Gives the affinity of each pair. Between machines it is their crossings, spread over the alternatives.
    Between a machine and a worker it is the loans, spread over the skilled."""
    facts = index.facts
    at = {name: index.member_index[kind, name] for kind, name in facts.grouped if kind == "machine"}
    pairs: dict[tuple[int, int], float] = defaultdict(float)
    labour: dict[str, float] = defaultdict(float)
    for stream, (product, tied) in enumerate(zip(products.product_of, products.stream_route, strict=True)):
        routes = range(*products.first_route[product : product + 2]) if tied == NOBODY else [tied]
        pieces = float(products.demand[stream].sum()) / len(routes)
        for route in routes:
            stake = pieces * float(products.crossing_cost[route, 0])
            steps = [step.machines for step in index.routes[route].steps if not at.keys().isdisjoint(step.machines)]
            for step in steps:
                for name, times in step.items():
                    labour[name] += pieces * times.labour_time / len(step)
            for before, after in pairwise(steps):
                for pair in ((at[a], at[b]) for a in before if a in at for b in after if b in at):
                    pairs[pair] += stake / len(before) / len(after)
    crews = defaultdict(list)
    for worker, machine in index.skills:
        if machine in at and facts.skills[worker, machine] == "skilled":
            crews[machine].append(index.member_index["worker", worker])
    for machine, crew in crews.items():
        for member in crew:
            pairs[at[machine], member] = index.prices.loan * labour[machine] / len(crew) ** 2
    affinity = np.zeros((len(index.members), len(index.members)))
    for pair, value in pairs.items():
        affinity[pair] = value if pair[0] != pair[1] else 0.0
    return affinity + affinity.T
