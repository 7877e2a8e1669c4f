"""The rows of a log as bookings, with an account of every row that is left out."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from vcms_api import Fault, InputError, Notes, listing
from vcms_plugins.formats.columns import Records, records_below
from vcms_plugins.formats.log.headings import LogOptions, find_headings
from vcms_plugins.formats.log.times import HOURS_IN, date_order, duration_unit, read_duration, read_time
from vcms_plugins.formats.numbers import Mark
from vcms_plugins.formats.sheet import Sheet

_SETUP = {"s", "setup", "set-up", "set up", "changeover", "rüsten", "ruesten"}
_BREAKDOWN = {"b", "breakdown", "downtime", "repair", "störung", "stoerung"}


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


@dataclass(frozen=True)
class _Row:
    number: int
    cells: Mapping[str, str]
    """By role. A role without a column is empty."""


def read_bookings(sheet: Sheet, options: LogOptions, mark: Mark | None) -> tuple[list[Booking], Notes]:
    header, headings = find_headings(sheet, options)
    records = records_below(sheet, header)
    records.respell([headings[role] for role in ("quantity", "duration") if role in headings], mark)
    log = _Log(records, headings, options)
    bookings = list(log.bookings())
    if records.faults:
        raise InputError(*records.faults)
    if not bookings:
        raise InputError(Fault("holds no booking with an order, a machine and a quantity.", sheet.file))
    skipped = sum(map(len, log.skipped.values()))
    reasons = (f"Skipped {_rows(numbers)}: {reason}." for reason, numbers in log.skipped.items())
    totals = {"rows read": len(records.rows), "rows skipped": skipped}
    return bookings, Notes(totals, (*log.assumed, *reasons), tuple(log.warnings))


def _rows(numbers: Sequence[int]) -> str:
    return f"row {numbers[0]}" if len(numbers) == 1 else f"{len(numbers)} rows ({listing(map(str, numbers), 3)})"


class _Log:
    def __init__(self, records: Records, headings: Mapping[str, str], options: LogOptions) -> None:
        self._records, self._headings, self._options = records, headings, options
        self.skipped: dict[str, list[int]] = defaultdict(list)
        self.warnings: list[str] = []
        roles = ", ".join(f'{role} from "{heading}"' for role, heading in headings.items())
        self.assumed = [f"{records.file} is a log of bookings, with {roles}."]
        if "part" not in headings:
            self.assumed.append("No column names the part, so each order is a part (--set part_column=HEADING).")
        if "quantity" not in headings:
            self.assumed.append("No column gives the quantity, so each order is one piece (--set quantity_column=...).")

    def bookings(self) -> Iterator[Booking]:
        rows = list(self._work_rows())
        parts, quantities = self._orders(rows)
        for row, (start, end, hours) in zip(rows, self._times(rows), strict=True):
            order = row.cells["order"]
            part = row.cells["part"] or parts.get(order, order)
            quantity = quantities.get((order, part), 0.0 if "quantity" in self._headings else 1.0)
            if not quantity:
                self.skipped["the order has no quantity"].append(row.number)
            elif start and end:
                names = (row.cells["machine"], row.cells["worker"])
                yield Booking(order, part, quantity, *names, start, end, hours, row.cells["type"].lower() in _SETUP)

    def _fault(self, row: _Row, role: str, message: str) -> None:
        self._records.faults.append(Fault(message, self._records.file, row.number, self._headings[role]))

    def _work_rows(self) -> Iterator[_Row]:
        seen, types = set(), set()
        for number, values in zip(self._records.numbers, self._records.rows, strict=True):
            cells = defaultdict(str, {role: values[heading] for role, heading in self._headings.items()})
            types.add(cells["type"])
            if tuple(values.values()) in seen:
                self.skipped["an exact repeat of an earlier row"].append(number)
            elif not (cells["order"] and cells["machine"]):
                self.skipped["no order or no machine"].append(number)
            elif cells["type"].lower() in _BREAKDOWN:
                self.skipped["a breakdown, which is no work on the order"].append(number)
            else:
                yield _Row(number, cells)
            seen.add(tuple(values.values()))
        meanings = dict.fromkeys(_SETUP, "setup") | dict.fromkeys(_BREAKDOWN, "breakdown")
        if known := [f'"{code}" is {meanings.get(code.lower(), "running")}' for code in sorted(types) if code]:
            self.assumed.append(f"Of the kinds of booking, {listing(known, 10)}.")

    def _orders(self, rows: Sequence[_Row]) -> tuple[dict[str, str], dict[tuple[str, str], float]]:
        """Each order's part, for the rows that name none, and the quantity of each order and part."""
        parts = {row.cells["order"]: row.cells["part"] for row in reversed(rows) if row.cells["part"]}
        seen: dict[tuple[str, str], set[float]] = defaultdict(set)
        for row in rows:
            order, text = row.cells["order"], row.cells["quantity"]
            if text and (":" in text or (quantity := read_duration(text)) is None):
                self._fault(row, "quantity", f'"{text}" is no quantity. Write a number, 0 or more.')
            elif text:
                seen[order, row.cells["part"] or parts.get(order, order)].add(quantity or 0.0)
        if unsteady := [order for (order, _), quantities in seen.items() if len(quantities - {0}) > 1]:
            self.warnings.append(f"The quantity varies within the orders {listing(unsteady)}. The largest counts.")
        if mixed := [order for order, count in Counter(order for order, _ in seen).items() if count > 1]:
            self.warnings.append(f"The orders {listing(mixed)} name more than one part. Each counts as its own order.")
        return parts, {key: max(quantities) for key, quantities in seen.items()}

    def _times(self, rows: Sequence[_Row]) -> Iterator[tuple[datetime | None, datetime | None, float]]:
        """Start, end and hours of each row. The booked duration counts before the timestamps."""
        stamps = list(zip(*(self._stamps(rows, role) for role in ("start", "end")), strict=True))
        spans = [(end - start) / timedelta(hours=1) if start and end else None for start, end in stamps]
        figures = [read_duration(row.cells["duration"]) for row in rows]
        factor = self._hours_a_unit([(f, span) for f, span in zip(figures, spans, strict=True) if f and span])
        fell_back = []
        for row, (start, end), span, figure in zip(rows, stamps, spans, figures, strict=True):
            if figure is not None and (start or end):
                length = timedelta(hours=min(figure * factor, 1e5))
                start = start or (end and end - length)
                yield start, end if span and span > 0 else start and start + length, figure * factor
                continue
            if span is not None and span >= 0:
                fell_back.append(row.number)
                yield start, end, span
                continue
            if span is not None:
                self._fault(row, "end", f'"{row.cells["end"]}" is before the start. Correct it.')
            elif row.cells["duration"] and figure is None:
                self._fault(row, "duration", f'"{row.cells["duration"]}" is no duration. Write it as 1.5 or 1:30.')
            else:
                self.skipped["no date, or neither an end nor a duration"].append(row.number)
            yield None, None, 0.0
        if "duration" in self._headings:
            by_stamps = sum(span for span in spans if span and span > 0)
            other = f" By start and end they would be {by_stamps:,.0f}." if by_stamps else ""
            self.assumed.append(f'Hours are those of "{self._headings["duration"]}".{other}')
            if fell_back:
                self.assumed.append(f"Start and end give the hours of {_rows(fell_back)}, for want of a duration.")

    def _stamps(self, rows: Sequence[_Row], role: str) -> Iterator[datetime | None]:
        try:
            order = self._options.dates or date_order(row.cells[r] for row in rows for r in ("start", "end"))
        except ValueError as unclear:
            message = f'in "{unclear}", is the day or the month first? Use --set dates=day-first or month-first.'
            raise InputError(Fault(message, self._records.file, None, self._headings.get(role))) from None
        for row in rows:
            text = row.cells[role]
            moment = read_time(text, order) if text else None
            if text and moment is None:
                self._fault(row, role, f'"{text}" is no date. Write it as 2027-01-31 14:30.')
            yield moment

    def _hours_a_unit(self, pairs: Sequence[tuple[float, float]]) -> float:
        heading = self._headings.get("duration")
        unit = self._options.duration_unit or duration_unit(heading or "hours", pairs)
        if unit is None and {"start", "end"} <= self._headings.keys():
            unit = "hours"  # no row has both a duration and some time between start and end
        if unit is None:
            message = "has no unit. Use --set duration_unit=hours, minutes or seconds (for 1:30, that of the 1)."
            raise InputError(Fault(message, self._records.file, None, heading))
        if unit != "hours":
            self.assumed.append(f'"{heading}" is in {unit}.')
        return HOURS_IN[unit]
