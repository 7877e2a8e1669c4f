"""From bookings to the tables of a shop whose plan adds up to the hours that were booked."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import accumulate, pairwise
from typing import Any

from vcms_api import listing, natural_key
from vcms_plugins.floor.traffic import find_misfits
from vcms_plugins.formats.importer.forms.log.bookings import Booking
from vcms_plugins.formats.importer.forms.log.working_week import usual_shifts
from vcms_plugins.formats.importer.language.periods import bucket_for, period_names, period_of
from vcms_plugins.formats.importer.rows.findings import Entry, Findings
from vcms_plugins.formats.importer.rows.order_names import unique_names
from vcms_plugins.formats.importer.rows.records import Records

UNNAMED = "(unnamed)"
_HEADROOM = 1.1
"""Capacity is a little more than was booked, so that a plan can move some work."""

Row = dict[str, Any]


@dataclass(frozen=True)
class Order:
    """One order for one part, with all that was booked on it."""

    name: str
    part: str
    quantity: float
    bookings: Sequence[Booking]
    """They stand in the order of their starts."""

    @property
    def middle(self) -> datetime:
        """When half of its hours had been booked."""
        done = list(accumulate(booking.hours for booking in self.bookings))
        if not done[-1]:
            return self.bookings[len(done) // 2].start
        return next(b.start for b, hours in zip(self.bookings, done, strict=True) if hours >= done[-1] / 2)


def derive_shop(bookings: Sequence[Booking], records: Records) -> Findings:
    """Gives the tables of a shop that has each order as a route of its own."""
    bucket = records.options.period or bucket_for([booking.start.date() for booking in bookings])

    def period(moment: datetime) -> str:
        return period_of(moment.date(), bucket)

    orders, labour = _orders(bookings), _labour_hours(bookings)
    middles = [order.middle for order in orders]
    dated = [(order, period(middle)) for order, middle in zip(orders, middles, strict=True)]
    is_staffed = 2 * sum(bool(booking.worker) for booking in bookings) > len(bookings)
    records.assumed += [
        "Each order is a route of its own, with its demand tied to it, and its lot is one trip.",
        "An order's bookings on one machine are one operation, in the place of the first.",
        f"Periods are by {bucket}. An order falls where half of its hours were booked (--set period=...).",
        f"The log states no capacity. Each machine and worker gets the hours of its busiest period and "
        f"{_HEADROOM - 1:.0%} more. Put in the real ones before you trust utilisation.",
    ]
    tables: dict[str, Iterable[Row]] = {
        "periods": ({"period": name} for name in period_names(min(middles).date(), max(middles).date(), bucket)),
        "routings": (row for order in orders for row in _routing(order, labour if is_staffed else None)),
        "routes": ({"part": o.part, "route": o.name, "batch": o.quantity} for o in orders),
        "demand": (
            {"part": o.part, "period": t, "route": o.name, "quantity": o.quantity, "ordered": o.quantity}
            for o, t in dated
        ),
        "orders": _order_rows(dated),
        "machines": _machines(orders, _capacity(dated, period, lambda b: (b.machine, b.hours)), records),
    }
    if is_staffed:
        hours = _capacity(dated, period, lambda b: (b.worker, b.hours if b.is_setup else labour[id(b)]))
        tables |= _people(bookings, hours, records)
    elif any(booking.worker for booking in bookings):
        records.assumed.append("Most bookings name no worker, so workers are left out.")
    records.totals = {
        "orders": len(orders),
        "hours booked": sum(booking.hours for booking in bookings),
        "of these, setup": sum(booking.hours for booking in bookings if booking.is_setup),
    }
    numbered = {name: [Entry(*own) for own in enumerate(rows, 1)] for name, rows in tables.items()}
    return Findings(records, tables=numbered, is_derived=True, side_shifts=usual_shifts(bookings))


def _order_rows(dated: Sequence[tuple[Order, str]]) -> Iterator[Row]:
    """An order is released at its first booking, and due at the end of its last."""
    names = unique_names([(order.name, order.part) for order, _ in dated])
    for name, (order, period) in zip(names, dated, strict=True):
        first = order.bookings[0].start
        last = max(first, *(booking.end for booking in order.bookings))
        release, due = (moment.replace(tzinfo=None).isoformat(" ", "seconds") for moment in (first, last))
        made = {"order": name, "part": order.part, "route": order.name, "quantity": order.quantity}
        yield made | {"release": release, "due": due, "period": period}


def _machines(orders: Sequence[Order], hours: Mapping[str, int | None], records: Records) -> list[Row]:
    booked = dict.fromkeys(hours, 0.0)
    for order in orders:
        for booking in order.bookings:
            booked[booking.machine] += booking.hours
    busy, idle = find_misfits([{booking.machine for booking in order.bookings} for order in orders], booked)
    if busy:
        records.assumed.append(f"Most orders visit these, so they are shared and in no cell: {listing(busy, 30)}.")
    if idle:
        records.assumed.append(f"These are nearly idle, so they are shared and in no cell: {listing(idle, 30)}.")
    return [
        {"machine": name, "kind": "shared" if name in busy + idle else "cell", "count": 1} | _guessed(own)
        for name, own in hours.items()
    ]


def _guessed(hours: int | None) -> Row:
    return {"hours": hours, "guessed_hours": hours}


def _people(bookings: Sequence[Booking], hours: Mapping[str, int | None], records: Records) -> dict[str, list[Row]]:
    """A booking without a worker stays a need, which goes to a worker who stands for all of those."""
    pairs = sorted({(b.worker, b.machine) for b in bookings}, key=lambda pair: list(map(natural_key, pair)))
    records.assumed.append(
        "A worker is skilled on each machine that they booked on. "
        "Run time that overlaps with the same worker's other bookings counts as labour only once."
    )
    if "" in hours:
        records.assumed.append(f'Bookings that name no worker go to the worker "{UNNAMED}".')
    return {
        "workers": [{"worker": name or UNNAMED} | _guessed(own) for name, own in hours.items()],
        "skills": [{"worker": worker or UNNAMED, "machine": machine} for worker, machine in pairs],
    }


def _orders(bookings: Sequence[Booking]) -> list[Order]:
    found = defaultdict(list)
    for booking in sorted(bookings, key=lambda booking: booking.start):
        found[booking.part, booking.order].append(booking)
    keys = sorted(found, key=lambda key: (*map(natural_key, key), key))
    return [Order(order, part, found[part, order][0].quantity, found[part, order]) for part, order in keys]


def _labour_hours(bookings: Sequence[Booking]) -> dict[int, float]:
    """Gives each booking's hours by its id. Time that a worker spent on several at once is split among them."""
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
    """Gives enough for what was seen in any period, and for the orders that are dated to it, or None for no hours."""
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
