"""The shop: valid from the moment it exists, and never changed."""

import hashlib
import json
from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any, NoReturn

from vcms_api.data import catalogue
from vcms_api.data import tables as t
from vcms_api.data.columns import Table, filled
from vcms_api.data.display import as_html
from vcms_api.data.errors import Fault, InputError, suggest
from vcms_api.data.frozen import FrozenDict
from vcms_api.data.horizon import Horizon
from vcms_api.data.order_demand import follow_orders
from vcms_api.data.ordering import NaturalKey, natural_key
from vcms_api.data.parsing import Draft, Place, plain_name, raw_table
from vcms_api.data.reading import Notes, RawTable, Reading
from vcms_api.data.rolling import roll_periods
from vcms_api.data.spelling import unify
from vcms_api.data.tables import TABLES
from vcms_api.data.timeline import Timeline
from vcms_api.data.validation import row_key, validate
from vcms_api.data.values import is_empty


class Shop:
    """The tables of a shop, each a tuple of rows in which an empty value is None.

    `Shop(routings=..., demand=...)` takes each table as a data frame or a list of mappings, and `settings`
    as a plain mapping too. Bad input raises an InputError that holds every fault.
    A table that a plugin declares is given, and read, like any other.
    """

    settings: tuple[t.Setting, ...]
    periods: tuple[t.Period, ...]
    routings: tuple[t.Routing, ...]
    routes: tuple[t.Route, ...]
    demand: tuple[t.Demand, ...]
    parts: tuple[t.Part, ...]
    machines: tuple[t.Machine, ...]
    workers: tuple[t.Worker, ...]
    skills: tuple[t.Skill, ...]
    distances: tuple[t.Distance, ...]
    locations: tuple[t.Location, ...]
    cells: tuple[t.CellMember, ...]
    rules: tuple[t.Rule, ...]
    orders: tuple[t.Order, ...]
    shifts: tuple[t.Shift, ...]
    closures: tuple[t.Closure, ...]
    components: tuple[t.Component, ...]
    booked_operations: tuple[t.BookedOperation, ...]
    booked_duties: tuple[t.BookedDuty, ...]
    floor_places: tuple[t.FloorPlace, ...]

    part_names: tuple[str, ...]
    machine_names: tuple[str, ...]
    worker_names: tuple[str, ...]
    period_names: tuple[str, ...]
    notes: Notes
    """What was assumed or passed over in reading it. Two shops are equal whatever their notes."""
    _source_notes: Notes
    """Those that a changed shop inherits. The others follow from its tables anew."""
    _places: dict[str, list[Place]]
    _rows: dict[str, tuple[Any, ...]]
    _horizon: Horizon | None = None

    def __init__(self, **tables: Any) -> None:
        self._fill(Draft(), Reading(tuple(raw_table(name, rows) for name, rows in tables.items())))

    def __getattr__(self, name: str) -> tuple[Any, ...]:
        """Gives a table. Its rows are widened if a column has been declared since the shop was made."""
        if name.startswith("_") or name not in TABLES:
            raise AttributeError(f"A shop has no table or attribute {name!r}.", name=name, obj=self)
        table, rows = TABLES[name], self._rows.get(name, ())
        if rows and type(rows[0]) is not table.row:
            rows = self._rows[name] = table.whole_rows(rows)
        return rows

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *TABLES]

    def replace(self, **tables: Any) -> "Shop":
        """Gives a new shop with these tables in place of its own. None empties a table. It may raise InputError."""
        given = tuple(raw_table(name, rows) for name, rows in tables.items())
        return build_shop(Reading(given, notes=self._source_notes), keep=self)

    def update(self, **tables: Any) -> "Shop":
        """Gives a new shop in which each given row sets its columns in the row with the same key, or is added."""
        merged = tuple(self._merged(raw_table(name, rows)) for name, rows in tables.items())
        return build_shop(Reading(merged, notes=self._source_notes), keep=self)

    def to_dict(self) -> dict[str, list[dict[str, Any]]]:
        """Gives the filled tables as plain rows, fit for JSON, a data frame or `Shop(**tables)`."""
        used = (table for table in TABLES.values() if getattr(self, table.name))
        return {table.name: [filled(table, row) for row in getattr(self, table.name)] for table in used}

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the tables. Empty columns and tables, `floor_places` and the plugins' order do not count."""
        tables = self.to_dict()
        tables.pop(t.FLOOR_PLACES, None)
        names = [name for name in TABLES.core if name in tables] + sorted(tables.keys() - TABLES.core.keys())
        ordered = {name: _with_added_columns_sorted(TABLES[name], tables[name]) for name in names}
        return hashlib.sha256(json.dumps(ordered).encode()).hexdigest()

    @cached_property
    def timeline(self) -> Timeline:
        """The start, the periods' dates, the calendars, and the hours that follow from them."""
        return Timeline(self, self._horizon)

    def setting(self, key: str) -> Any:
        """Gives the value of a setting, or None."""
        return next((row.value for row in self.settings if row.key == key), None)

    def part(self, name: str, period: str | None = None) -> t.Part:
        """Gives what `parts` says of a part, with that period's row laid over it."""
        return self._in_period("parts", name, period)  # type: ignore[no-any-return]

    def machine(self, name: str, period: str | None = None) -> t.Machine:
        """Gives what `machines` says of a machine, with that period's row laid over it."""
        return self._in_period("machines", name, period)  # type: ignore[no-any-return]

    def worker(self, name: str, period: str | None = None) -> t.Worker:
        """Gives what `workers` says of a worker, with that period's row laid over it."""
        return self._in_period("workers", name, period)  # type: ignore[no-any-return]

    def operations(self, part: str) -> Mapping[str | None, tuple[tuple[t.Routing, ...], ...]]:
        """Gives a part's routes: for each, its operations in order, and for each of those its alternatives."""
        return self._operations[part]

    def steps_left(self, order: t.Order) -> tuple[str | None, tuple[tuple[t.Routing, ...], ...]]:
        """Gives an order's route, and those of its operations that are still to do, each with its alternatives.

        An order that names no route is taken to be on the part's first route that has a step left for it.
        """
        routes = self.operations(order.part)
        for route in routes if order.route is None else [order.route]:
            operations = routes[route]
            if order.operation:
                first = natural_key(order.operation)
                operations = tuple(rows for rows in operations if natural_key(rows[0].operation) >= first)
            if operations:
                return route, operations
        raise InputError(f'The order "{order.order}" is past the last step of "{order.part}".')

    def batch(self, part: str, route: str | None = None, period: str | None = None) -> float:
        """Gives the pieces a trip: the route's, else the part's, else 1."""
        of_route = self.route(part, route).batch if self._routes else None
        return of_route or self.part(part, period).batch or 1.0

    def route(self, part: str, route: str | None) -> t.Route:
        """Gives what `routes` says of a route. A part's row without a route holds for its routes that have none."""
        found = self._routes.get((part, route)) or self._routes.get((part, None))
        table = TABLES["routes"]
        if type(found) is table.row:
            return found  # type: ignore[return-value]
        return table.whole_row(found or (part, route))  # type: ignore[no-any-return]

    def fault(self, table: str, index: int, column: str | None, message: str) -> Fault:
        """Makes a fault at the file and row that `table[index]` came from, for a model with demands of its own."""
        return Fault(message, *self._places[table][index], column)

    def _fill(self, draft: Draft, reading: Reading, *, rolling: bool = False) -> None:
        draft.faults += reading.faults
        if reading.faults:  # a file that could not be read may have held any table
            draft.unreadable |= set(TABLES) - {raw.name for raw in reading.tables}
        for raw in reading.tables:
            draft.add(raw)
        unify(draft)
        if rolling:
            roll_periods(draft)
        source_notes = reading.notes + draft.take_notes()
        horizon = follow_orders(draft)
        names = validate(draft, horizon)
        if draft.faults:
            raise InputError(*sorted(draft.faults, key=lambda fault: (fault.file or "", fault.row or 0)))
        vars(self).update(
            _rows={name: tuple(rows) for name, rows in draft.rows.items()},
            part_names=names.parts,
            machine_names=names.machines,
            worker_names=names.workers,
            period_names=names.periods,
            notes=source_notes + draft.take_notes(),
            _source_notes=source_notes,
            _places=draft.places,
            _horizon=horizon,
        )

    def _merged(self, changes: RawTable) -> RawTable:
        if changes.name not in TABLES:
            raise InputError(f'"{changes.name}" is not a table. {suggest(changes.name, TABLES)}')
        table = TABLES[changes.name]
        rows = {row_key(table, row): filled(table, row) for row in getattr(self, table.name)}
        for change in changes.rows:
            change = {plain_name(heading): value for heading, value in change.items()}
            if all(map(is_empty, change.values())):
                continue
            probe = Draft()
            probe.add(RawTable(table.name, table.name, [dict.fromkeys(table.column_names) | change]))
            rows.setdefault(row_key(table, probe.rows[table.name][0]), {}).update(change)
        return RawTable(table.name, table.name, list(rows.values()))

    @cached_property
    def _by_name(self) -> Mapping[tuple[str, str, str | None], Any]:
        keys = {"parts": "part", "machines": "machine", "workers": "worker"}
        return {
            (table, getattr(row, key), row.period): row for table, key in keys.items() for row in getattr(self, table)
        }

    @cached_property
    def _routes(self) -> Mapping[tuple[str, str | None], t.Route]:
        return {(row.part, row.route): row for row in self.routes}

    @cached_property
    def _operations(self) -> Mapping[str, Mapping[str | None, tuple[tuple[t.Routing, ...], ...]]]:
        found: dict[str, dict[str | None, dict[NaturalKey, list[t.Routing]]]] = {}
        for row in self.routings:
            steps = found.setdefault(row.part, {}).setdefault(row.route, {})
            steps.setdefault(natural_key(row.operation), []).append(row)
        return {
            part: MappingProxyType(
                {route: tuple(tuple(steps[key]) for key in sorted(steps)) for route, steps in routes.items()}
            )
            for part, routes in found.items()
        }

    def __getstate__(self) -> dict[str, Any]:
        cached = {name for name, value in vars(Shop).items() if isinstance(value, cached_property)}
        state = {name: value for name, value in dict(vars(self)).items() if name not in cached}
        del state["_rows"]
        tables = self._tables()
        state |= {name: list(map(tuple, rows)) for name, rows in tables.items()}  # named ones pickle slowly
        columns = {name: TABLES[name].column_names for name in tables}
        return state | {"_columns": columns, "_declarations": catalogue.declarations()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The process that pickled the shop may have had other plugins, or an earlier VCMS with fewer columns."""
        state = dict(state)
        catalogue.adopt(state.pop("_declarations", ()))
        columns, tables = state.pop("_columns", {}), {}
        for name, table in TABLES.items():
            rows = state.pop(name, ())
            if columns.get(name) == table.column_names:
                tables[name] = tuple(map(table.row._make, rows))
            elif name in columns:
                tables[name] = table.whole_rows(dict(zip(columns[name], row, strict=True)) for row in rows)
            else:
                tables[name] = table.whole_rows(rows)
        vars(self).update(state, _rows=tables)

    def _in_period(self, table_name: str, name: str, period: str | None) -> Any:
        table = TABLES[table_name]
        usual = self._by_name.get((table_name, name, None), (name,))
        if type(usual) is not table.row:
            usual = table.whole_row(usual)
        special = self._by_name.get((table_name, name, period))
        if period is None or special is None:
            return usual
        return usual._replace(**{field: value for field, value in special._asdict().items() if value is not None})

    def _tables(self) -> FrozenDict[Any]:
        return FrozenDict((name, getattr(self, name)) for name in TABLES)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Shop) and self._tables() == other._tables()

    def __hash__(self) -> int:
        return hash(self.digest)

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("A shop cannot be changed. Its replace() and update() give a new one.")

    __delattr__ = __setattr__

    def _repr_html_(self) -> str | None:
        return as_html(self)

    def __repr__(self) -> str:
        return (
            f"<Shop: {len(self.part_names)} parts, {len(self.machine_names)} machines, "
            f"{len(self.worker_names)} workers, {len(self.period_names)} periods>"
        )


def _with_added_columns_sorted(table: Table, rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    names = [column.name for column in table.columns if not column.is_added]
    if len(names) == len(table.columns):
        return rows
    names += sorted(column.name for column in table.columns if column.is_added)
    return [{name: row[name] for name in names if name in row} for row in rows]


def build_shop(reading: Reading, keep: Shop | None = None, *, rolling: bool = False) -> Shop:
    """Makes the shop of the tables that were read, and of those tables of `keep` that were not read.

    With `rolling`, new demand may bring new periods. An InputError holds every fault.
    """
    draft = Draft()
    if keep is not None:
        draft.kept = set(TABLES) - {raw.name for raw in reading.tables}
        for name in draft.kept:
            draft.rows[name], draft.places[name] = list(getattr(keep, name)), list(keep._places.get(name, ()))
    shop = Shop.__new__(Shop)
    shop._fill(draft, reading, rolling=rolling and keep is not None)
    return shop
