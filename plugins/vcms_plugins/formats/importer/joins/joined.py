"""The tables of one import, as far as they are joined."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date
from operator import attrgetter
from typing import Any

from vcms_api import TABLES, Fault, RawTable, Shop, folded, plain_name
from vcms_plugins.formats.importer.rows.findings import Entry, Findings, Step


@dataclass
class Joined:
    """The findings of each sheet, the shop that they are added to, and what the joins have added and remarked."""

    sheets: list[Findings]
    into: Shop | None
    added: list[tuple[str, str, list[Entry]]] = field(default_factory=list)
    """Rows that belong to no sheet, each with its table and a name for where they came from."""
    start: tuple[date, str] | None = None
    """The start that the import proposes, and why."""
    assumed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)

    @property
    def steps(self) -> list[Step]:
        """The steps of all sheets."""
        return [step for sheet in self.sheets for step in sheet.steps]

    def add(self, table: str, source: str, rows: list[dict[str, Any]]) -> None:
        """Adds rows that belong to no sheet."""
        self.added.append((table, source, [Entry(number, row) for number, row in enumerate(rows, 1)]))

    def assume(self, text: str) -> None:
        """Notes something about the shop's own rows that is hardly ever wrong."""
        self.assumed.append(f"In the shop as it was, {text}")

    def warn(self, text: str) -> None:
        """Notes something about the shop's own rows that the user should check."""
        self.warnings.append(f"In the shop as it was, {text}")

    def drop_added(self, table: str) -> None:
        """Takes back the rows of a table that belong to no sheet."""
        self.added = [own for own in self.added if own[0] != table]

    def by_source(self) -> Iterator[tuple[str, str, list[Entry]]]:
        """Gives each table's entries, with its name and theirs for where they came from."""
        for sheet in self.sheets:
            file = sheet.records.sheet.file
            for table, entries in sheet.tables.items():
                yield table, f"{file} ({table})" if sheet.is_derived else file, entries
        yield from self.added

    def has(self, table: str) -> bool:
        """Tells whether the import has read a table, even an empty one."""
        return any(own == table for own, _, _ in self.by_source())

    def rows(self, table: str) -> list[dict[str, Any]]:
        """Gives a table's rows as they were read, or else as the shop has them."""
        if self.has(table):
            return [entry.values for own, _, entries in self.by_source() if own == table for entry in entries]
        return self.old_rows(table)

    def rows_to_change(self, table: str) -> list[dict[str, Any]]:
        """Gives a table's rows, and makes those of the shop a part of the import, so that changes are saved."""
        if not self.has(table):
            self.add(table, f"{table} as they were", self.old_rows(table))
        return self.rows(table)

    def drop_rows(self, table: str, test: Callable[[dict[str, Any]], bool]) -> None:
        """Leaves out those rows of a table that pass a test."""
        self.rows_to_change(table)
        for own, _, entries in self.by_source():
            if own == table:
                entries[:] = [entry for entry in entries if not test(entry.values)]

    def setting(self, key: str) -> Any:
        """Gives a setting as it was read, or else as the shop has it."""
        return next((row.get("value") for row in self.rows("settings") if plain_name(row["key"]) == key), None)

    def set_setting(self, key: str, value: str | None) -> None:
        """Changes one setting and keeps the others. None takes it away."""
        if value != self.setting(key):
            self.drop_rows("settings", lambda row: plain_name(row["key"]) == key)
            self.add("settings", "settings", [{"key": key, "value": value}] if value else [])

    def old_rows(self, table: str) -> list[dict[str, Any]]:
        """Gives a table's rows as the shop has them."""
        return [TABLES[table].as_row(row) for row in getattr(self.into, table, ())]

    def routed(self, role: str) -> dict[str, str]:
        """Gives the parts or machines of the routings, by their folded names."""
        steps = self.steps
        names = set(map(attrgetter(role), steps))
        if not steps or self.has("routings"):
            names |= {row.get(role) for row in self.rows("routings")}
        return {folded(name): name for name in sorted(filter(None, names))}

    def raw_tables(self) -> tuple[RawTable, ...]:
        """Gives the tables for the core, which checks them."""
        return tuple(
            RawTable(table, source, [own.values for own in entries], row_numbers=[own.number for own in entries])
            for table, source, entries in self.by_source()
        )
