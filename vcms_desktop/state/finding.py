"""Finds a part, an order, a machine or a person by any words of its name or description."""

from collections.abc import Iterator
from typing import NamedTuple

from vcms_desktop.state.names import beside, descriptions, names_of
from vcms_desktop.state.rows import Tables, column_values

KINDS = {"machine": "Machine", "worker": "Person", "part": "Part", "order": "Order"}
"""What each kind is called. Of equally good matches, the rarer kinds come first."""


class Entry(NamedTuple):
    kind: str
    name: str
    about: str = ""
    part: str = ""
    """The part that an order is for."""

    @property
    def text(self) -> str:
        return f"{KINDS[self.kind]}:  {beside(self.name, self.about)}"


class Directory:
    """All that the tables name, whether they are valid or not."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self._entries = [(entry, entry.name.casefold(), entry.text.casefold()) for entry in _entries(tables)]

    def find(self, text: str) -> list[Entry]:
        """Gives what has all these words. The very name comes first, and then the names that begin so."""
        wanted = text.strip().casefold()
        words = wanted.split()
        found = [(entry, name) for entry, name, whole in self._entries if words and all(own in whole for own in words)]
        found.sort(key=lambda pair: (pair[1] != wanted, not pair[1].startswith(wanted)))
        return [entry for entry, _ in found]


def _entries(tables: Tables) -> Iterator[Entry]:
    for kind in ("machine", "worker", "part"):
        described = descriptions(kind, tables)
        yield from (Entry(kind, name, described.get(name, "")) for name in names_of(kind, tables))
    columns = (column_values("orders", column, tables) for column in ("order", "part", "customer"))
    for order, part, customer in zip(*columns, strict=True):
        if order and part:
            yield Entry("order", str(order), f"{part} for {customer}" if customer else str(part), str(part))
