"""Where two plans differ: who is in another cell, and what was priced otherwise."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from vcms_api.data.grid import Value
from vcms_api.data.plan import Plan
from vcms_api.data.result import Result

Seats = dict[tuple[str, str, str], Counter[str]]


def differences(plan: Plan, other: Plan) -> Iterator[tuple[Value, ...]]:
    """Period, kind, name, and its cells in each. Cells with the same machines are one, whatever their names."""
    mine, theirs = _seats(plan), _seats(other)
    alias, periods = _matched(mine, theirs), {key[0] for key in mine} & {key[0] for key in theirs}
    kinds = ("machine", "worker", "part")
    for key in sorted(dict.fromkeys([*mine, *theirs]), key=lambda key: kinds.index(key[1])):
        here, there = mine.get(key, Counter()), theirs.get(key, Counter())
        renamed = {alias.get((key[0], cell), f"other {cell}"): count for cell, count in there.items()}
        if key[0] in periods and here != renamed and (key[1] != "part" or (here and there)):
            like = {cell: alias.get((key[0], cell), cell) for cell in there}
            told = {cell + f" (like {like[cell]})" * (like[cell] != cell): count for cell, count in there.items()}
            yield (*key, spelled(here), spelled(told))


def other_prices(result: Result, other: Result) -> str:
    """Assumed prices follow a shop's scale, so two scenarios may not share them."""
    mine, theirs = (dict(re.findall(r"(?m)^(\w+_cost) = (\S+)", "\n".join(own.assumed))) for own in (result, other))
    names = ", ".join(name for name, price in mine.items() if theirs.get(name, price) != price)
    return names and f"The costs rest on different assumed prices: {names}. Fill those in to compare like with like."


def spelled(units: Mapping[str, int]) -> str:
    return ", ".join(name if count == 1 else f"{name} ×{count}" for name, count in units.items())


def _seats(plan: Plan) -> Seats:
    seats: Seats = defaultdict(Counter)
    for row in plan.cells:
        if round(row.count):
            seats[row.period, row.kind, row.name][row.cell] += round(row.count)
    return dict(seats)


def _matched(mine: Seats, theirs: Seats) -> dict[tuple[str, str], str]:
    """By period and the other plan's cell: the cell of this plan that shares the most machines with it."""
    shared: Counter[tuple[str, str, str]] = Counter()
    for key in (key for key in mine if key[1] == "machine" and key in theirs):
        for cell, units in mine[key].items():
            for other, others in theirs[key].items():
                shared[key[0], other, cell] += min(units, others)
    alias: dict[tuple[str, str], str] = {}
    taken = set()
    for period, other, cell in sorted(shared, key=lambda key: (-shared[key], key[1] != key[2])):
        if (period, other) not in alias and (period, cell) not in taken:
            alias[period, other] = cell
            taken.add((period, cell))
    return alias
