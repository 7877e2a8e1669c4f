"""A table as the editor lays it out: as a list, a pivot table or the settings. A change only gives new rows."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from vcms_api import SETTINGS, TABLES, Column, Fault, Model, natural_key, plugins
from vcms_desktop.state.names import descriptions, names_of, title
from vcms_desktop.state.rows import Rows, Tables, named_rows, new_row
from vcms_desktop.state.typed import value_of
from vcms_desktop.state.typed_dates import clock_of, moment_of, start_of, telling_dates, weekday_of
from vcms_desktop.state.wording import in_planners_words

Position = tuple[int, int]
"""A line and a column."""
_UNITS = {
    "time": "h a piece", "setup": "h a lot", "labour_time": "h a piece", "quantity": "pieces", "due": "h",
    "scrap": "share, as 0.02", "wait": "h", "efficiency": "as 0.9", "ordered": "pieces",
    "batch": "pieces a trip", "stock": "pieces", "hours": "h a period", "overtime_hours": "h a period", "mtbf": "h",
    "mttr": "h", "overtime_cost": "an hour", "hourly_cost": "an hour", "crossing_cost": "a trip",
    "handling_cost": "a trip", "travel_cost": "a piece and distance", "setup_cost": "a lot", "overhead": "a period",
    "salary": "a period", "holding_cost": "a piece and period",
    **dict.fromkeys(("production_cost", "subcontract_cost", "shortage_cost", "delay_cost"), "a piece"),
}  # fmt: skip
TIME_TABLES = ("orders", "shifts", "closures", "components")
"""These are offered with all their columns, whatever the model reads."""
_TIME_COLUMNS = ("wait", "family")
_TIME_SETTINGS = ("start", "release_days", "move_hours", "handover_hours", "family_setup", "component_orders")


@dataclass(frozen=True)
class Heading:
    text: str
    help: str = ""
    is_number: bool = False
    is_editable: bool = True
    holds: str | None = None
    """As `Column.holds`."""


def _heading(column: Column) -> Heading:
    text = title(column.name)
    if column.name in _UNITS and not (column.is_added or column.holds):
        text += f"\n{_UNITS[column.name]}"
    is_worked_out = column.name == "ordered" and not column.is_added
    return Heading(text, column.help, column.type != "text", not is_worked_out, column.holds)


def _has_time(tables: Tables) -> bool:
    return any(tables[name] for name in TIME_TABLES)


def shown_columns(table: str, tables: Tables, model: Model | None) -> Sequence[Column]:
    """Gives the columns that the model reads, descriptions, and in a shop with orders or shifts those that they use."""
    read = model.columns(table) if model else ()
    if table in TIME_TABLES or not read:
        return TABLES[table].columns
    more = {"description", *(_TIME_COLUMNS if _has_time(tables) else ()), *(["ordered"] if tables["orders"] else ())}
    columns = [column for column in TABLES[table].columns if column in read or column.name in more]
    return sorted(columns, key=lambda column: (column is not columns[0], column.name != "description"))


class EditableTable(ABC):
    """A table as lines of values below headings. Writing to a line from `len(lines)` on adds one."""

    headings: list[Heading]
    lines: Sequence[Sequence[Any]]
    can_grow = True

    def __init__(self, table: str, tables: Tables) -> None:
        self.table = TABLES[table]
        self._tables = tables
        self._rows = tables[table]

    @abstractmethod
    def written(self, texts: Mapping[Position, str]) -> Rows:
        """Gives the table's rows as they are once these texts are typed in."""

    @abstractmethod
    def without(self, lines: Collection[int]) -> Rows:
        """Gives the table's rows as they are once these lines are deleted."""

    @abstractmethod
    def choices(self, position: Position) -> Sequence[str]:
        """Gives the values to offer at a position."""

    @abstractmethod
    def locate(self, fault: Fault) -> Position | None:
        """Finds the position that a fault is about."""

    def follow(self, old: "EditableTable") -> None:  # noqa: B027
        """Keeps the lines where they were before an edit. A list and the settings do so by themselves."""

    def kind_of_name(self, position: Position) -> str | None:
        """Says what a position names, such as "part"."""
        return None

    def holds(self, position: Position) -> str | None:
        """Says whether a position holds a moment, a time of day or a weekday."""
        return self.headings[position[1]].holds

    def descriptions(self, position: Position) -> Mapping[str, str]:
        """Gives the descriptions of the names that can stand at a position."""
        kind = self.kind_of_name(position)
        return {} if self.table.name == f"{kind}s" else self._descriptions.get(kind, {})

    @cached_property
    def _descriptions(self) -> dict[str | None, dict[str, str]]:
        return {kind: descriptions(kind, self._tables) for kind in ("part", "machine")}

    def _typed(self, text: str, holds: str | None, *, is_number: bool, beside: Sequence[str] = ()) -> Any:
        text = text.strip()
        if not (text and holds):
            return value_of(text, is_number=is_number)
        if holds == "moment":
            return moment_of(text, start_of(self._tables), beside)
        return weekday_of(text) if holds == "weekday" else clock_of(text)

    def _blank(self) -> list[Any]:
        return [None] * len(self.table.columns)


