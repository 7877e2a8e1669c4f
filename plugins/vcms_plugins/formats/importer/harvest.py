"""What the sheets of one import have given so far. A later sheet is read in the light of the earlier ones."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from vcms_api import TABLES, RawTable, Shop, folded
from vcms_plugins.formats.importer.records import Records, Row


class Want(NamedTuple):
    """Demand that is yet to be summed into periods."""

    records: Records
    row: Row
    part: str
    when: str | date | None
    quantity: float
    route: str | None = None
    due: float | None = None


@dataclass
class Harvest:
    into: Shop | None
    tables: list[RawTable] = field(default_factory=list)
    wants: list[Want] = field(default_factory=list)
    side_wants: list[Want] = field(default_factory=list)
    """From a column of the routings. They count only if no sheet holds demand."""
    side_cells: list[RawTable] = field(default_factory=list)
    """From a column of the machines or workers. Likewise."""
    periods: list[str] = field(default_factory=list)
    """In the order of a forecast's columns."""
    outside: list[str] = field(default_factory=list)
    """Machines that are vendors."""
    spans: list[tuple[Records, RawTable, str, str]] = field(default_factory=list)
    """Columns of hours that are given by the week, month or year, each with that word."""

    def has(self, table: str) -> bool:
        return any(raw.name == table for raw in self.tables)

    def rows(self, table: str) -> list[Any]:
        """As read, or else as the shop has them."""
        if self.has(table) or self.into is None:
            return [row for raw in self.tables if raw.name == table for row in raw.rows]
        return [TABLES[table].as_row(row) for row in getattr(self.into, table)]

    def names(self, column: str, *tables: str) -> set[str]:
        """Folded."""
        return {folded(name) for table in tables for name in {row.get(column) for row in self.rows(table)} if name}
