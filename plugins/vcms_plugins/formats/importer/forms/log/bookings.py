"""The rows of a log as bookings."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from vcms_api import listing
from vcms_plugins.formats.importer.forms.log.timing import read_timings
from vcms_plugins.formats.importer.language.words import phrase
from vcms_plugins.formats.importer.rows.durations import Durations
from vcms_plugins.formats.importer.rows.figures import figure, respell
from vcms_plugins.formats.importer.rows.records import Records, Row

_KINDS = {
    "start": r"^start$",
    "complete": r"^complete$",
    "setup": r"^s$|set ?up|change ?over|\bruste?n|umrust|preparac|reglage|attrezz",
    "breakdown": r"^b$|breakdown|downtime|repair|stoe?rung|averia|\bpanne|guasto",
    "stop": r"\b(stop\w*|idle|wait\w*|pause|break|indirect|parad[ao]"
    r"|paro|arret|fermo|stillstand|maint\w*|manutenc\w*)\b",
    "running": r"^[dpr]$|^(run\w*|produ[ck]\w*|play|direct|work\w*|rework|fertigung|bearbeit\w*|nacharbeit|machining)$",
}
_WITHOUT = {"part": "each order is a part", "quantity": "each order is one piece", "worker": "labour is not planned"}
_NOBODY = re.compile(r"(?i)0|0 ?- .*|none|-|n/a")
_ORDER_AND_STEP = re.compile(r"(.+)[/.-](\d{2,4})")
_MANY_REASONS = 5
_NO_WORK, _SETUP, _RUNNING = "they are no work on the order", "they are setups", "they are run time"


@dataclass(frozen=True)
class Booking:
    """Hours that were worked on an order at a machine."""

    order: str
    part: str
    quantity: float
    machine: str
    worker: str
    start: datetime
    end: datetime
    hours: float
    is_setup: bool


@lru_cache(maxsize=4096)
def kind_of(text: str) -> str | None:
    """Tells what a kind of booking means, or gives None for one that is not known."""
    said = phrase(text)
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, said)), None)


def read_bookings(records: Records) -> list[Booking]:
    """Gives the bookings of the rows that are work on an order."""
    for role, effect in _WITHOUT.items():
        if role not in records.columns:
            records.warn(f"no column gives the {role}, so {effect}. Name one with --set {role}_column=HEADING.")
    first: dict[tuple[str, ...], Row] = {}
    records.skip("an exact repeat of an earlier row", lambda row: first.setdefault(tuple(row.cells), row) is not row)
    records.skip("no order or no machine", lambda row: row["order"] in ("", "0") or not row["machine"])
    for row in records.rows:
        if _NOBODY.fullmatch(row["worker"]):
            row["worker"] = ""
    records.spell_alike("order", "part")
    _part_orders_from_steps(records)
    _pair_events(records)
    _settle_kinds(records)
    durations = Durations(records, ["duration", "setup"])
    respell(records, [role for role in ("quantity", *durations.roles) if role in records.columns])
    return list(_bookings(records, durations))


def _part_orders_from_steps(records: Records) -> None:
    """`1181277/0020` is an order and its step, if the endings are few and the beginning settles the part."""
    found = {row["order"]: (_ORDER_AND_STEP.fullmatch(row["order"]), row["part"]) for row in records.rows}
    pieces = [(own[1], own[2], part) for own, part in found.values() if own]
    if len(pieces) < max(10, 0.9 * len(found)) or "part" not in records.columns:
        return
    orders, steps = {order for order, _, _ in pieces}, {step for _, step, _ in pieces}
    is_one_part = len({(order, part) for order, _, part in pieces}) <= 1.05 * len(orders)
    is_numbered_in_fives = 10 * sum(int(step) % 5 == 0 for _, step, _ in pieces) >= 8 * len(pieces)
    if is_one_part and is_numbered_in_fives and len(steps) < len(orders) < 0.8 * len(pieces):
        for row in records.rows:
            own = found[row["order"]][0]
            row["order"] = own[1] if own else row["order"]
        records.warn(f'"{records.columns["order"]}" ends in the number of a step, so "{pieces[0][0]}" is one order.')


def _pair_events(records: Records) -> None:
    """An event log has one row for the start of a booking, and one for its end."""
    if "end" in records.columns or not any(kind_of(row["type"]) == "start" for row in records.rows):
        return
    begun: dict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in records.rows:
        waiting = begun[row["order"], row["machine"]]
        if kind_of(row["type"]) == "start":
            waiting.append(row)
        elif kind_of(row["type"]) == "complete" and waiting:
            waiting.pop(0)["end"] = row["start"]
    records.skip("an event that is no start", lambda row: kind_of(row["type"]) != "start")
    records.assume("each start is paired with the next completion of its order on its machine.")


def _settle_kinds(records: Records) -> None:
    """Makes each row's type setup or running, and skips those that are no work."""
    counts = Counter(row["type"] for row in records.rows if row["type"])
    kinds = {text: kind_of(text) for text in counts}
    tells_work = not {"running", "stop"}.isdisjoint(kinds.values())
    unclear = [text for text, _ in counts.most_common() if kinds[text] == "stop" or (not kinds[text] and tells_work)]
    said = listing((f'"{text}"' for text in unclear), 6)
    # Beside production and setup, a long list of kinds with stops among them is that of the reasons for stopping.
    if {"running", "setup", "stop"} <= set(kinds.values()) and len(unclear) >= _MANY_REASONS:
        records.warn(f"only production and setups count, and these kinds of booking are taken for stops: {said}.")
        kinds |= dict.fromkeys(unclear, "breakdown")
    elif unclear:
        text = f"Some bookings are neither production nor setup by their kind: {said}. What are they?"
        rows = (row for row in records.rows if row["type"] in unclear)
        choice = records.ask("kinds", text, [_NO_WORK, _SETUP, _RUNNING], ["type"], rows)
        kinds |= dict.fromkeys(unclear, {_NO_WORK: "breakdown", _SETUP: "setup", _RUNNING: "running"}[choice])
    kinds = {text: kind if kind in ("setup", "breakdown") else "running" for text, kind in kinds.items()}
    if kinds:
        records.assume(f"of the kinds of booking, {listing((f'{own} is {kinds[own]}' for own in sorted(kinds)), 10)}.")
    for row in records.rows:
        row["type"] = kinds.get(row["type"]) or "running"
    records.skip("a breakdown, which is no work on the order", lambda row: row["type"] == "breakdown")