class ListTable(EditableTable):
    """A line for each row, with the given columns."""

    def __init__(self, table: str, tables: Tables, columns: Sequence[Column]) -> None:
        super().__init__(table, tables)
        self._columns = columns
        self._places = [self.table.columns.index(column) for column in columns]
        self.headings = [_heading(column) for column in columns]
        self.lines = [[row[at] for at in self._places] for row in self._rows]

    def written(self, texts: Mapping[Position, str]) -> Rows:
        changed: dict[int, list[Any]] = {}
        dates = telling_dates(text for (_, column), text in texts.items() if self.headings[column].holds == "moment")
        for (line, column), text in texts.items():
            heading = self.headings[column]
            row = changed.setdefault(line, list(self._rows[line]) if line < len(self._rows) else self._blank())
            row[self._places[column]] = self._typed(text, heading.holds, is_number=heading.is_number, beside=dates)
        added = [tuple(changed[line]) for line in sorted(changed) if line >= len(self._rows)]
        kept = [tuple(changed[line]) if line in changed else row for line, row in enumerate(self._rows)]
        return kept + [row for row in added if any(value is not None for value in row)]

    def without(self, lines: Collection[int]) -> Rows:
        return [row for line, row in enumerate(self._rows) if line not in lines]

    def choices(self, position: Position) -> Sequence[str]:
        column = self._columns[position[1]]
        if self.table.name == "orders" and column.name in ("route", "operation"):
            part = self._row_at(position).get("part")
            own = (row[column.name] for row in named_rows("routings", self._tables) if row["part"] == part)
            return sorted({str(value) for value in own if value is not None}, key=natural_key)
        if self.table.name == "orders" and column.key:
            return ()
        return column.choices or names_of(self.kind_of_name(position), self._tables)

    def kind_of_name(self, position: Position) -> str:
        column = self._columns[position[1]]
        kind = column.refers_to or column.name
        if kind == "feeds":
            return "order"
        if kind == "other":
            kind = "kind" if self._row_at(position).get("rule") in ("together", "apart") else "cell"
        if kind == "kind" and column.name != "kind":
            kind = self._row_at(position).get("kind") or "machine"
        return kind

    def _row_at(self, position: Position) -> dict[str, Any]:
        return self.table.as_row(self._rows[position[0]]) if position[0] < len(self._rows) else {}

    def locate(self, fault: Fault) -> Position | None:
        names = [column.name for column in self._columns]
        if not fault.row or fault.row > len(self._rows):
            return None
        return fault.row - 1, names.index(fault.column) if fault.column in names else 0


