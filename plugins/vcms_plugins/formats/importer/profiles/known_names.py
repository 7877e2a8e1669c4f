"""The names that the other sheets of an import, and the shop that it is added to, have for things."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Literal

from vcms_api import Shop, folded

NameKind = Literal["part", "machine", "job", "step", "any"]
"""The kind "any" stands for all names in the other sheets, whatever their role."""


class KnownNames:
    """Folded names by their kind, each with the sheets that have it."""

    def __init__(self, shop: Shop | None = None) -> None:
        self._by_source: dict[NameKind, dict[str, frozenset[str]]] = defaultdict(dict)
        if shop:
            self.add("", {"part": map(folded, shop.part_names), "machine": map(folded, shop.machine_names)})

    def add(self, source: str, names: Mapping[NameKind, Iterable[str]]) -> None:
        """Notes the names of one sheet."""
        for kind, own in names.items():
            self._by_source[kind][source] = frozenset(own)

    def seen_from(self, source: str) -> dict[NameKind, frozenset[str]]:
        """Gives the names of all but one sheet, so that no sheet is evidence for itself."""
        found: dict[NameKind, frozenset[str]] = defaultdict(frozenset)
        for kind, by_source in self._by_source.items():
            found[kind] = frozenset().union(*(own for other, own in by_source.items() if other != source))
        return found
