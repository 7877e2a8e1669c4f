"""The ways in which a lot can go through the shop."""

from collections.abc import Iterator, Sequence
from itertools import islice, product

from vcms_plugins.models.routing import Step
from vcms_plugins.models.shop.problem.facts import Facts

Station = tuple[str, str | None]
"""A machine, and the cell in which it is used."""
Way = tuple[tuple[Station, ...], ...]
"""For each operation, the stations of which a lot takes one. They are all in cells, or none is."""

_MOST_WAYS = 8


def _stations(facts: Facts, cells: Sequence[str], period: str, step: Step) -> list[Station]:
    present = (m for m in step.machines if facts.capacity[period, ("machine", m)].units)
    return [(m, cell) for m in present for cell in (cells if facts.kinds[m] == "cell" else [None])]


def every_path(facts: Facts, cells: Sequence[str], period: str, steps: Sequence[Step]) -> Iterator[Way]:
    return product(*([(station,) for station in _stations(facts, cells, period, step)] for step in steps))


def open_ways(
    facts: Facts, cells: Sequence[str], period: str, steps: Sequence[Step], *, travels: bool
) -> Iterator[Way]:
    """A few ways that leave the choice of stations open, as far as their costs stay linear."""
    choices = []
    for step in steps:
        alike: dict[object, list[Station]] = {}
        for machine, cell in _stations(facts, cells, period, step):
            place = machine if travels and machine in facts.floor.placed else None
            alike.setdefault((cell is None, place), []).append((machine, cell))
        choices.append(list(map(tuple, alike.values())))
    return islice(product(*choices), _MOST_WAYS)
