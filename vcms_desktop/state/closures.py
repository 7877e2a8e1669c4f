"""The closures by day, and the commands that close days and open them again."""

from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from vcms_api import Span, first_moment, last_moment
from vcms_desktop.state.document import Document
from vcms_desktop.state.rows import Tables, named_rows, new_row

ONE_DAY = timedelta(days=1)


class Closed(NamedTuple):
    """What a closure is for. With nothing in it, that is the whole shop."""

    kind: str | None = None
    name: str | None = None
    unit: float | None = None

    def includes(self, other: "Closed") -> bool:
        """Tells whether the other is closed whenever this one is."""
        return self in (Closed(), other, other._replace(unit=None))

    def __str__(self) -> str:
        if self.name and self.unit:
            return f"{self.name} {'unit' if self.kind == 'machine' else 'head'} {self.unit:g}"
        return self.name or "The whole shop"


class Closure(NamedTuple):
    who: Closed
    span: Span
    reason: str | None


def span_of_days(first: date, last: date) -> Span:
    return Span(datetime.combine(first, time()), datetime.combine(last + ONE_DAY, time()))


def overlap(one: Span, other: Span) -> bool:
    return one.start < other.end and other.start < one.end


def closures_of(tables: Tables) -> list[Closure]:
    """Gives the closures that can be read."""
    return [closure for closure in map(_read, named_rows("closures", tables)) if closure]


def set_days(document: Document, who: Closed, days: Span, *, is_closed: bool, reason: str = "") -> None:
    """Closes or opens whole days. Of a closure of the same one that reaches beyond them, the rest stays."""
    rows = []
    for row in named_rows("closures", document.tables):
        closure = _read(row)
        if closure and closure.who == who and overlap(closure.span, days):
            rests = (Span(closure.span.start, days.start), Span(days.end, closure.span.end))
            rows += [row | _dates(rest) for rest in rests if rest.start < rest.end]
        else:
            rows.append(row)
    if is_closed:
        rows.append(who._asdict() | _dates(days) | {"reason": reason.strip() or None})
    label = "Close days" if is_closed else "Open days"
    document.edit(label, {"closures": [new_row("closures", row) for row in rows]})


def _read(row: dict[str, Any]) -> Closure | None:
    with suppress(ValueError):
        start = first_moment(str(row["start"]))
        end = last_moment(str(row["end"] or start.date()))
        who = Closed(row["kind"], row["name"], row["unit"] and float(row["unit"]))
        return Closure(who, Span(start.replace(tzinfo=None), end.replace(tzinfo=None)), row["reason"])
    return None


def _dates(span: Span) -> dict[str, str]:
    """Midnight is written as a bare date, which as an end is the day before."""
    start, end = span
    return {
        "start": f"{start:%Y-%m-%d}" if start.time() == time() else f"{start:%Y-%m-%d %H:%M}",
        "end": f"{end - ONE_DAY:%Y-%m-%d}" if end.time() == time() else f"{end:%Y-%m-%d %H:%M}",
    }
