"""Where two plans differ: who is in another cell, and what was priced otherwise."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from vcms_api.data.plan import Plan
from vcms_api.data.result import Result

Seats = dict[tuple[str, str, str], Counter[str]]
"""By period, kind and name: the units or heads in each cell."""
_KINDS = ("machine", "worker", "part")


class Difference(NamedTuple):
    """A machine, worker or part with its cells in the first plan and in the second."""

    period: str
    kind: str
    name: str
    first: str
    second: str


def differences(plan: Plan, other: Plan) -> Iterator[Difference]:
    """Gives whoever is in another cell. Cells with the same machines are one, whatever their names."""
    mine, theirs = _seats(plan), _seats(other)
    alias = _matched(mine, theirs)
    shared_periods = {period for period, _, _ in mine} & {period for period, _, _ in theirs}
    for key in sorted(dict.fromkeys([*mine, *theirs]), key=lambda key: _KINDS.index(key[1])):
        period, kind, name = key
        here, there = mine.get(key, Counter()), theirs.get(key, Counter())
        renamed = {alias.get((period, cell), f"other {cell}"): count for cell, count in there.items()}
        is_made_in_one_only = kind == "part" and not (here and there)
        if period in shared_periods and here != renamed and not is_made_in_one_only:
            told = {_with_alias(cell, alias.get((period, cell), cell)): count for cell, count in there.items()}
            yield Difference(period, kind, name, spelled(here), spelled(told))


def _with_alias(cell: str, alias: str) -> str:
    return cell if alias == cell else f"{cell} (like {alias})"


def other_prices(result: Result, other: Result) -> str:
    """Gives a warning if the two results assumed different prices, which follow each shop's scale, or else nothing."""
    mine, theirs = _assumed_prices(result), _assumed_prices(other)
    names = ", ".join(name for name, price in mine.items() if theirs.get(name, price) != price)
    if not names:
        return ""
    return f"The costs rest on different assumed prices: {names}. Fill those in to compare like with like."


def _assumed_prices(result: Result) -> dict[str, str]:
    return dict(re.findall(r"(?m)^(\w+_cost) = (\S+)", "\n".join(result.assumed)))


def spelled(units: Mapping[str, int]) -> str:
    """Lists names with their numbers, such as "Saw, Lathe ×2"."""
    return ", ".join(name if count == 1 else f"{name} ×{count}" for name, count in units.items())


def _seats(plan: Plan) -> Seats:
    seats: Seats = defaultdict(Counter)
    for row in plan.cells:
        if round(row.count):
            seats[row.period, row.kind, row.name][row.cell] += round(row.count)
    return dict(seats)


def _matched(mine: Seats, theirs: Seats) -> dict[tuple[str, str], str]:
    """Gives, by period and the other plan's cell, the cell of this plan that shares the most machines with it."""
    shared: Counter[tuple[str, str, str]] = Counter()
    for (period, kind, name), cells in mine.items():
        if kind == "machine":
            for cell, units in cells.items():
                for other, other_units in theirs.get((period, kind, name), Counter()).items():
                    shared[period, other, cell] += min(units, other_units)
    alias: dict[tuple[str, str], str] = {}
    taken = set()
    for period, other, cell in sorted(shared, key=lambda key: (-shared[key], key[1] != key[2])):
        if (period, other) not in alias and (period, cell) not in taken:
            alias[period, other] = cell
            taken.add((period, cell))
    return alias
