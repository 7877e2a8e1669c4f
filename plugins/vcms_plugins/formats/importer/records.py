"""The rows below a header, by role, and the account of what was skipped, assumed or wrong in them."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from vcms_api import Dates, Fault, RawTable, listing, plain_name
from vcms_plugins.formats.importer.numbers import Mark, plain_number, shown_mark
from vcms_plugins.formats.importer.options import Choices
from vcms_plugins.formats.importer.words import is_ruled, is_total
from vcms_plugins.formats.sheets.sheet import Sheet, Typed

_FOOTER = re.compile(
    r"(?i)#.*|[-=_*+ ]{3,}|(page|seite|printed|gedruckt|exported|end of|source:|note:) .*"
    r"|\(?\d+ (rows|records|zeilen).*"
)
_CLOSED = re.compile(
    r"(?i)\W*(clos|clsd|complet|cancel|done|finish|shipped|deliver|invoiced|void|template"
    r"|teco|tabg|abgeschl|erledigt|storn|geliefert|fertig$)"
)
_ERROR = re.compile(r"#(N/A|NV|[A-Z/0 ]+[!?])")
_MOST_ALIKE = 5


def is_yes(text: str) -> bool:
    return text.casefold() in ("1", "1.0", "1,0", "-1", "x", "y", "yes", "true", "ja", "j", "wahr")


def name_rows(numbers: Sequence[int]) -> str:
    return f"row {numbers[0]}" if len(numbers) == 1 else f"{len(numbers):,} rows ({listing(map(str, numbers), 3)})"


class Row(dict[str, str]):
    """By role. A role without a column is empty."""

    __slots__ = ("cells", "number")

    def __init__(self, number: int, cells: Sequence[str], values: Iterable[tuple[str, str]]) -> None:
        super().__init__(values)
        self.number, self.cells = number, cells

    def __missing__(self, role: str) -> str:
        return ""


@dataclass
class Records:
    sheet: Sheet
    options: Choices
    headings: list[str]
    """All of the sheet's, in order."""
    columns: dict[str, str]
    """The heading for each role."""
    across: list[str]
    """The headings that are values themselves, such as periods."""
    rows: list[Row] = field(default_factory=list)
    _skipped_rows: list[Row] = field(default_factory=list)
    used: set[str] = field(default_factory=set)
    """Headings that were read without having a role."""
    skipped: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    assumed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    totals: dict[str, float] = field(default_factory=dict)

    def fill(self, body: Iterable[tuple[int, Sequence[str]]], header: Sequence[str]) -> None:
        width = max(at + 1 for at, heading in enumerate(self.headings) if heading or not at)
        places = [(role, self.headings.index(heading)) for role, heading in self.columns.items()]
        for number, cells in body:
            if cells == header:
                self.skipped["the headings again"].append(number)
            elif is_ruled(cells):
                self.skipped["a ruled line"].append(number)
            elif sum(map(bool, cells)) == 1 and width > 1 and self._is_footer(next(filter(None, cells))):
                self.skipped["a remark"].append(number)
            else:
                cells = cells if len(cells) >= len(self.headings) else [*cells, *[""] * len(self.headings)]
                row = Row(number, cells, [(role, cells[at]) for role, at in places])
                self.rows.append(row)
                if self.sheet.separator and (stray := next(filter(None, cells[len(header) :]), None)):
                    advice = "Put a value that holds the separator in quotes."
                    self.fault(row, None, f'"{stray}" stands beyond the last heading. {advice}')

    def _is_footer(self, text: str) -> bool:
        return bool(_FOOTER.fullmatch(text)) and not (self.is_plain and re.match(r"#\S", text))

    @property
    def is_plain(self) -> bool:
        """Whether it is in a shop's own layout, where a repeated or incomplete row is a slip."""
        return not self.across and all(plain_name(heading) == role for role, heading in self.columns.items())

    def cell(self, row: Row, heading: str) -> str:
        return row.cells[self.headings.index(heading)]

    def fault(self, row: Row | None, role: str | None, message: str) -> None:
        heading = self.columns.get(role, role) if role else None
        self.faults.append(Fault(message, self.sheet.file, row.number if row is not None else None, heading))

    def assume(self, text: str) -> None:
        self.assumed.append(f"{self.sheet.file}: {text}")

    def warn(self, text: str) -> None:
        self.warnings.append(f"{self.sheet.file}: {text}")

    def skip(self, reason: str, test: Callable[[Row], object]) -> None:
        if gone := [row for row in self.rows if test(row)]:
            self.skipped[reason] += [row.number for row in gone]
            self._skipped_rows += gone
            numbers = {row.number for row in gone}
            self.rows = [row for row in self.rows if row.number not in numbers]

    def skip_closed(self) -> None:
        if "status" in self.columns or "closed" in self.columns:
            self.skip("closed or cancelled", lambda row: _CLOSED.match(row["status"]) or is_yes(row["closed"]))
            if kept := dict.fromkeys(f'"{row["status"]}"' for row in self.rows if row["status"]):
                self.assume(f"rows with the status {listing(kept)} count as open.")

    def skip_totals(self, keys: Collection[str]) -> None:
        """A row with a word such as Total, in which any of these roles is empty."""
        self.skip("a total", lambda row: not all(map(row.__getitem__, keys)) and any(map(is_total, row.cells)))

    def skip_last_if_sum(self, key: str, headings: Iterable[str]) -> None:
        """A last row without a name, or with one such as Total, that adds up a column."""
        if len(self.rows) < 2 or ((last := self.rows[-1])[key] and not is_total(last[key])):
            return
        for heading in headings:
            for mark in ("point", "comma"):
                with suppress(ValueError):
                    *above, total = (float(plain_number(self.cell(row, heading), mark) or 0) for row in self.rows)
                    if total and math.isclose(sum(above), total, rel_tol=2e-3):
                        self.skip("a total", lambda row: row is last)
                        return

    def fill_down(self, key: str, also: Collection[str] = ()) -> list[Row]:
        """A row without its `key` continues the one above. It returns those rows."""
        filled, above = [], None
        for row in self.rows:
            if above is not None and above[key] and not row[key]:
                row.update((role, above[role]) for role in (key, *also) if not row[role] and role in above)
                filled.append(row)
            above = row
        if filled:
            self.assume(f"the {key} of {name_rows([row.number for row in filled])} is that of the row above.")
        return filled

    def check_names(self, roles: Iterable[str]) -> None:
        """Tells where a spreadsheet has turned a name into something else."""
        for role in (role for role in roles if role in self.columns):
            for row in self.rows:
                if row[role][:1] == "#" and _ERROR.fullmatch(row[role]) and not self.is_plain:
                    self.fault(row, role, f'"{row[role]}" is a spreadsheet\'s error. Mend the formula.')
            changed = (row for row in self.rows if type(row[role]) is Typed and re.search(r"-\d\d-|e\+|:", row[role]))
            if (first := next(changed, None)) is not None:
                self.warn(
                    f'the {role} "{first[role]}" in row {first.number} is stored as a date or a number. '
                    "If the spreadsheet has changed the name, format the column as text and enter it again."
                )

    def respell(self, roles: Collection[str], rows: Sequence[Row] | None = None) -> None:
        """Rewrites numbers in place. The decimal mark is the given one, else the column's, else the sheet's."""
        rows = self.rows if rows is None else rows
        values = {role: {row[role] for row in rows if type(row[role]) is str} - {""} for role in roles}
        shown = {role: self.options.decimal or shown_mark(sorted(values[role])) for role in roles}
        marks = set(shown.values()) - {None}
        of_sheet = marks.pop() if len(marks) == 1 else None
        for role in roles:
            mark = shown[role] or of_sheet
            if mark is None and self.sheet.separator == "," and not any("," in value for value in values[role]):
                mark = "point"
            self._respell(rows, role, values[role], mark)

    def _respell(self, rows: Sequence[Row], role: str, values: Iterable[str], mark: Mark | None) -> None:
        plain, unclear = {}, {}
        for text in values:
            try:
                plain[text] = plain_number(text, mark)
            except ValueError as error:
                unclear[text] = str(error)
        most = len(self.faults) + _MOST_ALIKE
        for row in rows:
            if (text := row[role]) and type(text) is str:
                row[role] = plain.get(text, "1")  # any valid figure, so that a fault is reported once
                if text in unclear and len(self.faults) < most:
                    self.fault(row, role, unclear[text])

    def figure(self, row: Row, role: str) -> float | None:
        """A respelled value as a number. None if it is empty, or at fault."""
        if text := row[role]:
            with suppress(ValueError):
                if math.isfinite(figure := float(text)) and text.isascii() and "_" not in text:
                    return figure
            self.fault(row, role, f'"{text}" is not a number. Write it as 1.5 or 1,5, or leave it empty.')
        return None

    def dates(self, roles: Sequence[str]) -> Dates | None:
        """None if the day and the month cannot be told apart, which is a fault. A skipped row may tell them."""
        rows = [*self.rows, *self._skipped_rows]
        try:
            return Dates((row[role] for row in rows for role in roles), order=self.options.dates)
        except ValueError as unclear:
            row, role = next((row, role) for row in rows for role in roles if row[role] == str(unclear))
            advice = "Use --set dates=day-first or --set dates=month-first."
            self.fault(row, role, f'in "{unclear}", is the day or the month first? {advice}')
            return None

    def table(self, name: str, rows: Iterable[tuple[Row, Mapping[str, object]]]) -> RawTable:
        pairs = list(rows)
        return RawTable(name, self.sheet.file, [own for _, own in pairs], row_numbers=[row.number for row, _ in pairs])
