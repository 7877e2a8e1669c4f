"""Gives each name one spelling: `lathe` becomes `Lathe`, and the period `4.1.2027` becomes `2027-01-04`."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import time
from functools import lru_cache
from operator import itemgetter
from typing import Any

from vcms_api.data.columns import Column, Table
from vcms_api.data.dates import Dates, month_number
from vcms_api.data.declarations import KINDS_OF_NAMES
from vcms_api.data.errors import listing
from vcms_api.data.ordering import natural_key
from vcms_api.data.parsing import Draft
from vcms_api.data.tables import TABLES

Name = tuple[str, str]
"""A kind, such as "machine", and a name."""

_NO_DATE = re.compile(r"\d\d?-\d\d?-\d\d|[0-36-9]\d{4}|\d+[.,]\d+")
"""May as well start with the year, or be a plain number."""


def unify(draft: Draft) -> None:
    """Respells the names in all of the draft's tables, and warns of those that now count as one."""
    _respell(draft, _dates(draft))
    joined = _look_alikes(draft)
    _respell(draft, joined)
    if joined:
        pairs = [f'"{old}" as "{new}"' for (_, old), new in joined.items()]
        draft.warnings.append(f"Names that differ only in case or spacing count as one: {listing(pairs)}.")


@lru_cache(maxsize=1 << 16)
def folded(name: str) -> str:
    """Gives what two spellings of one name have in common: no capitals, and single spaces."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _fixed_kind(column: Column) -> str | None:
    """Gives the kind of the names in a column, if it holds names and they are of one kind in all rows."""
    if column.refers_to == "place" or (column.name == "location" and not column.is_added):
        return "machine"
    if column.refers_to in KINDS_OF_NAMES:
        return column.refers_to
    return column.name if column.name in KINDS_OF_NAMES else None


def _kind(column: Column, row: Any) -> str:
    if column.name == "other" and not column.is_added and row.rule in ("pin", "forbid"):
        return "cell"
    return _fixed_kind(column) or str(row.kind)


def _name_columns(table: Table) -> list[tuple[int, Column]]:
    return [
        (at, column)
        for at, column in enumerate(table.columns)
        if _fixed_kind(column) or (column.name in ("name", "other") and not column.is_added)
    ]


def _uses(draft: Draft) -> Iterator[tuple[str, Name, int]]:
    """Gives each name with a table that holds it, and its number of rows there."""
    for table in TABLES.values():
        rows = draft.rows[table.name]
        for at, column in _name_columns(table):
            kind = _fixed_kind(column)
            if kind:
                counts = {(kind, name): count for name, count in Counter(map(itemgetter(at), rows)).items()}
            else:
                counts = Counter((_kind(column, row), row[at]) for row in rows)
            yield from ((table.name, name, count) for name, count in counts.items() if name[1] is not None)


def _respelled(table: Table, rows: list[Any], new: Mapping[Name, str]) -> list[Any]:
    kinds = {kind for kind, _ in new}
    for at, column in _name_columns(table):
        kind = _fixed_kind(column)
        if kind is None or kind in kinds:
            names = (new.get((kind or _kind(column, row), row[at])) for row in rows)
            field = table.row._fields[at]
            rows = [row._replace(**{field: name}) if name else row for row, name in zip(rows, names, strict=True)]
    return rows


def _respell(draft: Draft, new: Mapping[Name, str]) -> None:
    for table in TABLES.values() if new else ():
        draft.rows[table.name] = _respelled(table, draft.rows[table.name], new)


def _dates(draft: Draft) -> dict[Name, str]:
    tables = [table.name for table in TABLES.values() if "period" in table.column_names]
    named = dict.fromkeys(row.period for table in tables for row in draft.rows[table])
    names = [name for name in named if name and not _NO_DATE.fullmatch(name)]
    try:
        dates = Dates(names, are_periods=True)
    except ValueError as unclear:
        if draft.rows["demand"] and not draft.rows["periods"]:
            at = next((at for at, row in enumerate(draft.rows["demand"]) if row.period == str(unclear)), 0)
            advice = "Add --set dates=day-first or dates=month-first, or write dates as 2027-01-31."
            draft.fault("demand", at, "period", f'in "{unclear}" the day and the month cannot be told apart. {advice}')
        return {}
    moments = {name: dates.read(name) for name in names}
    days = {name: f"{moment:%Y-%m-%d}" for name, moment in moments.items() if moment and moment.time() == time()}
    changed = {("period", name): day for name, day in days.items() if name != day}
    for (_, name), plain in list(changed.items())[-1:]:
        draft.assumed.append(f'Periods are dates, such as "{name}", which is {plain}.')
    return changed


def _look(name: Name) -> Name:
    """A spreadsheet turns the month `2027-01` into `Jan-27` or `2027-01-01`."""
    kind, text = name[0], folded(name[1])
    if kind != "period":
        return kind, text
    month = re.fullmatch(r"([^\W\d]+)\W*(?:20)?(\d\d)", text)
    if month and month_number(month[1]):
        return kind, f"20{month[2]}-{month_number(month[1]):02}"
    is_first_of_month = re.fullmatch(r"\d{4}-\d\d-01", text)
    return kind, text.removesuffix("-01") if is_first_of_month else text


def _look_alikes(draft: Draft) -> dict[Name, str]:
    """The spelling wins that the shop had before, or that most tables use."""
    groups: dict[Name, dict[str, Counter[str]]] = defaultdict(lambda: defaultdict(Counter))
    for table, name, rows in _uses(draft):
        groups[_look(name)][name[1]][table] += rows
    joined: dict[Name, str] = {}
    for (kind, _), uses in groups.items():
        if len(uses) > 1:
            ranks = {
                name: (not draft.kept.isdisjoint(own), len(own), name not in (name.upper(), name.lower()), own.total())
                for name, own in uses.items()
            }
            best = max(ranks, key=ranks.__getitem__)
            joined |= {(kind, name): best for name in uses if name != best}
    distinct = set(_distinct(draft, joined)) if joined else set()
    return {name: new for name, new in joined.items() if _look(name) not in distinct}


def _distinct(draft: Draft, joined: Mapping[Name, str]) -> Iterator[Name]:
    """Two spellings are two things if a table has a row for each, which would else repeat the other."""
    locations = {_look(("machine", row.location or "")) for row in draft.rows["locations"]}
    yield from locations & {_look(("machine", name or "")) for name in {row.machine for row in draft.rows["routings"]}}
    for table in TABLES.values():
        keys = [at for at, column in enumerate(table.columns) if column.key]
        columns = [(at, column) for at, column in _name_columns(table) if at in keys]
        steps = []
        if table.name == "routings":
            step_key = [table.column_names.index(name) for name in ("part", "route", "operation")]
            steps.append((step_key, [(at, column) for at, column in columns if at in step_key]))
        rows = draft.rows[table.name]
        respelled = _respelled(table, rows, joined)
        for key, names in [(keys, columns), *steps]:
            first: dict[tuple[Any, ...], Any] = {}
            for row, new in zip(rows, respelled, strict=True):
                own = (natural_key(new[at] or "") if table.columns[at].name == "operation" else new[at] for at in key)
                other = first.setdefault(tuple(own), row)
                yield from (_look((_kind(column, row), row[at])) for at, column in names if other[at] != row[at])
