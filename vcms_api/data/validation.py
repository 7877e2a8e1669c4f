"""The faults that show only between rows: repeated keys, and names that no table defines."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import repeat
from typing import Any

from vcms_api.data.columns import Table, filled
from vcms_api.data.errors import Fault, closest, listing, suggest
from vcms_api.data.horizon import MOST_PERIODS, Horizon, dated_spans
from vcms_api.data.ordering import natural_key, order_periods
from vcms_api.data.parsing import ONLY_PERIOD, SLIP_LIKENESS, Draft
from vcms_api.data.spelling import folded
from vcms_api.data.tables import TABLES
from vcms_api.data.time_validation import validate_time

_DEFINED_IN = {
    "part": ("routings",),
    "machine": ("machines", "routings"),
    "worker": ("workers", "skills"),
    "period": ("periods", "demand"),
    "place": ("machines", "routings", "locations"),
}
_WHEN_EMPTY = {("machines", "kind"): "cell", ("parts", "stock"): 0}
"""What an empty value means in the columns that cannot vary by period."""
_MOST_SUGGESTIONS = 50
"""Each suggestion compares against every known name, which is slow in a file of nothing but faults."""


@dataclass(frozen=True)
class Names:
    """The names that a shop defines, periods in their order."""

    parts: tuple[str, ...]
    machines: tuple[str, ...]
    workers: tuple[str, ...]
    periods: tuple[str, ...]


def validate(draft: Draft, horizon: Horizon | None) -> Names:
    """Adds the faults between rows to the draft. A shop with orders or a start has the periods of its horizon."""
    rows = draft.rows
    if not rows["routings"] and "routings" not in draft.unreadable:
        draft.faults.append(Fault("The shop has no routings. It needs rows of part, operation and machine."))
        draft.unreadable.add("routings")
    for table in TABLES.values():
        _keys_are_unique(draft, table)
        _fixed_columns_do_not_vary(draft, table)
    _operations_have_numbers(draft)
    names = Names(
        parts=_distinct(row.part for row in rows["routings"]),
        machines=_roster(draft, "machine", "routings"),
        workers=_roster(draft, "worker", "skills") or _distinct(row.worker for row in rows["routings"]),
        periods=tuple(horizon.spans) if horizon else _periods(draft),
    )
    if horizon and len(names.periods) > MOST_PERIODS:
        message = f"From {names.periods[0]} on, the shop has more periods than the limit of {MOST_PERIODS:,}."
        draft.faults.append(Fault(f"{message} Check the years of the start and of the orders' due dates."))
    elif len(names.periods) > MOST_PERIODS:
        message = f"The shop has {len(names.periods):,} periods, and the limit is {MOST_PERIODS:,}."
        draft.faults.append(Fault(f"{message} Sum dates into weeks or months with --set period=month."))
    _names_are_defined(draft, names, horizon)
    _routes_are_defined(draft)
    _rules_make_sense(draft)
    validate_time(draft)
    _warn_of_look_alikes(draft, names)
    return names


def row_key(table: Table, row: Any) -> tuple[Any, ...]:
    """Gives the values of a whole row's key, in which `0010` and `10` are the same operation."""
    return next(_row_keys(table, [row]))


