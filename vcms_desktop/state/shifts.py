"""One calendar's week as bars, and the commands that change it."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from vcms_api import Calendar, InputError, natural_key
from vcms_desktop.state.document import Document
from vcms_desktop.state.names import names_of, unlisted
from vcms_desktop.state.rows import Row, Rows, named_rows, new_row
from vcms_desktop.state.typed_dates import WEEKDAYS, clock_at, hours_of, weekday_of

DEFAULT = "default"
DAY = 24
WEEK = 7 * DAY
_WORKING_DAYS = range(5)
_USUAL_START, _USUAL_LENGTH = 6, 8

Follower = tuple[str, str]
"""A kind, which is "machine" or "worker", and a name."""


class Bar(NamedTuple):
    """A shift. It starts so many hours after Monday 00:00."""

    start: float
    length: float

    @property
    def day(self) -> int:
        return int(self.start // DAY)

    @property
    def end(self) -> float:
        return self.start + self.length


def bar_between(day: int, start: float, end: float) -> Bar:
    """Makes the shift between two times of day. An end at or before the start is on the next day."""
    return Bar((day * DAY + start) % WEEK, (end - start) % DAY or DAY)


class Week:
    """The shifts of the calendar of one name. Rows that cannot be read are left alone."""

    def __init__(self, document: Document, name: str) -> None:
        self._document = document
        self.name = name

    @property
    def bars(self) -> list[Bar]:
        return [bar for bar in self._bar_of_each_row() if bar]

    @property
    def hours(self) -> float:
        return Calendar((bar.start, bar.end) for bar in self.bars).weekly_hours

    def calendars(self) -> list[str]:
        """Names all calendars, of which `default` is the first even if it has no shifts."""
        return list(dict.fromkeys([DEFAULT, *names_of("calendar", self._document.tables)]))

    def followers(self) -> list[Follower]:
        return [follower for follower, calendar in self.followed().items() if calendar == self.name]

    def followed(self) -> dict[Follower, str]:
        """Gives the calendar of each worker, and of each machine that is not outside."""
        followed = {}
        for kind in ("machine", "worker"):
            rows = [row for row in self._listed(kind) if not row["period"] and row.get("kind") != "outside"]
            for row in sorted(rows, key=lambda row: natural_key(str(row[kind]))):
                followed[kind, str(row[kind])] = row["calendar"] or DEFAULT
        return followed

    def followers_with_hours(self) -> int:
        """Counts the followers whose stated hours hold in place of the calendar's."""
        kinds = ("machine", "worker")
        stated = {(kind, row[kind]) for kind in kinds for row in self._listed(kind) if row["hours"] is not None}
        return len(stated.intersection(self.followers()))

    def change(self, old: Bar | None, new: Bar | None) -> None:
        """Adds, changes or removes a shift."""
        label = "Change the shift" if old and new else "Add a shift" if new else "Remove the shift"
        self._save(label, [old] if old else [], [new] if new else [])

    def copy_to_weekdays(self, day: int) -> None:
        others = [other for other in _WORKING_DAYS if other != day]
        own = [bar for bar in self.bars if bar.day == day]
        copies = [Bar(bar.start + (other - day) * DAY, bar.length) for other in others for bar in own]
        self._save("Copy the day", [bar for bar in self.bars if bar.day in others], copies)

    def add_calendar(self, name: str) -> None:
        """Adds a calendar with this one's shifts, or else with a usual week. A name in use raises InputError."""
        self._expect_free(name)
        bars = self.bars or [Bar(day * DAY + _USUAL_START, _USUAL_LENGTH) for day in _WORKING_DAYS]
        Week(self._document, name)._save("New calendar", [], bars)

    def rename(self, name: str) -> None:
        """Renames it, and its followers stay with it. A name in use raises InputError."""
        self._expect_free(name)
        rows = named_rows("shifts", self._document.tables)
        shifts = [new_row("shifts", row | {"calendar": name} if row["calendar"] == self.name else row) for row in rows]
        following = self._following(dict.fromkeys(self.followers(), name)) if self.bars else {}
        self._document.edit("Rename the calendar", {"shifts": shifts, **following})

    def set_followers(self, chosen: Collection[Follower]) -> None:
        """Those who no longer follow it go back to `default`."""
        before = self.followers()
        changes = {follower: DEFAULT for follower in before if follower not in chosen and self.name != DEFAULT}
        changes |= {follower: self.name for follower in chosen if follower not in before}
        self._document.edit("Choose who follows the calendar", self._following(changes))

    def _expect_free(self, name: str) -> None:
        if name.casefold() in map(str.casefold, names_of("calendar", self._document.tables)):
            raise InputError(f'There is a calendar "{name}" already. Choose another name.')

    def _listed(self, kind: str) -> list[dict[str, Any]]:
        table, tables = f"{kind}s", self._document.tables
        return named_rows(table, {table: [*tables[table], *unlisted(table, tables)]})

    def _following(self, calendars: dict[Follower, str]) -> dict[str, Rows]:
        tables: dict[str, Rows] = {}
        for kind in {kind for kind, _ in calendars}:
            rows = self._listed(kind)
            for row in rows:
                calendar = calendars.get((kind, str(row[kind])))
                if calendar and not row["period"]:
                    row["calendar"] = None if calendar == DEFAULT else calendar
            tables[f"{kind}s"] = [new_row(f"{kind}s", row) for row in rows]
        return tables

    def _bar_of_each_row(self) -> list[Bar | None]:
        bars: list[Bar | None] = []
        for row in named_rows("shifts", self._document.tables):
            day, start, end = weekday_of(str(row["day"])), hours_of(row["start"]), hours_of(row["end"])
            if row["calendar"] != self.name or day not in WEEKDAYS or start is None or end is None:
                bars.append(None)
            else:
                bars.append(bar_between(WEEKDAYS.index(day), start, end))
        return bars

    def _save(self, label: str, gone: Collection[Bar], added: Sequence[Bar]) -> None:
        """A new shift takes the place of one that starts at the same time."""
        starts = {round(bar.start * 60) for bar in added}
        rows = zip(self._document.tables["shifts"], self._bar_of_each_row(), strict=True)
        kept = [row for row, bar in rows if not bar or not (bar in gone or round(bar.start * 60) in starts)]
        self._document.edit(label, {"shifts": [*kept, *map(self._row, added)]})

    def _row(self, bar: Bar) -> Row:
        times = {"day": WEEKDAYS[bar.day], "start": clock_at(bar.start), "end": clock_at(bar.end)}
        return new_row("shifts", {"calendar": self.name, **times})
