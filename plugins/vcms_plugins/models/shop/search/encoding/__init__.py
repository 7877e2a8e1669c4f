"""Turns the problem into the arrays of `bookkeeping.data`."""

from functools import cached_property

from vcms_plugins.models.shop.problem import ShopProblem
from vcms_plugins.models.shop.search.bookkeeping.data import Data, Delays
from vcms_plugins.models.shop.search.encoding.additions import encode_additions
from vcms_plugins.models.shop.search.encoding.affinity import find_affinity
from vcms_plugins.models.shop.search.encoding.delays import encode_delays
from vcms_plugins.models.shop.search.encoding.index import Index
from vcms_plugins.models.shop.search.encoding.members import encode_members
from vcms_plugins.models.shop.search.encoding.network import encode_network
from vcms_plugins.models.shop.search.encoding.products import encode_products


class Encoding(Index):
    """The encoding is the problem's arrays, with the name behind each index."""

    def __init__(self, problem: ShopProblem) -> None:
        super().__init__(problem)
        members = encode_members(self)
        products = encode_products(self, members)
        self.data = Data(
            periods=len(self.periods),
            members=members,
            network=encode_network(self, members, products),
            products=products,
            added=encode_additions(self, members, products),
            affinity=find_affinity(self, products),
        )

    @cached_property
    def delays(self) -> Delays:
        """Only a run that asks for the lead time needs these arrays."""
        return encode_delays(self, self.data)
