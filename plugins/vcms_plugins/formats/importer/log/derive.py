"""From bookings to the tables of a shop whose plan adds up to the hours that were booked."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import accumulate, pairwise
from typing import Any

from vcms_api import RawTable, listing, natural_key
from vcms_plugins.formats.importer.harvest import Harvest
from vcms_plugins.formats.importer.log.bookings import Booking
from vcms_plugins.formats.importer.periods import Calendar
from vcms_plugins.formats.importer.records import Records
from vcms_plugins.traffic import find_misfits

UNNAMED = "(unnamed)"
_HEADROOM = 1.1

Row = dict[str, Any]


@dataclass(frozen=True)
class Order:
    name: str
    part: str
    quantity: float
    bookings: Sequence[Booking]
    """In the order of their starts."""

    @property
    def middle(self) -> datetime:
        """When half of its hours had been booked."""
        done = list(accumulate(booking.hours for booking in self.bookings))
        if not done[-1]:
            return self.bookings[len(done) // 2].start
        return next(b.start for b, hours in zip(self.bookings, done, strict=True) if hours >= done[-1] / 2)


def derive_shop(bookings: Sequence[Booking], records: Records) -> list[RawTable]:
    calendar = Calendar([booking.start.date() for booking in bookings], records.options.period, Harvest(None))

    def period(moment: datetime) -> str:
        return calendar.name(moment.date())

    orders, labour = _orders(bookings), _labour_hours(bookings)
    middles = [order.middle for order in orders]
    periods = Calendar([middle.date() for middle in middles], calendar.bucket, Harvest(None)).names()
    dated = [(order, period(middle)) for order, middle in zip(orders, middles, strict=True)]
    machine_hours = _capacity(dated, period, lambda b: (b.machine, b.hours))
    worker_hours = _capacity(dated, period, lambda b: (b.worker, b.hours if b.is_setup else labour[id(b)]))
    booked = dict.fromkeys(machine_hours, 0.0)
    for booking in bookings:
        booked[booking.machine] += booking.hours
    busy, idle = find_misfits([{b.machine for b in order.bookings} for order in orders], booked)
    staffed = 2 * sum(bool(b.worker) for b in bookings) > len(bookings)
    tables: dict[str, Iterable[Row]] = {
        "periods": ({"period": name} for name in periods),
        "routings": (row for order in orders for row in _routing(order, labour if staffed else None)),
        "routes": ({"part": o.part, "route": o.name, "batch": o.quantity} for o in orders),
        "demand": ({"part": o.part, "period": t, "route": o.name, "quantity": o.quantity} for o, t in dated),
        "machines": (
            {"machine": name, "kind": "shared" if name in busy + idle else "cell", "count": 1, "hours": hours}
            for name, hours in machine_hours.items()
        ),
    }
    assumed = [
        "Each order is a route of its own, with its demand tied to it, and its lot is one trip.",
        "An order's bookings on one machine are one operation, in the place of the first.",
        f"Periods are by {calendar.bucket}. An order falls where half of its hours were booked (--set period=...).",
        f"The log states no capacity. Each machine and worker gets the hours of its busiest period and "
        f"{_HEADROOM - 1:.0%} more. Put in the real ones before you trust utilisation.",
    ]
    if busy:
        assumed.append(f"Most orders visit these, so they are shared and in no cell: {listing(busy, 30)}.")
    if idle:
        assumed.append(f"These are nearly idle, so they are shared and in no cell: {listing(idle, 30)}.")
    if staffed:
        # A booking without a worker stays a need, so that it goes to a worker who stands for all of those.
        pairs = sorted({(b.worker, b.machine) for b in bookings}, key=lambda pair: list(map(natural_key, pair)))
        tables["workers"] = ({"worker": name or UNNAMED, "hours": hours} for name, hours in worker_hours.items())
        tables["skills"] = ({"worker": worker or UNNAMED, "machine": machine} for worker, machine in pairs)
        assumed.append(
            "A worker is skilled on each machine that they booked on. "
            "Run time that overlaps with the same worker's other bookings counts as labour only once."
        )
        if "" in worker_hours:
            assumed.append(f'Bookings that name no worker go to the worker "{UNNAMED}".')
    elif any(worker_hours):
        assumed.append("Most bookings name no worker, so workers are left out.")
    records.assumed += assumed
    records.totals = {
        "orders": len(orders),
        "hours booked": sum(b.hours for b in bookings),
        "of these, setup": sum(b.hours for b in bookings if b.is_setup),
    }
    return [RawTable(name, f"{records.sheet.file} ({name})", list(rows)) for name, rows in tables.items()]


def _orders(bookings: Sequence[Booking]) -> list[Order]:
    found = defaultdict(list)
    for booking in sorted(bookings, key=lambda booking: booking.start):
        found[booking.part, booking.order].append(booking)
    keys = sorted(found, key=lambda key: (*map(natural_key, key), key))
    return [Order(order, part, found[part, order][0].quantity, found[part, order]) for part, order in keys]


def _labour_hours(bookings: Sequence[Booking]) -> dict[int, float]:
    """By the booking's id: its hours, where time spent on several bookings at once is split among them."""
    found, by_worker = {id(booking): booking.hours for booking in bookings}, defaultdict(list)
    for booking in bookings:
        if booking.worker and booking.hours and booking.end > booking.start:
            by_worker[booking.worker].append(booking)
    for own in by_worker.values():
        edges = sorted([*((b.start, 1) for b in own), *((b.end, -1) for b in own)])
        share_until, running = {edges[0][0]: 0.0}, 0
        for (begin, change), (end, _) in pairwise(edges):
            running += change
            share_until[end] = share_until[begin] + (end - begin).total_seconds() / max(1, running)
        for b in own:
            found[id(b)] *= (share_until[b.end] - share_until[b.start]) / (b.end - b.start).total_seconds()
    return found


def _routing(order: Order, labour: Mapping[int, float] | None) -> Iterator[Row]:
    by_machine = defaultdict(list)
    for booking in order.bookings:
        by_machine[booking.machine].append(booking)
    for step, (machine, own) in enumerate(by_machine.items(), 1):
        runs = [booking for booking in own if not booking.is_setup]
        yield {
            "part": order.part,
            "route": order.name,
            "operation": 10 * step,
            "machine": machine,
            "time": _tidy(sum(b.hours for b in runs) / order.quantity),
            "setup": _tidy(sum(b.hours for b in own if b.is_setup)),
            "labour_time": labour and _tidy(sum(labour[id(b)] for b in runs) / order.quantity),
        }


def _capacity(
    dated: Sequence[tuple[Order, str]], period: Callable[[datetime], str], load: Callable[[Booking], tuple[str, float]]
) -> dict[str, int | None]:
    """Enough for what was seen in any period, and for the orders that are dated to it. None without any hours."""
    hours: dict[str, dict[tuple[str, str], float]] = defaultdict(lambda: defaultdict(float))
    for order, due in dated:
        for booking in order.bookings:
            name, own = load(booking)
            hours[name]["seen", period(booking.start)] += own
            hours[name]["due", due] += own
    names = sorted(hours, key=lambda name: (natural_key(name), name))
    return {name: math.ceil(round(_HEADROOM * max(hours[name].values()), 6)) or None for name in names}


def _tidy(hours: float) -> float:
    return float(f"{hours:.6g}")
