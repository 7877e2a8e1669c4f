"""What a file format hands to the core, and what a shop remembers of it."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from vcms_api.data.errors import Fault
from vcms_api.data.frozen import FrozenDict
from vcms_api.data.mappings import SheetReport
from vcms_api.data.questions import Question


@dataclass(frozen=True)
class RawTable:
    """Rows for one table, as they were found: nothing in them is checked yet."""

    name: str
    file: str
    rows: Sequence[Mapping[str, Any]]
    _: KW_ONLY
    row_numbers: Sequence[int] = ()
    """Where each row stands in the file. Without them, rows count from 1."""


@dataclass(frozen=True, kw_only=True)
class Notes:
    """What the reader of a shop wants the user to know."""

    totals: Mapping[str, float] = field(default_factory=dict)
    """Figures to check against the source, such as rows read and hours booked."""
    assumed: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    sheets: tuple[SheetReport, ...] = ()

    def __add__(self, other: "Notes") -> "Notes":
        totals = {n: self.totals.get(n, 0) + other.totals.get(n, 0) for n in (*self.totals, *other.totals)}
        return Notes(
            totals=FrozenDict(totals),
            assumed=tuple(dict.fromkeys(self.assumed + other.assumed)),
            warnings=tuple(dict.fromkeys(self.warnings + other.warnings)),
            sheets=self.sheets + other.sheets,
        )


@dataclass(frozen=True)
class Reading:
    """The tables found in a file. Its faults are reported together with those of the tables."""

    tables: tuple[RawTable, ...] = ()
    _: KW_ONLY
    notes: Notes = field(default_factory=Notes)
    faults: tuple[Fault, ...] = ()
    is_whole_shop: bool = False
    """Whether a table that it lacks is empty, and not taken from the shop that it is imported into."""
    questions: tuple[Question, ...] = ()
    """While any is open, the tables are only a guess, and no shop is made of them."""

    def __add__(self, other: "Reading") -> "Reading":
        whole = self.is_whole_shop or other.is_whole_shop
        return Reading(
            self.tables + other.tables,
            notes=self.notes + other.notes,
            faults=self.faults + other.faults,
            is_whole_shop=whole,
            questions=self.questions + other.questions,
        )