class PivotTable(EditableTable):
    """Names down the side, those of the column `across` along the top, and the column `inside` between them."""

    def __init__(
        self, table: str, tables: Tables, side: Sequence[str], across: str, inside: str, more: Sequence[str]
    ) -> None:
        super().__init__(table, tables)
        at = self.table.column_names.index
        self._side = [at(name) for name in side if name == side[0] or any(row[at(name)] for row in self._rows)]
        self._across = at(across)
        self._inside = at(inside)
        self._top = list(dict.fromkeys([*names_of(across, tables), *more])) or ["1"]
        column = self.table.columns[self._inside]
        self.headings = [Heading(title(self.table.column_names[own])) for own in self._side]
        described = descriptions(across, tables)
        texts = (f"{name}\n{described[name]}" if name in described else name for name in self._top)
        self.headings += [Heading(text, column.help, column.type != "text") for text in texts]
        keys = dict.fromkeys(map(self._key, self._rows))
        listed = {key[0] for key in keys}
        rest = (None,) * (len(self._side) - 1)
        self._keys = sorted(
            [*keys, *((name, *rest) for name in names_of(side[0], tables) if name not in listed)],
            key=lambda key: natural_key(str(key[0] or "")),
        )
        self._found = {(self._key(row), row[self._across]): number for number, row in enumerate(self._rows)}
        usual = next(iter(column.choices), None)
        stored = {place: self._rows[number][self._inside] for place, number in self._found.items()}
        values = {place: usual if value is None else value for place, value in stored.items()}
        self.lines = [[*key, *(values.get((key, name)) for name in self._top)] for key in self._keys]

    def follow(self, old: EditableTable) -> None:
        """A new name stays in the line in which it was typed, or else the next keys would edit another's line."""
        if isinstance(old, PivotTable) and len(old._keys) <= len(self._keys):
            lines = dict(zip(self._keys, self.lines, strict=True))
            before = set(old._keys)
            new = (key for key in dict.fromkeys([*map(self._key, self._rows), *self._keys]) if key not in before)
            self._keys = [key if key in lines else next(new) for key in old._keys] + list(new)
            self.lines = [lines[key] for key in self._keys]

    def _key(self, row: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(row[at] for at in self._side)

    def written(self, texts: Mapping[Position, str]) -> Rows:
        rows: list[list[Any] | None] = [list(row) for row in self._rows]
        by_line: dict[int, dict[int, str]] = {}
        for (line, column), text in sorted(texts.items()):
            by_line.setdefault(line, {})[column] = text.strip()
        known = set(self._keys)
        width = len(self._side)
        nobody = (None,) * width
        olds = {line: self._keys[line] if line < len(self._keys) else nobody for line in by_line}
        keys = {n: tuple(own.get(at, was) or None for at, was in enumerate(olds[n])) for n, own in by_line.items()}
        named = set(keys.values())
        for line, own in by_line.items():
            key = keys[line]
            # A new name renames its line, unless a paste has only moved the old one. A known name is filled in.
            if key in known:
                old = key
            elif olds[line] in named:
                old = nobody
            else:
                old = olds[line]
            if key != old:
                for number in (self._found[old, name] for name in self._top if (old, name) in self._found):
                    rows[number] = self._named(rows[number] or self._blank(), key)
            for column, text in own.items():
                if column >= width:
                    self._set(rows, old, key, self._top[column - width], text)
            if old == nobody and key[0] and not any(text for column, text in own.items() if column >= width):
                self._set(rows, old, key, self._top[0], "0" if self.headings[-1].is_number else "skilled")
        return [tuple(row) for row in rows if row]

    def _named(self, row: list[Any], key: Sequence[Any]) -> list[Any]:
        return [key[self._side.index(at)] if at in self._side else value for at, value in enumerate(row)]

    def _set(
        self, rows: list[list[Any] | None], stored: tuple[Any, ...], key: tuple[Any, ...], name: str, text: str
    ) -> None:
        number = self._found.get((stored, name))
        row = self._named((rows[number] if number is not None else None) or self._blank(), key)
        row[self._across] = name
        row[self._inside] = self._value(text)
        if number is not None:
            rows[number] = row if text else None
        elif text:
            rows.append(row)

    def _value(self, text: str) -> Any:
        choices = self.table.columns[self._inside].choices
        if choices and text.casefold() in ("x", "1"):
            return choices[0]
        begun = (choice for choice in choices if choice.startswith(text.casefold()))
        return next(begun, value_of(text, is_number=not choices))

    def without(self, lines: Collection[int]) -> Rows:
        gone = {key for line, key in enumerate(self._keys) if line in lines}
        return [row for row in self._rows if self._key(row) not in gone]

    def choices(self, position: Position) -> Sequence[str]:
        kind = self.kind_of_name(position)
        return names_of(kind, self._tables) if kind else self.table.columns[self._inside].choices

    def kind_of_name(self, position: Position) -> str | None:
        return self.table.column_names[self._side[position[1]]] if position[1] < len(self._side) else None

    def locate(self, fault: Fault) -> Position | None:
        if not fault.row or fault.row > len(self._rows):
            return None
        row = self._rows[fault.row - 1]
        names = [self.table.column_names[at] for at in self._side]
        if fault.column in names or row[self._across] not in self._top:
            return self._keys.index(self._key(row)), names.index(fault.column) if fault.column in names else 0
        return self._keys.index(self._key(row)), len(names) + self._top.index(row[self._across])


class SettingsTable(EditableTable):
    """A line for each setting that the model reads, or that has a value."""

    can_grow = False

    def __init__(self, tables: Tables, model: Model | None) -> None:
        super().__init__("settings", tables)
        helps = {key: column.help for key, column in SETTINGS.items()}
        helps |= {key: field.description or "" for key, field in (model.options.model_fields if model else {}).items()}
        read = [*model.reads.get("settings", ()), *model.options.model_fields] if model and model.reads else helps
        self._settings = named_rows("settings", tables)
        values = {row["key"]: row["value"] for row in self._settings}
        self._keys = list(dict.fromkeys([*read, *(_TIME_SETTINGS if _has_time(tables) else ()), *values]))
        self.headings = [
            Heading("Setting", is_editable=False),
            Heading("Value", "Where it is empty, VCMS chooses, and says what it chose."),
            Heading("Meaning", is_editable=False),
        ]
        self.lines = [(title(str(key)), values.get(key), in_planners_words(helps.get(key, ""))) for key in self._keys]

    def written(self, texts: Mapping[Position, str]) -> Rows:
        rows = {row["key"]: row for row in self._settings}
        for (line, _), text in texts.items():
            key = self._keys[line]
            value = self._typed(text, self.holds((line, 1)), is_number=key in SETTINGS and SETTINGS[key].type != "text")
            rows[key] = rows.get(key, {}) | {"key": key, "value": value}
        return [new_row("settings", row) for row in rows.values() if row["value"] is not None]

    def without(self, lines: Collection[int]) -> Rows:
        return self.written({(line, 1): "" for line in lines})

    def choices(self, position: Position) -> Sequence[str]:
        key = self._keys[position[0]]
        if key == "model":
            return list(plugins().models)
        return SETTINGS[key].choices if key in SETTINGS else ()

    def holds(self, position: Position) -> str | None:
        key = self._keys[position[0]]
        return SETTINGS[key].holds if key in SETTINGS else None

    def locate(self, fault: Fault) -> Position | None:
        if not fault.row or fault.row > len(self._settings):
            return None
        return self._keys.index(self._settings[fault.row - 1]["key"]), 1


PIVOTS = {"demand": (("part", "route"), "period", "quantity"), "skills": (("worker",), "machine", "level")}


def open_editable(
    table: str, tables: Tables, model: Model | None, *, as_pivot: bool, more: Sequence[str] = ()
) -> EditableTable:
    """Lays a table out. Without a model, it has all columns. `more` are a pivot table's columns that are empty."""
    if table == "settings":
        return SettingsTable(tables, model)
    if as_pivot and table in PIVOTS:
        across = TABLES[table].column_names.index(PIVOTS[table][1])
        if all(row[across] is not None for row in tables[table]):  # else a pivot table would hide that row
            return PivotTable(table, tables, *PIVOTS[table], more)
    return ListTable(table, tables, shown_columns(table, tables, model))