def _bookings(records: Records, durations: Durations) -> Iterator[Booking]:
    rows = records.rows
    parts = {row["order"]: row["part"] for row in reversed(rows) if row["part"]}
    jobs = [(row["order"], row["part"] or parts.get(row["order"], row["order"])) for row in rows]
    quantities = _quantities(records, jobs)
    for row, job, timing in zip(rows, jobs, read_timings(records, durations), strict=True):
        if timing and not quantities[job]:
            records.skipped["the order has no quantity"].append(row.number)
        elif timing:
            known = (*job, quantities[job], row["machine"], row["worker"], timing.start)
            if timing.setup_hours:  # it takes no time of its own, so that it is no overlap with the run
                yield Booking(*known, timing.start, timing.setup_hours, is_setup=True)
            yield Booking(*known, timing.end, timing.hours, is_setup=row["type"] == "setup")


def _quantities(records: Records, jobs: Sequence[tuple[str, str]]) -> dict[tuple[str, str], float]:
    """Gives the pieces of each pair of order and part."""
    seen: dict[tuple[str, str], set[float]] = {job: set() for job in jobs}
    for row, job in zip(records.rows, jobs, strict=True):
        quantity = figure(records, row, "quantity") if "quantity" in records.columns else 1.0
        if quantity:
            seen[job].add(quantity)
    unsteady = [order for (order, _), quantities in seen.items() if len(quantities) > 1]
    if unsteady:
        records.warn(f"the rows of an order differ in quantity, and the largest counts: {listing(unsteady)}.")
    mixed = [order for order, count in Counter(order for order, _ in seen).items() if count > 1]
    if mixed:
        records.warn(f"an order names several parts, and counts as one order for each: {listing(mixed)}.")
    # An order must not lose its hours to a column that is only likely to be the quantity.
    without = 1.0 if records.fit.is_guessed("quantity") else 0.0
    unsized = [order for (order, _), quantities in seen.items() if not quantities]
    if unsized and without:
        records.warn(f"these orders have no quantity, so each counts as one piece: {listing(unsized)}.")
    return {job: max(quantities, default=without) for job, quantities in seen.items()}
