"""Finds which whole orders each lot of a plan holds. A plan's tables name no orders, so this is a small puzzle."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from vcms_api import Supply
from vcms_plugins.floor.streams import Course, Stream
from vcms_plugins.models.shop.problem import ShopProblem
from vcms_plugins.models.shop.problem.orders import Order
from vcms_plugins.models.tolerance import TOLERANCE

_MOST_TRIES = 5000
_MOST_TRIED_ORDERS = 200
"""Trial and error settles most parts at once. Beyond these figures, an integer program takes over."""


class PlannedLot(NamedTuple):
    """This is a lot, as far as its orders are concerned."""

    period: str
    course: Course
    pieces: float
    number: int | str


class Way(NamedTuple):
    """One way to meet an order. It takes the order's pieces from each of its figures of the plan."""

    period: str | None
    """When the order is made or bought. Without a period, it is short."""
    lot: int | None
    """The index of the lot that holds it, if it is made."""
    figures: tuple[Hashable, ...]


def pack_orders(
    problem: ShopProblem, orders: Sequence[Order], lots: Sequence[PlannedLot], supply: Mapping[Stream, list[Supply]]
) -> list[Way] | None:
    """Gives the way in which each order is met, or None if the lots and the supply are not made of whole orders."""
    figures: dict[Hashable, float] = {index: lot.pieces for index, lot in enumerate(lots)}
    for stream in {order.stream for order in orders}:
        for row in supply.get(stream, ()):
            for column in ("made", "bought", "short", "late"):
                figures[column, stream, row.period] = getattr(row, column)
    room = {key: pieces + TOLERANCE * max(1.0, pieces) for key, pieces in figures.items()}
    ways = [
        [way for way in _ways(problem, order, lots) if all(order.pieces <= room.get(key, 0) for key in way.figures)]
        for order in orders
    ]
    if not all(ways):
        return None
    sizes = [order.pieces for order in orders]
    try:
        return _by_trial(sizes, ways, dict(room))
    except _TooHard:
        return _by_integer_program(sizes, ways, room)


def _ways(problem: ShopProblem, order: Order, lots: Sequence[PlannedLot]) -> Iterator[Way]:
    """Gives the ways of the nearest periods first."""
    periods, stream = problem.facts.periods, order.stream
    due, courses = periods.index(order.period), problem.facts.courses(stream)
    yield Way(None, None, (("short", stream, order.period),))
    for period in sorted(problem.periods_for(order), key=lambda period: abs(periods.index(period) - due)):
        late = [("late", stream, waiting) for waiting in periods[due : periods.index(period)]]
        for index, lot in enumerate(lots):
            if lot.period == period and lot.course in courses:
                yield Way(period, index, (index, ("made", stream, period), *late))
        yield Way(period, None, (("bought", stream, period), *late))


class _TooHard(Exception):
    """Trial and error has given up."""


def _by_trial(sizes: list[float], ways: list[list[Way]], room: dict[Hashable, float]) -> list[Way] | None:
    """Places the largest orders first, and takes a choice back when an order finds no room."""
    if len(sizes) > _MOST_TRIED_ORDERS:
        raise _TooHard
    sequence = sorted(range(len(sizes)), key=lambda order: -sizes[order])
    chosen: dict[int, Way] = {}
    tries = 0

    def places_from(position: int) -> bool:
        nonlocal tries
        if position == len(sequence):
            return True
        tries += 1
        if tries > _MOST_TRIES:
            raise _TooHard
        order = sequence[position]
        for way in ways[order]:
            before = {key: room[key] for key in way.figures}
            if sizes[order] <= min(before.values()):
                room.update({key: pieces - sizes[order] for key, pieces in before.items()})
                chosen[order] = way
                if places_from(position + 1):
                    return True
                room.update(before)
        return False

    return [chosen[order] for order in range(len(sizes))] if places_from(0) else None


def _by_integer_program(sizes: list[float], ways: list[list[Way]], room: dict[Hashable, float]) -> list[Way] | None:
    import highspy  # it is slow to import, and seldom needed

    program = highspy.Highs()
    program.silent()
    flags = [[program.addBinary() for _ in own] for own in ways]
    taken = defaultdict(list)
    for size, own_ways, own_flags in zip(sizes, ways, flags, strict=True):
        program.addConstr(program.qsum(own_flags) == 1)
        for way, flag in zip(own_ways, own_flags, strict=True):
            for key in way.figures:
                taken[key].append(size * flag)
    for key, pieces in taken.items():
        program.addConstr(program.qsum(pieces) <= room[key])
    program.run()
    if program.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        return None
    values = program.getSolution().col_value
    return [
        next(way for way, flag in zip(own_ways, own_flags, strict=True) if round(values[flag.index]))
        for own_ways, own_flags in zip(ways, flags, strict=True)
    ]
