"""Turns raw rows into typed ones, and finds the faults that a row has by itself."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import Any

from vcms_api.data.columns import Table, filled, rows_of_columns
from vcms_api.data.errors import Fault, InputError, closest, listing, suggest
from vcms_api.data.moments import dates_among
from vcms_api.data.reading import Notes, RawTable
from vcms_api.data.tables import SETTINGS, TABLES, Setting
from vcms_api.data.values import is_empty, read_each, read_value

Place = tuple[str, int]
ONLY_PERIOD = "1"
SLIP_LIKENESS = 0.8
"""A name that is so like a known one is taken for a slip of the pen. That allows one letter in five."""


@dataclass
class Draft:
    """A shop on its way to being valid. A value with a fault is left empty, so that the checks go on."""

    rows: dict[str, list[Any]] = field(default_factory=lambda: {name: [] for name in TABLES})
    places: dict[str, list[Place]] = field(default_factory=lambda: {name: [] for name in TABLES})
    faults: list[Fault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    unreadable: set[str] = field(default_factory=set)
    """Tables that lack a required column. What they would have defined is not missed elsewhere."""
    kept: set[str] = field(default_factory=set)
    """Tables that come from the shop as it was."""

    def fault(self, table: str, index: int, column: str | None, message: str) -> None:
        """Notes a fault at the place that a table's row came from."""
        self.faults.append(Fault(message, *self.places[table][index], column))

    def setting(self, key: str) -> Any:
        """Gives the value of a setting, or None."""
        return next((row.value for row in self.rows["settings"] if row.key == key), None)

    def take_notes(self) -> Notes:
        """Gives what was assumed and warned of since the last call."""
        notes = Notes(totals={}, assumed=tuple(self.assumed), warnings=tuple(self.warnings))
        self.assumed, self.warnings = [], []
        return notes

    def add(self, raw: RawTable) -> None:
        """Reads raw rows into their table, and notes their faults."""
        if raw.name not in TABLES:
            self.faults.append(Fault(f'"{raw.name}" is not a table. {suggest(raw.name, TABLES)}', raw.file))
            return
        table = TABLES[raw.name]
        headings = self._match_headings(raw, table)
        if headings is None:
            self.unreadable.add(table.name)
            return
        numbered = zip(raw.row_numbers or range(1, len(raw.rows) + 1), raw.rows, strict=True)
        given = [(number, row) for number, row in numbered if not all(map(is_empty, row.values()))]
        places, columns = [(raw.file, number) for number, _ in given], []
        dated = [
            headings[column.name] for column in table.columns if column.holds == "moment" and column.name in headings
        ]
        dates = dates_among(row.get(heading) for heading in dated for _, row in given)
        for column in table.columns:
            heading = headings.get(column.name)
            if heading is None:
                columns.append([ONLY_PERIOD if column.required else None] * len(given))
                continue
            read = partial(read_value, column=column, dates=dates)
            values, errors = read_each([row.get(heading) for _, row in given], read)
            columns.append(values)
            self.faults += (Fault(error, *places[index], column.name) for index, error in errors.items())
        rows = rows_of_columns(table, columns)
        self.rows[table.name] += map(self._read_setting, rows, places) if table.row is Setting else rows
        self.places[table.name] += places

    def _read_setting(self, row: Setting, place: Place) -> Setting:
        """A key that is not near a known one is kept as text: it may be an option of a plugin's model."""
        name = plain_name(row.key or "")
        if name in SETTINGS:
            try:
                return Setting(name, read_value(row.value, SETTINGS[name]))
            except ValueError as error:
                self.faults.append(Fault(f"{name}: {error}", *place, "value"))
                return Setting(name, None)
        meant = closest(name, SETTINGS, SLIP_LIKENESS)
        if meant == "start":  # a plugin's option may well be called "starts" or "restart"
            self.warnings.append(f'"{row.key}" is no setting of VCMS. Did you mean "start"?')
        elif meant:
            self.faults.append(Fault(f'"{row.key}" is no setting. {suggest(name, SETTINGS)}', *place, "key"))
        return row

    def _match_headings(self, raw: RawTable, table: Table) -> dict[str, str] | None:
        """Gives the heading that holds each column, or None if a required column is missing."""
        given = dict.fromkeys(chain.from_iterable(raw.rows))
        found: dict[str, str] = {}
        for heading in given:
            name = plain_name(heading)
            if name in table.column_names and found.setdefault(name, heading) != heading:
                self.faults.append(Fault("stands twice. Remove one of the two.", raw.file, None, name))
        unknown = [str(heading) for heading in given if plain_name(heading) not in table.column_names]
        missing = [c.name for c in table.columns if c.required and c.name not in found and given]
        if table.name == "demand" and missing == ["period"] and set(given) == set(found.values()):
            self.assumed.append(f"{raw.file} has no column period: all demand is in period {ONLY_PERIOD}.")
            return found
        for name in missing:
            near = closest(name, unknown)
            advice = f'Did you mean it by "{near}"? Rename that.' if near else "Add it, or rename one."
            advice += f" The headings are: {listing(map(str, given), 12)}."
            self.faults.append(Fault(f"is missing. {advice}", raw.file, None, name))
        for heading in unknown:
            if any(not is_empty(row.get(heading)) for row in raw.rows):
                near = closest(plain_name(heading), set(table.column_names) - set(found))
                advice = f' Did you mean "{near}"?' if near else ""
                self.warnings.append(f'{raw.file}: column "{heading}" is unknown and was not read.{advice}')
        return None if missing else found


def plain_name(heading: object) -> str:
    """Gives a table's or column's name as it is declared: `Labour time` gives `labour_time`."""
    return "_".join(str(heading).lower().replace("-", " ").split()).replace("labor_", "labour_")


def raw_table(name: str, given: Any) -> RawTable:
    """Takes the rows that a script passes: mappings, a shop's own rows, a data frame, or settings as a mapping."""
    if given is None:
        given = ()
    elif hasattr(given, "to_dicts"):  # Polars
        given = given.to_dicts()
    elif hasattr(given, "reset_index"):  # pandas
        given = given.reset_index(drop=not any(given.index.names)).to_dict("records")
    elif name == "settings" and isinstance(given, Mapping):
        given = [{"key": key, "value": value} for key, value in given.items()]
    if isinstance(given, Iterable) and not isinstance(given, str | Mapping):
        table = TABLES.get(name)
        rows = [_by_column(table, row) if table and table.is_named_row(row) else row for row in given]
        if all(isinstance(row, Mapping) for row in rows):
            return RawTable(name, name, rows)
    raise InputError(Fault("must be a data frame, or a list of rows that map columns to values.", name))


def _by_column(table: Table, row: tuple[Any, ...]) -> dict[str, Any]:
    return filled(table, row if type(row) is table.row else table.whole_row(row))
