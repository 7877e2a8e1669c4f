"""A table of loads over time, each field of which opens down to its orders."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import Literal, NamedTuple

from vcms_api.data.calendars import WEEK, Span
from vcms_api.data.descriptions import with_descriptions
from vcms_api.data.grid import Grid, rounded, share, without_empty_columns
from vcms_api.data.ordering import natural_key
from vcms_api.data.shop import Shop

Rows = Literal["machine", "cell", "worker"]
"""A row stands for a work centre, for its units in one cell, or for a worker."""
_NOISE = 1e-6
"""Fewer hours than this are a solver's rounding."""


class Cause(NamedTuple):
    """What some hours are spent on."""

    order: str | None = None
    part: str | None = None
    route: str | None = None
    machine: str | None = None


class Heading(NamedTuple):
    """One column: a week or a period."""

    title: str
    period: str | None
    """The plan's period in which it begins."""


@dataclass
class LoadRow:
    """The hours of one machine or worker in each column."""

    kind: str
    name: str
    cell: str | None
    hours: list[float]
    regular: list[float]
    """The hours at hand without overtime. They are infinite where there is no limit."""
    causes: list[dict[Cause, float]] = field(repr=False)

    def add(self, column: int, cause: Cause, hours: float) -> None:
        """Counts some hours in a column."""
        if hours > _NOISE:
            self.hours[column] += hours
            self.causes[column][cause] += hours

    def utilisation(self, column: int) -> float | None:
        """Gives the hours over the regular hours. It is None without a limit, and infinite for work without hours."""
        hours, regular = self.hours[column], self.regular[column]
        if regular == math.inf:
            return None
        if not regular:
            return math.inf if hours else None
        return hours / regular


class LoadMap:
    """The loads by row and column, with a sentence that says how they were counted."""

    def __init__(self, shop: Shop, columns: Sequence[Heading], help_: str) -> None:
        self._shop = shop
        self._rows: dict[tuple[str, str | None], LoadRow] = {}
        self.columns = tuple(columns)
        self.help = help_

    def row(self, kind: str, name: str, cell: str | None) -> LoadRow:
        """Gives a row, which is added if it is new."""
        if (name, cell) not in self._rows:
            hours, regular = [0.0] * len(self.columns), [0.0] * len(self.columns)
            self._rows[name, cell] = LoadRow(kind, name, cell, hours, regular, [defaultdict(float) for _ in hours])
        return self._rows[name, cell]

    @property
    def rows(self) -> list[LoadRow]:
        """The rows, the fullest over all columns first, and those without a limit last."""

        def rank(row: LoadRow) -> tuple[float, float]:
            hours, regular = sum(row.hours), sum(row.regular)
            return -(hours / regular if regular else 0.0), -hours

        return sorted(sorted(self._rows.values(), key=lambda row: natural_key(row.name)), key=rank)

    def orders(self, row: LoadRow, column: int | None = None) -> Grid:
        """Lists what makes up a row's hours in one column or in all, the most first."""
        hours: Counter[Cause] = Counter()
        for causes in row.causes if column is None else [row.causes[column]]:
            hours.update(causes)
        total = hours.total()
        orders = {order.order: order for order in self._shop.orders}
        rows = []
        for cause, own in hours.most_common():
            order = orders.get(cause.order or "")
            details = (order.customer, order.quantity, order.due) if order else (None, None, None)
            rows.append((*cause, *details, rounded(own), share(own / total)))
        when = "in all" if column is None else f"in {self.columns[column].title}"
        regular = sum(row.regular) if column is None else row.regular[column]
        at_hand = f" of {rounded(regular):,g}" if regular < math.inf else ""
        table = Grid(
            f"{row.name} {when}: {rounded(total):,g}{at_hand} hours",
            ("Order", "Part", "Route", "Machine", "Customer", "Quantity", "Due", "Hours", "Share"),
            tuple(rows),
            when_empty="It has no work then.",
        )
        return without_empty_columns(with_descriptions(self._shop, table))


def weeks_of(span: Span) -> Iterator[Span]:
    """Cuts a stretch of time where each Monday begins."""
    monday = datetime.combine(span.start.date() - timedelta(span.start.weekday()), time())
    while monday < span.end:
        yield Span(max(monday, span.start), min(monday + WEEK, span.end))
        monday += WEEK


def week_title(moment: datetime) -> str:
    """Names the calendar week of a moment, such as "2027-W03"."""
    year, week, _ = moment.isocalendar()
    return f"{year}-W{week:02}"
