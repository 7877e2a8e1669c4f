"""How many cells there are, what they are called, and how large they may be."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice, pairwise

from vcms_api import InputError, listing, suggest
from vcms_plugins.models.shop.problem.facts import Facts
from vcms_plugins.models.shop.problem.workload import has_many_orders

MOST_CELLS = 1000


@dataclass(frozen=True)
class Cells:
    names: tuple[str, ...]
    min_size: int
    max_size: int
    min_workers: int
    stay_the_same: bool = False
    """Whether nobody may change cell between periods."""


def choose_cells(facts: Facts) -> tuple[Cells, list[str]]:
    """The cells from the settings, with a sentence for each default that was needed."""
    number, smallest, largest = map(facts.shop.setting, ("cells", "min_cell_size", "max_cell_size"))
    units = [facts.units(period, "machine") for period in facts.periods]
    today = facts.todays_sizes
    todays_sizes = list(today.values()) if len(today) > 1 and 2 * sum(today.values()) > max(units) else []
    assumed = []
    if todays_sizes and None in (number, smallest, largest) and _are_departments(facts):
        todays_sizes = []
        fewer = max(min(len(today), round(math.sqrt(max(units)))), len(set(_cells_in_rules(facts))))
        assumed.append("Most moves leave today's cells, so these count as departments, whose sizes need not be kept.")
        if number is None and _sizes_allow(fewer, units, smallest, largest):
            number = fewer
            assumed.append(f"cells = {number}, for {max(units)} machine units in {len(today)} departments.")
    if number is None and todays_sizes and _sizes_allow(len(today), units, smallest, largest):
        number = len(today)
        assumed.append(f"cells = {number}, as today.")
    elif number is None:
        number = _default_number(facts, units, smallest, largest)
        assumed.append(f"cells = {number}, for {max(units)} machine units.")
    if number > MOST_CELLS:
        raise InputError(f"Setting cells: {number} is too many. Use at most {MOST_CELLS}.")
    todays_sizes = todays_sizes if number == len(today) else []
    if smallest is None:
        smallest = min([math.ceil(2 * min(units) / (3 * number)), min(units) // number, *todays_sizes])
        smallest = min(smallest, largest or smallest)
        assumed.append(f"min_cell_size = {smallest} machine units.")
    if largest is None:
        largest = max(4 * max(units) // (3 * number), math.ceil(max(units) / number), smallest, 1, *todays_sizes)
        assumed.append(f"max_cell_size = {largest} machine units.")
    fewest_heads, stay_the_same = facts.shop.setting("min_cell_workers") or 0, facts.shop.setting("same_cells") == "yes"
    cells = Cells(_names(facts, number), smallest, largest, fewest_heads, stay_the_same)
    _rules_name_known_cells(facts, cells)
    return cells, assumed


def todays_cells(facts: Facts, cells: Cells) -> Cells:
    """Today's cells under limits that they meet, with room for the machines that are in none of them."""
    most = max(facts.units(period, "machine") for period in facts.periods)
    unlisted = max(0, most - sum(facts.todays_sizes.values()))
    names = _names(facts, max(len(facts.todays_sizes), len(cells.names) if 2 * unlisted >= most else 0))
    return Cells(names, 0, max(cells.max_size, math.ceil(most / len(names)), *facts.todays_sizes.values()), 0)


def forced_splits(facts: Facts, cells: Cells) -> Iterator[str]:
    """Yields a sentence for each limit on the cells' sizes that keeps a work centre from staying whole."""
    units = {
        name: max(facts.capacity[period, (kind, name)].units for period in facts.periods)
        for kind, name in facts.grouped
        if kind == "machine"
    }
    too_large = [name for name, count in units.items() if count > cells.max_size]
    if too_large:
        yield (
            f"No cell may hold more than {cells.max_size} units, so {listing(too_large)} had to be split, which "
            f"lengthens queues. To let every work centre stay whole, set max_cell_size to {max(units.values())}."
        )
        return
    sizes = [0] * len(cells.names)
    for own in sorted(units.values(), reverse=True):
        sizes[sizes.index(min(sizes))] += own
    if min(sizes) < cells.min_size or max(sizes) > cells.max_size:
        yield (
            f"Cells of {cells.min_size} to {cells.max_size} units may force a work centre to be split, which lengthens "
            f"queues. All can stay whole with min_cell_size = {min(cells.min_size, *sizes)} and "
            f"max_cell_size = {max(cells.max_size, *sizes)}."
        )


def _are_departments(facts: Facts) -> bool:
    """Whether a shop has many orders, and most moves on their first routes have to leave today's cells."""
    if not has_many_orders(facts, len(facts.todays_sizes)):
        return False
    moves = inside = 0
    for stream in (stream for stream, demand in facts.demand.items() if any(demand.values())):
        places = (
            {cell for machine in step.machines for cell in facts.today.get(("machine", machine), ())}
            for step in facts.steps(facts.courses(stream)[0])
        )
        for before, after in pairwise(filter(None, places)):
            moves += 1
            inside += not before.isdisjoint(after)
    return 2 * inside < moves


def _sizes_allow(number: int, units: list[int], smallest: int | None, largest: int | None) -> bool:
    return number * (smallest or 0) <= min(units) and max(units) <= number * (largest or math.inf)


def _default_number(facts: Facts, units: list[int], smallest: int | None, largest: int | None) -> int:
    """About the root of the units, or the nearest number that the other settings and the rules allow."""
    number = max(round(math.sqrt(max(units))), len(facts.todays_sizes))
    further = list(islice(_numbers(facts), max(units)))
    ruled = [further.index(cell) + 1 for cell in _cells_in_rules(facts) if cell in further]
    number = max(number, len(facts.todays_sizes) + max(ruled, default=0))
    fewest_heads = facts.shop.setting("min_cell_workers")
    if fewest_heads and facts.workers:
        number = min(number, min(facts.units(period, "worker") for period in facts.periods) // fewest_heads)
    if smallest:
        number = min(number, min(units) // smallest)
    if largest:
        number = max(number, math.ceil(max(units) / largest))
    return min(max(number, 1), MOST_CELLS)


def _cells_in_rules(facts: Facts) -> list[str]:
    return [rule.other for rule in facts.shop.rules if rule.rule in ("pin", "forbid")]


def _numbers(facts: Facts) -> Iterator[str]:
    """The names for further cells."""
    return (str(n) for n in count(1) if str(n) not in facts.todays_sizes)


def _names(facts: Facts, number: int) -> tuple[str, ...]:
    """Today's names, then 1, 2, ... With fewer cells than today: those that rules name, then the largest."""
    today, ruled = facts.todays_sizes, set(_cells_in_rules(facts))
    kept = sorted(today, key=lambda cell: (cell not in ruled, -today[cell]))[:number]
    return (*(cell for cell in today if cell in kept), *islice(_numbers(facts), number - len(kept)))


def _rules_name_known_cells(facts: Facts, cells: Cells) -> None:
    faults = []
    for index, rule in enumerate(facts.shop.rules):
        if rule.rule in ("pin", "forbid") and rule.other not in cells.names:
            advice = suggest(rule.other, cells.names)
            if rule.other.isdecimal() or rule.other in facts.todays_sizes:
                advice = f"The cells are {listing(cells.names, 12)}. Name one of them, or raise the setting cells."
            titled = [row.cell for row in facts.shop.cells if row.title == rule.other]
            if titled:
                advice = f'That is a title. Rules call this cell "{titled[0]}".'
            faults.append(facts.shop.fault("rules", index, "other", f'there is no cell "{rule.other}". {advice}'))
    if faults:
        raise InputError(*faults)
