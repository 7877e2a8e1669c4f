"""Suggests a short name for each cell: after what it makes, or else after its characteristic machines."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from itertools import dropwhile, takewhile

from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop

_ENOUGH_ALONE = 0.6
"""One kind of part names a cell if it has this share of the cell's work."""
_ENOUGH_FOR_TWO = 0.5
"""Two kinds name a cell if together they have this share."""
_LEAST_FOR_SECOND = 0.15
_COMMONPLACE = 0.9
"""A word that describes this share of all parts tells no cell from another."""
_MOST_WORDS = 3
_LONGEST = 28
"""A name of two halves loses the second if it would have more letters than this."""
_WORD = re.compile(r"[^\W\d_]{3,}(-[^\W\d_]+)?")
_TWO_LETTERS = re.compile(r"[^\W\d_]{2}")
Amounts = dict[str, float]


class Suggestions:
    """The names that a plan's cells would get. They follow from the work in all periods."""

    def __init__(self, shop: Shop, plan: Plan) -> None:
        self._shop = shop
        self._part_hours: dict[str, Amounts] = defaultdict(lambda: defaultdict(float))
        self._machine_hours: dict[str, Amounts] = defaultdict(lambda: defaultdict(float))
        self._shop_hours: Amounts = defaultdict(float)
        self._units: dict[str, Amounts] = defaultdict(lambda: defaultdict(float))
        steps = {(step.part, step.route, step.machine): step for step in shop.routings}
        is_timed = any(step.time or step.setup for step in shop.routings)
        for row in plan.work:
            step = steps.get((row.part, row.route, row.machine))
            if step and row.cell is not None:
                hours = (step.setup or 0) + row.quantity * (step.time or 0) if is_timed else 1
                if hours > 0:
                    self._part_hours[row.cell][row.part] += hours
                    self._machine_hours[row.cell][row.machine] += hours
                    self._shop_hours[row.machine] += hours
        for member in plan.cells:
            if member.kind == "machine" and member.count > 0:
                self._units[member.cell][member.name] += member.count
        described = {part: _kinds_in(shop.part(part).description or part) for part in shop.part_names}
        families: dict[str, list[str]] = {part: [] for part in shop.part_names}
        for step in shop.routings:
            if step.family and step.family not in families[step.part]:
                families[step.part].append(step.family)
        self._kinds_of_parts = (_without_commonplaces(described), _without_commonplaces(families))

    def after_parts(self, cell: str) -> str:
        """Gives such as "Shaft" or "Spur gear + Hub", or nothing if no kinds of part make up most of its work."""
        names = (_main_kinds(self._part_hours[cell], kinds) for kinds in self._kinds_of_parts)
        return next((name for name in names if name), "")

    def machines(self, cell: str) -> list[str]:
        """Gives the cell's machines. Those come first that do much of its work, and little of theirs elsewhere."""
        hours, units = self._machine_hours[cell], self._units[cell]

        def rank(machine: str) -> tuple[float, float, str]:
            own = hours.get(machine, 0.0)
            return -own * own / (self._shop_hours[machine] or 1), -units[machine], machine

        return sorted(units, key=rank)

    def after_machines(self, cell: str) -> str:
        """Gives such as "Gear hobber + Broach"."""
        labels = (self._shop.machine(machine).description or machine for machine in self.machines(cell))
        return _joined(list(dict.fromkeys(labels))[:2])


def is_telling(name: str) -> bool:
    """Tells whether a name says more than a number does, which "M1 + M7" does not."""
    return bool(_TWO_LETTERS.search(name))


def _kinds_in(description: str) -> list[str]:
    """Gives the first run of words and then each of them, the last first: "spur gear", "gear" and "spur"."""
    tokens = re.findall(r"[\w-]+|[,;(]", description.lower())
    from_first_word = dropwhile(lambda token: not _WORD.fullmatch(token), tokens)
    words = list(takewhile(_WORD.fullmatch, from_first_word))[:_MOST_WORDS]
    kinds = [" ".join(words), *reversed(words)] if words else []
    return list(dict.fromkeys(kind.capitalize() for kind in kinds))


def _without_commonplaces(kinds: Mapping[str, list[str]]) -> dict[str, list[str]]:
    parts = Counter(kind for own in kinds.values() for kind in own)
    return {part: [kind for kind in own if parts[kind] < _COMMONPLACE * len(kinds)] for part, own in kinds.items()}


def _main_kinds(hours: Amounts, kinds: Mapping[str, list[str]]) -> str:
    total = sum(hours.values())
    first, first_hours = _largest_kind(hours, hours, kinds)
    if not first or first_hours >= _ENOUGH_ALONE * total:
        return first
    second, second_hours = _largest_kind((part for part in hours if first not in kinds[part]), hours, kinds)
    chosen = {first: first_hours}
    if second_hours >= _LEAST_FOR_SECOND * total:
        chosen[second] = second_hours
    return _joined(list(chosen)) if sum(chosen.values()) >= _ENOUGH_FOR_TWO * total else ""


def _largest_kind(parts: Iterable[str], hours: Amounts, kinds: Mapping[str, list[str]]) -> tuple[str, float]:
    """Of kinds with equal hours, it gives the one that its parts list first."""
    by_kind: Amounts = defaultdict(float)
    for part in sorted(parts):
        for kind in kinds[part]:
            by_kind[kind] += hours[part]
    return max(by_kind.items(), key=lambda pair: pair[1], default=("", 0.0))


def _joined(halves: list[str]) -> str:
    whole = " + ".join(halves)
    if len(whole) <= _LONGEST:
        return whole
    if len(halves[0]) <= _LONGEST:
        return halves[0]
    whole_words = re.sub(r"\W+\w*$", "", halves[0][: _LONGEST + 1])
    return (whole_words or halves[0])[:_LONGEST]
