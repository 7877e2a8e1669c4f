"""Sums demand into periods, and fits hours by the week or month to them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from vcms_api import Dates, RawTable, folded, listing, order_periods
from vcms_plugins.formats.importer.durations import tidy
from vcms_plugins.formats.importer.harvest import Harvest, Want
from vcms_plugins.formats.importer.options import Bucket

_SHORT = timedelta(weeks=8)
_FAR_OFF = timedelta(days=2 * 365)
_NAMES = {"month": "%Y-%m", "week": "%G-W%V", "all": "all"}
_A_YEAR = {"week": 52, "month": 12, "year": 1, "day": 260}
_MONTH = (
    r"(j[aä]n|feb|m[aä]e?r|mrz|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
    r"(uary?|ner|ruary?|ch|z|il|e|i|y|ust|t|tember|ober|ember)?"
)
_PERIOD = re.compile(
    rf"(?i)(\d{{2,4}}\W*)?(w|wk|kw|cw|week|woche|q|month|monat|periode?)\W*\d\d?(\W+\d{{2,4}})?|(\d+\W*)?{_MONTH}[\W\d]*"
    r"|\d{1,4}([./-] ?\d{1,4}){1,2}\.?( 00:00(:00)?)?|[45]\d{4}|20\d\d(\d\d){0,2}|w/[ce] .*\d.*"
    r"|20\d\d\W?[mp]\d\d?|[mp] ?\d\d[./-](20)?\d\d"
)
_BESIDE_A_PERIOD = re.compile(
    r"(?i)\b(qty|quantity|pcs|demand|forecast|fcst|fc|plan|menge|bedarf|prognose|stk|stück)\b\.?|[(\[].*[)\]]"
)


def period_in(heading: str) -> str:
    """`Qty Jan 27` gives `Jan 27`. A heading without a period comes back as it is."""
    bare = _BESIDE_A_PERIOD.sub("", heading).strip(" _:-")
    return bare if _PERIOD.fullmatch(bare) else heading


def is_period(heading: str) -> bool:
    return bool(_PERIOD.fullmatch(period_in(heading)))


class Calendar:
    """Names the period of a day. It follows the periods that the shop has, since its hours are for those."""

    def __init__(self, days: Sequence[date], given: Bucket | None, harvest: Harvest) -> None:
        known = known_periods(harvest)
        self._first, self._last = min(days), max(days)
        spans = [span for *_, span in harvest.spans if span in ("week", "month")]
        usual: Any = spans[0] if spans else "week" if self._last - self._first < _SHORT else "month"
        self.bucket: Bucket = given or bucket_of(known) or bucket_of(harvest.periods) or usual
        self._starts = _days(known) if bucket_of(known) == self.bucket else []

    def name(self, day: date) -> str:
        if self._starts and self.bucket == "week":
            return (day - timedelta((day - self._starts[0]).days % 7)).isoformat()
        return day.replace(day=1).isoformat() if self._starts else day.strftime(_NAMES[self.bucket])

    def names(self) -> list[str]:
        """Those without demand too."""
        days = (self._first + timedelta(day) for day in range((self._last - self._first).days + 1))
        return list(dict.fromkeys(map(self.name, days)))


def known_periods(harvest: Harvest) -> list[str]:
    tables = ("periods", "machines", "workers", "demand")
    return sorted({str(row["period"]) for table in tables for row in harvest.rows(table) if row.get("period")})


def _days(names: Iterable[str]) -> list[date]:
    try:
        return sorted(date.fromisoformat(name) for name in names if re.fullmatch(r"\d{4}-\d\d-\d\d", name))
    except ValueError:
        return []


def bucket_of(names: Sequence[str]) -> Bucket | None:
    if len(days := _days(names)) > 1:
        is_weekly = all((later - day).days % 7 == 0 for day, later in pairwise(days))
        return "month" if all(day.day == 1 for day in days) else "week" if is_weekly else None
    patterns: dict[Bucket, str] = {
        "week": r".*(w|wk|week|woche)\W*\d.*",
        "month": r"\d{4}(-|\W?m)\d\d|m ?\d\d\W\d{4}|\d{4}-[^\W\d]{3,9}|[^\W\d]{3,9}\W*(\d\d){0,2}",
    }
    fits = (b for b, pattern in patterns.items() if names and all(re.fullmatch(pattern, n.casefold()) for n in names))
    return next(fits, None)


def add_demand(harvest: Harvest) -> None:
    has_own = bool(harvest.wants) or harvest.has("demand")
    for want in harvest.side_wants[:1]:
        said = "is not the demand, which has a sheet of its own" if has_own else "is the demand"
        want.records.assume(f'"{want.records.columns["quantity"]}" {said}.')
    wants, periods = _dated(harvest.wants if has_own else harvest.side_wants, harvest)
    by_sheet: dict[str, dict[tuple[Any, ...], tuple[Want, dict[str, Any]]]] = defaultdict(dict)
    sums: dict[tuple[Any, ...], dict[str, Any]] = {}
    for want in wants:
        key = (folded(want.part), want.when, want.route)
        if key not in sums:
            sums[key] = {"part": want.part, "route": want.route, "quantity": 0.0, "due": want.due}
            sums[key] |= {"period": want.when} if want.when else {}
            by_sheet[want.records.sheet.file][key] = want, sums[key]
        sums[key]["quantity"] = tidy(sums[key]["quantity"] + want.quantity)
    for own in by_sheet.values():
        records = next(iter(own.values()))[0].records
        harvest.tables.append(records.table("demand", ((want.row, row) for want, row in own.values())))
    if (
        wants
        and periods != order_periods({str(want.when) for want in wants})
        and periods
        and not harvest.has("periods")
    ):
        harvest.tables.append(RawTable("periods", wants[0].records.sheet.file, [{"period": name} for name in periods]))
    was_tied = harvest.into and not harvest.has("routings") and any(row.route for row in harvest.into.demand)
    if wants and was_tied and not any(want.route for want in wants):
        wants[0].records.warn("the old demand named its routes, and this does not. The plan will choose among them.")
    _fit_spans(harvest, bucket_of(periods or known_periods(harvest)))


def _dated(wants: list[Want], harvest: Harvest) -> tuple[list[Want], list[str]]:
    """The wants with a period for each date, and all periods in their order where that is known."""
    given = next((want.records.options.period for want in wants), None)
    if given and len(_days(names := {want.when for want in wants if isinstance(want.when, str)})) == len(names):
        wants = [w._replace(when=date.fromisoformat(w.when)) if isinstance(w.when, str) else w for w in wants]
    dated = sorted((want.when, at) for at, want in enumerate(wants) if isinstance(want.when, date))
    if not dated:
        columns = list(dict.fromkeys(harvest.periods))  # without a year, W1 may well follow W52
        return wants, order_periods(columns) if all(re.search(r"\d{4}", name) for name in columns) else columns
    calendar, records = Calendar([day for day, _ in dated], given, harvest), wants[dated[0][1]].records
    records.assume(f"dates from {dated[0][0]} to {dated[-1][0]} are summed by {calendar.bucket} (--set period=...).")
    if far := [wants[at].row.number for day, at in dated if abs(day - dated[len(dated) // 2][0]) > _FAR_OFF]:
        records.warn(f"the date in row {listing(map(str, far))} is over two years from most others. Check the year.")
    if (before := bucket_of(known_periods(harvest))) not in (None, calendar.bucket):
        records.warn(f"periods were by {before}. Check that the hours of machines and workers fit the new ones.")
    if calendar.bucket == "month":
        wants = [want._replace(when=_first_of(want.when)) if isinstance(want.when, str) else want for want in wants]
    if others := sorted({want.when for want in wants if isinstance(want.when, str)} - {*calendar.names()}):
        records.warn(f"these periods stand beside those of the dates. Check that none overlap: {listing(others)}.")
    named = [want._replace(when=calendar.name(want.when)) if isinstance(want.when, date) else want for want in wants]
    return named, order_periods({*calendar.names(), *(str(want.when) for want in named if want.when)})


def _first_of(month: str) -> date | str:
    """Of `Jan 27` or `2027-01`. Any other name comes back as it is."""
    if re.fullmatch(r"\d{4}-\d\d", month):
        moment = Dates(()).read(f"{month}-01")
    elif found := re.fullmatch(rf"(?i)(?P<month>{_MONTH})\W*(20)?(?P<year>\d\d)", month):
        moment = Dates(()).read(f"1 {found['month']} 20{found['year']}")
    else:
        return month
    return moment.date() if moment else month


def _fit_spans(harvest: Harvest, bucket: Bucket | None) -> None:
    for records, raw, role, span in harvest.spans:
        heading = records.columns[role]
        if bucket not in _A_YEAR:
            records.warn(f'"{heading}" is taken as the hours of one period. Check that a period is a {span}.')
        elif bucket != span:
            records.assume(f'"{heading}" is turned into hours a {bucket}, with 52 weeks or 12 months a year.')
            for row in (row for row in raw.rows if row[role]):
                row[role] = tidy(float(row[role]) * _A_YEAR[span] / _A_YEAR[bucket])  # type: ignore[index]
