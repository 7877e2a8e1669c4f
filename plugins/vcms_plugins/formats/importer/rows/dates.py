"""The dates in the rows: which of day and month comes first, and which dates are none."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from itertools import product
from statistics import median_low
from typing import Literal

from vcms_api import Dates, listing
from vcms_plugins.formats.importer.asking import samples
from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.importer.rows.records import Records, Row, name_rows
from vcms_plugins.formats.sheets.sheet import Typed

NO_DATE = re.compile(
    r"(?i)[0\W]+|.*9999.*|tb[acd]|n/a|null|open|offen|on hold"
    r"|.*\b(0001|1753|1899|190[01]|2[1-9]00|[2-8]999|3000|4712)\b.*"
)
_AT_ONCE = re.compile(r"(?i)asap|sofort|urgent|overdue|past due")
_WEEKDAY = re.compile(r"^[^\W\d]{2,10}\.?,? (?=\d\d?[./-]\d\d?[./-]\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[./-](\d\d?)[./-]\d\d")
_STORED = re.compile(r"(\d{4})-(\d\d)-(\d\d)(.*)")
_ORDERS: dict[str, Literal["day-first", "month-first"]] = {"day first": "day-first", "month first": "month-first"}
_SWAP, _KEEP = "swap day and month back", "keep them as they are"
_REAL_YEARS = range(1971, 2090)
_REACH = timedelta(days=3653)


def date_reader(records: Records, roles: Sequence[str]) -> Dates:
    """Gives the reader for some columns of dates. Skipped rows and other columns may show that the day comes first."""
    rows = [*records.rows, *records.skipped_rows]
    for row, role in product(rows, roles):
        if row[role][:1].isalpha() or row[role][:1] == '"':
            row[role] = _WEEKDAY.sub("", row[role].strip('"'))
    for role in roles:
        _mend_half_converted(records, role, rows)
    own = [row[role] for row in rows for role in roles]
    others = [value for profile in records.fit.profiles.values() if profile.is_dated for value in profile.counts]
    unclear = ""
    for values in (own, own + others, [*own, *records.dates_elsewhere]):
        try:
            return Dates(values, order=records.options.dates)
        except ValueError as error:
            unclear = unclear or str(error)
    row, role = next((row, role) for row in rows for role in roles if row[role] == unclear)
    return ask_date_order(records, own, unclear, role, [row])


def telling_dates(columns: Iterable[Profile]) -> list[str]:
    """Gives a date that shows the order of day and month in these columns, unless they differ in that."""
    by_order = {}
    for text in (text for column in columns if column.is_dated for text in column.counts):
        found = _YEAR_LAST.match(text)
        if found and "." not in found[0] and max(int(found[1]), int(found[2])) > 12:
            by_order[int(found[1]) > 12] = text
    return list(by_order.values()) if len(by_order) == 1 else []


def ask_date_order(records: Records, values: Sequence[str], unclear: str, role: str, rows: Iterable[Row]) -> Dates:
    """Asks whether the day or the month comes first. The order in which the dates lie closer together is likelier."""

    def spread(choice: str) -> timedelta:
        days = list(filter(None, map(Dates((), order=_ORDERS[choice]).read, set(values))))
        return max(days).replace(tzinfo=None) - min(days).replace(tzinfo=None) if days else timedelta()

    text = f'In "{unclear}", is the day or the month first?'
    flag = "dates=day-first or --set dates=month-first"
    return Dates((), order=_ORDERS[records.ask("date-order", text, sorted(_ORDERS, key=spread), [role], rows, flag)])


def _mend_half_converted(records: Records, role: str, rows: Sequence[Row]) -> None:
    """A spreadsheet with the other order of day and month swaps them where it can, and leaves the rest as text."""
    stored = [(row, _STORED.fullmatch(row[role])) for row in rows if type(row[role]) is Typed]
    texts = [_YEAR_LAST.match(row[role]) for row in rows if type(row[role]) is str] if stored else []
    as_text = [found for found in texts if found]
    as_dates = [(row, found) for row, found in stored if found]
    could_not_be_converted = as_text and all(max(int(found[1]), int(found[2])) > 12 for found in as_text)
    if not could_not_be_converted or any(int(found[3]) > 12 for _, found in as_dates):
        return
    swappable = [(row, found) for row, found in as_dates if found[2] != found[3]]
    if not swappable:
        return
    text = (
        f"Dates with a day above 12 are text ({samples(found.string for found in as_text)}), and all others are "
        f"stored as dates ({samples(found.string for _, found in swappable)}). That happens when a "
        "spreadsheet mistakes the day for the month. What should be done with the stored dates?"
    )
    if records.ask("swapped-dates", text, [_SWAP, _KEEP], [role], [row for row, _ in swappable]) == _SWAP:
        for row, found in swappable:
            row[role] = f"{found[1]}-{found[3]}-{found[2]}{found[4]}"


def due_dates(records: Records) -> list[date | None]:
    """Gives the day on which each row is wanted."""
    return [moment.date() if moment else None for moment in due_moments(records)]


def due_moments(records: Records) -> list[datetime | None]:
    """Gives the moment at which each row is wanted. A placeholder, such as 31.12.2099, is none."""
    if "date" not in records.columns:
        return [None] * len(records.rows)
    dates = date_reader(records, ["date"])
    moments: dict[str, datetime | None] = {text: dates.read(text) for text in {row["date"] for row in records.rows}}
    days = {text: moment.date() for text, moment in moments.items() if moment}
    unreal = _placeholders([days[row["date"]] for row in records.rows if row["date"] in days])
    real = {text: own.replace(tzinfo=None) for text, own in moments.items() if own and days[text] not in unreal}
    urgent = [row for row in records.rows if _AT_ONCE.fullmatch(row["date"])]
    if urgent and real:
        records.assume(f"what is wanted at once, in {name_rows([row.number for row in urgent])}, has the first date.")
        real |= dict.fromkeys((row["date"] for row in urgent), min(real.values()))
    for row in records.rows:
        if row["date"] and row["date"] not in real and row["date"] not in days and not NO_DATE.fullmatch(row["date"]):
            records.fault(row, "date", f'"{row["date"]}" is no whole date. Write it with its year, as 2027-01-31.')
    far_off = [row for row in records.rows if days.get(row["date"]) in unreal]
    if far_off:
        said = listing(dict.fromkeys(row["date"] for row in far_off))
        records.warn(f"a date so far off counts as none: {said}, in {name_rows([row.number for row in far_off])}.")
    return [real.get(row["date"]) for row in records.rows]


def _placeholders(days: Sequence[date]) -> set[date]:
    """Gives the days in a year that no order has, or over ten years from most others."""
    real = [day for day in days if day.year in _REAL_YEARS]
    if not real:
        return set(days)
    usual = median_low(real)
    return {day for day in set(days) if day.year not in _REAL_YEARS or abs(day - usual) > _REACH}


def spell_periods(records: Records) -> None:
    """Rewrites periods that are dates, if the user has said that the day comes first or last. Else the core does."""
    if records.options.dates and "period" in records.columns:
        dates = Dates((), order=records.options.dates)
        for row in records.rows:
            moment = None if row["period"].isdecimal() else dates.read(row["period"])
            if moment:
                row["period"] = moment.date().isoformat()
