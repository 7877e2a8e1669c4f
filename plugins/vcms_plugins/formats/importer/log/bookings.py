"""The rows of a log as bookings."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from vcms_api import listing
from vcms_plugins.formats.importer.durations import Durations
from vcms_plugins.formats.importer.log.timing import read_timings
from vcms_plugins.formats.importer.records import Records, Row

_KINDS = {
    **dict.fromkeys(("s", "setup", "set-up", "set up", "changeover", "rüsten", "ruesten"), "setup"),
    **dict.fromkeys(("b", "breakdown", "downtime", "repair", "störung", "stoerung"), "breakdown"),
}
_WITHOUT = {"part": "each order is a part", "quantity": "each order is one piece", "worker": "labour is not planned"}


@dataclass(frozen=True)
class Booking:
    order: str
    part: str
    quantity: float
    machine: str
    worker: str
    start: datetime
    end: datetime
    hours: float
    is_setup: bool


def read_bookings(records: Records) -> list[Booking]:
    for role, effect in _WITHOUT.items():
        if role not in records.columns:
            records.warn(f"no column gives the {role}, so {effect}. Name one with --set {role}_column=HEADING.")
    _skip_what_is_no_work(records)
    durations = Durations(records, ["duration", "setup"])
    records.respell([role for role in ("quantity", *durations.roles) if role in records.columns])
    return list(_bookings(records, durations))


def _kind(row: Row) -> str:
    return _KINDS.get(row["type"].lower(), "running")


def _skip_what_is_no_work(records: Records) -> None:
    if kinds := sorted({row["type"]: _kind(row) for row in records.rows if row["type"]}.items()):
        records.assume(f"of the kinds of booking, {listing((f'{code} is {kind}' for code, kind in kinds), 10)}.")
    first: dict[tuple[str, ...], Row] = {}
    records.skip("an exact repeat of an earlier row", lambda row: first.setdefault(tuple(row.cells), row) is not row)
    records.skip("no order or no machine", lambda row: not (row["order"] and row["machine"]))
    records.skip("a breakdown, which is no work on the order", lambda row: _kind(row) == "breakdown")


def _bookings(records: Records, durations: Durations) -> Iterator[Booking]:
    rows = records.rows
    parts = {row["order"]: row["part"] for row in reversed(rows) if row["part"]}
    jobs = [(order := row["order"], row["part"] or parts.get(order, order)) for row in rows]
    quantities = _quantities(records, jobs)
    for row, job, timing in zip(rows, jobs, read_timings(records, durations), strict=True):
        if timing and not quantities[job]:
            records.skipped["the order has no quantity"].append(row.number)
        elif timing:
            known = (*job, quantities[job], row["machine"], row["worker"], timing.start)
            if timing.setup_hours:  # it takes no time of its own, so that it is no overlap with the run
                yield Booking(*known, timing.start, timing.setup_hours, is_setup=True)
            yield Booking(*known, timing.end, timing.hours, is_setup=_kind(row) == "setup")


def _quantities(records: Records, jobs: Sequence[tuple[str, str]]) -> dict[tuple[str, str], float]:
    """By order and part."""
    seen: dict[tuple[str, str], set[float]] = {job: set() for job in jobs}
    for row, job in zip(records.rows, jobs, strict=True):
        quantity = records.figure(row, "quantity") if "quantity" in records.columns else 1.0
        if quantity and quantity < 0:
            records.fault(row, "quantity", f"{quantity:g} must be 0 or more.")
        elif quantity:
            seen[job].add(quantity)
    if unsteady := [order for (order, _), quantities in seen.items() if len(quantities) > 1]:
        records.warn(f"the rows of an order differ in quantity, and the largest counts: {listing(unsteady)}.")
    if mixed := [order for order, count in Counter(order for order, _ in seen).items() if count > 1]:
        records.warn(f"an order names several parts, and counts as one order for each: {listing(mixed)}.")
    return {job: max(quantities, default=0.0) for job, quantities in seen.items()}
