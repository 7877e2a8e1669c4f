"""The rows of a log by role, and the account of what was skipped, assumed or wrong in them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from vcms_api import Fault, Notes, listing
from vcms_plugins.formats.columns import Records


@dataclass(frozen=True)
class Row:
    number: int
    cells: Mapping[str, str]
    """By role. A role without a column is empty."""


def name_rows(rows: Sequence[Row]) -> str:
    numbers = [str(row.number) for row in rows]
    return f"row {numbers[0]}" if len(rows) == 1 else f"{len(rows)} rows ({listing(numbers, 3)})"


class Ledger:
    def __init__(self, records: Records, headings: Mapping[str, str]) -> None:
        self.records, self.headings = records, headings
        self.skipped: dict[str, list[Row]] = defaultdict(list)
        self.assumed: list[str] = []
        self.warnings: list[str] = []

    def fault(self, row: Row | None, role: str, message: str) -> None:
        self.records.faults.append(
            Fault(message, self.records.file, row.number if row else None, self.headings.get(role))
        )

    def notes(self) -> Notes:
        reasons = (f"Skipped {name_rows(rows)}: {reason}." for reason, rows in self.skipped.items())
        totals = {"rows read": len(self.records.rows), "rows skipped": sum(map(len, self.skipped.values()))}
        return Notes(totals, (*self.assumed, *reasons), tuple(self.warnings))