def _row_keys(table: Table, rows: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
    """Gives the key of each row. It goes column by column, which is quicker for a long table."""
    columns = []
    for at, column in enumerate(table.columns):
        if column.key:
            values = [row[at] for row in rows]
            if column.name == "operation":
                values = [natural_key(value) if value else value for value in values]
            columns.append(values)
    return zip(*columns, strict=True) if columns else repeat((), len(rows))


def _distinct(names: Iterable[str | None]) -> tuple[str, ...]:
    return tuple(name for name in dict.fromkeys(names) if name is not None)


def _keys_are_unique(draft: Draft, table: Table) -> None:
    first: dict[tuple[Any, ...], int] = {}
    rows = draft.rows[table.name]
    for index, values in enumerate(_row_keys(table, rows)):
        earlier = first.setdefault(values, index)
        if earlier == index:
            continue
        key = {c: value for c, value in zip(table.columns, rows[index], strict=True) if c.key}
        if any(column.required and value is None for column, value in key.items()):
            continue
        file, number = draft.places[table.name][earlier]
        where = f"row {number}" + ("" if file == draft.places[table.name][index][0] else f" of {file}")
        said = ", ".join(f'{column.name} "{value}"' for column, value in key.items() if value is not None)
        message = f"duplicate of {where}: {said}. Join the two rows, or remove one."
        draft.fault(table.name, index, table.columns[0].name, message)


def _fixed_columns_do_not_vary(draft: Draft, table: Table) -> None:
    fixed = [column.name for column in table.columns if not column.by_period]
    if not fixed or "period" not in table.column_names:
        return
    rows = draft.rows[table.name]
    without_period = {row_key(table, row): row for row in rows if row.period is None}
    for index, row in enumerate(rows):
        if not row.period:
            continue
        usual_row = without_period.get(row_key(table, row._replace(period=None)))
        for name in fixed:
            usual = getattr(usual_row, name, None)
            if usual is None:
                usual = _WHEN_EMPTY.get((table.name, name))
            if getattr(row, name) not in (None, usual):
                message = f'cannot vary by period. Give it in a row of "{row[0]}" that has no period.'
                draft.fault(table.name, index, name, message)


def _operations_have_numbers(draft: Draft) -> None:
    for index, row in enumerate(draft.rows["routings"]):
        if row.operation and len(natural_key(row.operation)) == 1:
            message = f'"{row.operation}" holds no number, so its order is unknown. Use 10, 20, 30, ...'
            draft.fault("routings", index, "operation", message)


def _roster(draft: Draft, kind: str, user: str) -> tuple[str, ...]:
    """Gives the names of the machines or workers, which the table `user` refers to.

    A table that lists most of them is taken to list them all.
    """
    table = f"{kind}s"
    rows = draft.rows[table]
    uses = Counter(getattr(row, kind) for row in draft.rows[user])
    used = _distinct(uses)
    listed = _distinct(getattr(row, kind) for row in rows)
    described = {getattr(row, kind) for row in rows if row.period is None}
    is_complete = 2 * len(described.intersection(used)) > len(used)
    known = described.union(used)
    for index, row in enumerate(rows if user not in draft.unreadable else ()):
        name = getattr(row, kind)
        if name is None or name in uses:
            continue
        if name not in known and known:  # a holiday or a repair that would miss its target
            draft.fault(table, index, kind, f'"{name}" is named in this row alone. {suggest(name, known)}')
            continue
        meant = _meant_by(name, used)
        if meant and meant not in listed and not is_complete:
            draft.fault(table, index, kind, f'"{name}" is not in {user}. Did you mean "{meant}"?')
        elif meant in listed:
            draft.warnings.append(f'The {kind} "{name}" is not in {user}. Did you mean "{meant}"?')
    if is_complete:
        return listed
    names = _distinct((*listed, *used))
    unlisted = names[len(listed) :]
    if listed and unlisted:
        draft.assumed.append(f"Not in {table}, so one of each with unlimited hours: {listing(unlisted)}.")
    common = [name for name in names if uses[name] > 1]
    for name in [name for name in unlisted if uses[name] == 1][:_MOST_SUGGESTIONS]:
        meant = _meant_by(name, common)
        if meant:
            draft.warnings.append(f'The {kind} "{name}" is in just one row of {user}. Did you mean "{meant}"?')
    return names


def _meant_by(name: str, listed: Collection[str]) -> str | None:
    """`Lahte` is a slip for `Lathe`, but `Lathe 2` is none for `Lathe 1`, nor `Mill B` for `Mill A`."""
    near = closest(name, listed, SLIP_LIKENESS)
    if near is None:
        return None
    marks = [re.findall(r"\d+|\b\w\b", text.casefold()) for text in (name, near)]
    return near if marks[0] == marks[1] else None


def _periods(draft: Draft) -> tuple[str, ...]:
    if draft.rows["periods"]:
        return _distinct(row.period for row in draft.rows["periods"])
    names = _distinct(row.period for row in draft.rows["demand"])
    ordered = tuple(order_periods(names))
    if ordered != names and not all(re.search(r"\d{4}", name) or name.isdecimal() for name in names):
        order = listing(ordered, 14)  # without a year, Dec may well come before Jan
        draft.assumed.append(f"Periods run in the order {order}. For another order, add a periods table.")
    return ordered or (ONLY_PERIOD,)


def _names_are_defined(draft: Draft, names: Names, horizon: Horizon | None) -> None:
    locations = _distinct(row.location for row in draft.rows["locations"])
    known = {
        "part": dict.fromkeys(names.parts),
        "machine": dict.fromkeys(names.machines),
        "worker": dict.fromkeys(names.workers),
        "period": dict.fromkeys(names.periods),
        "place": dict.fromkeys(names.machines + locations),
    }

    @cache
    def message(kind: str, name: str) -> str:
        home = next((table for table in _DEFINED_IN[kind] if draft.rows[table]), _DEFINED_IN[kind][0])
        near = closest(name, known[kind]) if len(draft.faults) < _MOST_SUGGESTIONS else None
        advice = f'Did you mean "{near}"?' if near else f"Correct it, or add it to {home}."
        return f'{kind} "{name}" is not in {home}. {advice}'

    def check(table: str, index: int, column: str, kind: str | None, name: str | None) -> None:
        unknown = name is not None and kind in known and name not in known[kind]
        if unknown and table == "closures" and kind == "worker" and not names.workers:
            unknown = False
        if unknown and name and kind == "period" and table != "demand" and horizon and horizon.is_dated:
            unknown = not _lies_outside(name, horizon)
        if unknown and kind and draft.unreadable.isdisjoint(_DEFINED_IN[kind]):
            draft.fault(table, index, column, message(kind, name))

    components = {name for row in draft.rows["components"] for name in (row.part, row.component)}
    for table in TABLES.values():
        for at, column in enumerate(table.columns if table.name != "components" else ()):
            rows = draft.rows[table.name] if column.refers_to else []
            if {row[at] for row in rows} <= {None, *known.get(column.refers_to or "", ())}:
                continue
            for index, row in enumerate(rows):
                kind = row.kind if column.refers_to == "kind" else column.refers_to
                if table.name != "parts" or not (_is_only_a_name(row) or row.part in components):
                    check(table.name, index, column.name, kind, row[at])
    if not names.workers and any(row.kind == "worker" for row in draft.rows["closures"]):
        draft.warnings.append("The shop has no workers yet, so their absence in closures has no effect.")
    idle = [row.part for row in draft.rows["parts"] if _is_only_a_name(row) and row.part not in known["part"]]
    idle = [part for part in idle if part not in components]
    if idle:
        draft.warnings.append(f"These are in parts but not in routings, so they visit no machine: {listing(idle)}.")
    for index, rule in enumerate(draft.rows["rules"]):
        if rule.rule in ("together", "apart"):
            check("rules", index, "other", rule.kind, rule.other)


def _lies_outside(period: str, horizon: Horizon) -> bool:
    """The horizon moves with the start and the orders, so a row may be for a period that is not planned now."""
    span = (dated_spans([period]) or {}).get(period)
    planned = list(horizon.spans.values())
    return span is not None and (span.start < planned[0].start or span.start >= planned[-1].end)


def _is_only_a_name(row: Any) -> bool:
    """Such a row lists a part that need not have a routing. Any other would lose its figures to a slip in the name."""
    return filled(TABLES["parts"], row).keys() - {"description"} == {"part"}


def _routes_are_defined(draft: Draft) -> None:
    routes: dict[str, dict[str | None, None]] = {}
    for row in draft.rows["routings"]:
        routes.setdefault(row.part, {})[row.route] = None
    for table in ("routes", "demand", "orders"):
        for index, row in enumerate(draft.rows[table]):
            if row.route is not None and row.part in routes and row.route not in routes[row.part]:
                named = [route for route in routes[row.part] if route]
                advice = suggest(row.route, named) if named else "Leave it empty."
                draft.fault(table, index, "route", f'"{row.part}" has no route "{row.route}". {advice}')
    mixed = [part for part, own in routes.items() if None in own and len(own) > 1]
    if mixed:
        draft.warnings.append(
            f"Some routing rows of {listing(mixed)} name a route and some do not. "
            "Those without count as a route of their own."
        )


def _rules_make_sense(draft: Draft) -> None:
    for index, rule in enumerate(draft.rows["rules"]):
        if rule.count is not None and (rule.rule != "pin" or rule.kind == "part"):
            draft.fault("rules", index, "count", "only the pin of a machine or worker has a count. Leave it empty.")
        if rule.rule not in ("together", "apart"):
            continue
        if rule.kind == "part":
            draft.fault("rules", index, "rule", f"{rule.rule} is not for parts. Use pin or forbid.")
        elif rule.name == rule.other and rule.name is not None:
            draft.fault("rules", index, "other", f'"{rule.name}" stands on both sides. Name another.')


def _warn_of_look_alikes(draft: Draft, names: Names) -> None:
    """A table that defines names cannot be wrong about them, but one slip there splits a part in two."""
    for kind, own in vars(names).items():
        first: dict[str, str] = {}
        pairs = []
        for name in own:
            look = folded(name).rstrip(".,;")
            if first.setdefault(look, name) != name:
                pairs.append(f'"{first[look]}" and "{name}"')
        if pairs:
            draft.warnings.append(
                f"These count as different {kind}: {listing(pairs)}. If they are one, spell them alike."
            )
