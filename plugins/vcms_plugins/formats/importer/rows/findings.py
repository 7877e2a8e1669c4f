"""What one sheet says of the shop, before it is joined with the others."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal, NamedTuple

from vcms_plugins.formats.importer.rows.records import Records, Row


@dataclass(slots=True)
class Step:
    """One machine for one operation. Its times are in hours."""

    row: Row
    part: str
    operation: str
    machine: str
    route: str = ""
    job: str = ""
    worker: str = ""
    name: str = ""
    """What another sheet calls the step, where that one has its machines."""
    setup: float | None = None
    time: float | None = None
    labour_time: float | None = None


@dataclass(slots=True)
class OrderLine:
    """Pieces that are wanted, before they are summed into periods."""

    row: Row
    part: str
    quantity: float
    when: str | date | None = None
    """The name of a period, or a day."""
    job: str = ""
    route: str = ""
    due: float | None = None
    order: dict[str, Any] | None = None
    """Its further columns in `orders`. It is None for a line that is plain demand."""
    done: float = 0.0
    """Those of the pieces that are made already."""
    ordered: float = 0.0
    """Those of the pieces that a saved demand has from its orders."""
    pieces_a_unit: float = 1.0


class Entry(NamedTuple):
    """A row for one of the shop's tables, with the number of the sheet's row that it came from."""

    number: int
    values: dict[str, Any]


@dataclass
class Findings:
    """All that a form has read in one table."""

    records: Records
    tables: dict[str, list[Entry]] = field(default_factory=dict)
    """Rows that are ready for the shop's tables."""
    steps: list[Step] = field(default_factory=list)
    holds_routings: bool = False
    """Whether its steps are the shop's routings, even if it has none."""
    has_only_visits: bool = False
    """Whether its steps only say which machines a part uses, with no order and no times."""
    time_is_for: Literal["piece", "job"] | None = "piece"
    """What the run times of the steps are for. It is None where the sheet does not show it."""
    step_details: list[Step] = field(default_factory=list)
    """Machines or times for steps that another sheet lists."""
    lines: list[OrderLine] = field(default_factory=list)
    side_lines: list[OrderLine] = field(default_factory=list)
    """Quantities beside routings. They are the demand only if no sheet holds any."""
    is_forecast: bool = False
    """Whether its lines come on top of the orders."""
    descriptions: dict[int, str] = field(default_factory=dict)
    """Those of the parts in its lines, by the number of the row."""
    side_cells: list[Entry] = field(default_factory=list)
    """Today's cells from a column of the machines or workers. They count only if no sheet holds any."""
    side_shifts: list[dict[str, str]] = field(default_factory=list)
    """The working week that a log shows. It counts only if the shop has no other."""
    periods: list[str] = field(default_factory=list)
    """The periods of a forecast, in the order of its columns."""
    outside: list[str] = field(default_factory=list)
    """The machines that are vendors."""
    spans: dict[str, str] = field(default_factory=dict)
    """For each column of hours that is given by the day, week, month or year, that word."""
    noted: dict[str, dict[str, dict[str, str]]] = field(default_factory=dict)
    """What it says in passing of machines, workers and parts, as rows by their kind and name."""
    is_derived: bool = False
    """Whether the tables were worked out from the whole sheet, so that their rows are none of its own."""

    def note(self, kind: str, name: str, column: str, value: str) -> None:
        """Notes something of a machine, a worker or a part, such as its description. The first value counts."""
        if name and value:
            self.noted.setdefault(kind, {}).setdefault(name, {kind: name}).setdefault(column, value)


def entries(rows: Iterable[Row], values: Iterable[Mapping[str, Any]] | None = None) -> list[Entry]:
    """Makes an entry of each row: with its own values by role, or with these."""
    if values is None:
        return [Entry(row.number, row) for row in rows]
    return [Entry(row.number, dict(own)) for row, own in zip(rows, values, strict=True)]
