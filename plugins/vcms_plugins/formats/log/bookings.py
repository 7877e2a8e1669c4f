"""The rows of a log as bookings."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

from vcms_api import Fault, InputError, Notes, listing
from vcms_plugins.formats.columns import records_below
from vcms_plugins.formats.log.headings import LogOptions, find_headings
from vcms_plugins.formats.log.ledger import Ledger, Row
from vcms_plugins.formats.log.times import read_figure
from vcms_plugins.formats.log.timing import read_timings
from vcms_plugins.formats.numbers import Mark
from vcms_plugins.formats.sheet import Sheet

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


def read_bookings(sheet: Sheet, options: LogOptions, mark: Mark | None) -> tuple[list[Booking], Notes]:
    header, headings = find_headings(sheet, options)
    records = records_below(sheet, header)
    records.respell([headings[role] for role in ("quantity", "duration", "setup") if role in headings], mark)
    ledger = Ledger(records, headings)
    _describe_columns(ledger)
    bookings = list(_bookings(ledger, list(_work_rows(ledger)), options))
    if records.faults:
        raise InputError(*records.faults)
    if not bookings:
        raise InputError(Fault("holds no booking with an order, a machine, a quantity and a time.", sheet.file))
    return bookings, ledger.notes()


def _describe_columns(ledger: Ledger) -> None:
    roles = ", ".join(f'{role} from "{heading}"' for role, heading in ledger.headings.items())
    ledger.assumed.append(f"{ledger.records.file} is a log of bookings, with {roles}.")
    if unread := [f'"{heading}"' for heading in ledger.records.headings if heading not in ledger.headings.values()]:
        ledger.assumed.append(f"These columns were not read: {listing(unread, 20)}.")
    for role, effect in _WITHOUT.items():
        if role not in ledger.headings:
            ledger.warnings.append(f"No column gives the {role}, so {effect}. Name one with --set {role}_column=...")


def _kind(row: Row) -> str:
    return _KINDS.get(row.cells["type"].lower(), "running")


def _work_rows(ledger: Ledger) -> Iterator[Row]:
    seen, kinds = set(), {}
    for number, values in zip(ledger.records.numbers, ledger.records.rows, strict=True):
        row = Row(number, defaultdict(str, {role: values[heading] for role, heading in ledger.headings.items()}))
        kinds[row.cells["type"]] = _kind(row)
        if tuple(values.values()) in seen:
            ledger.skipped["an exact repeat of an earlier row"].append(row)
        elif not (row.cells["order"] and row.cells["machine"]):
            ledger.skipped["no order or no machine"].append(row)
        elif _kind(row) == "breakdown":
            ledger.skipped["a breakdown, which is no work on the order"].append(row)
        else:
            yield row
        seen.add(tuple(values.values()))
    if known := [f'"{code}" is {kind}' for code, kind in sorted(kinds.items()) if code]:
        ledger.assumed.append(f"Of the kinds of booking, {listing(known, 10)}.")


def _bookings(ledger: Ledger, rows: Sequence[Row], options: LogOptions) -> Iterator[Booking]:
    parts = {row.cells["order"]: row.cells["part"] for row in reversed(rows) if row.cells["part"]}
    jobs = [(order := row.cells["order"], row.cells["part"] or parts.get(order, order)) for row in rows]
    quantities = _quantities(ledger, rows, jobs)
    for row, job, timing in zip(rows, jobs, read_timings(ledger, rows, options), strict=True):
        if timing and not quantities[job]:
            ledger.skipped["the order has no quantity"].append(row)
        elif timing:
            known = (*job, quantities[job], row.cells["machine"], row.cells["worker"], timing.start)
            if timing.setup_hours:  # it takes no time of its own, so that it is no overlap with the run
                yield Booking(*known, timing.start, timing.setup_hours, is_setup=True)
            yield Booking(*known, timing.end, timing.hours, is_setup=_kind(row) == "setup")


def _quantities(ledger: Ledger, rows: Sequence[Row], jobs: Sequence[tuple[str, str]]) -> dict[tuple[str, str], float]:
    """By order and part."""
    seen: dict[tuple[str, str], set[float]] = {job: set() for job in jobs}
    for row, job in zip(rows, jobs, strict=True):
        text = row.cells["quantity"] if "quantity" in ledger.headings else "1"
        quantity = read_figure(text)
        if text and quantity is None:
            ledger.fault(row, "quantity", f'"{text}" is no quantity. Write a number, 0 or more.')
        elif quantity:
            seen[job].add(quantity)
    if unsteady := [order for (order, _), quantities in seen.items() if len(quantities) > 1]:
        ledger.warnings.append(f"The rows of an order differ in quantity, and the largest counts: {listing(unsteady)}.")
    if mixed := [order for order, count in Counter(order for order, _ in seen).items() if count > 1]:
        ledger.warnings.append(f"An order names several parts, and counts as one order for each: {listing(mixed)}.")
    return {job: max(quantities, default=0.0) for job, quantities in seen.items()}
