"""The rows below a header, by role, and the account of what was skipped, assumed or wrong in them."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import product

from vcms_api import Dates, Fault, RawTable, folded, listing, plain_name
from vcms_plugins.formats.importer.furniture import Furniture
from vcms_plugins.formats.importer.numbers import MARKS, Mark, figure_or_zero, grouping_mark, plain_number, shown_mark
from vcms_plugins.formats.importer.options import Choices
from vcms_plugins.formats.importer.words import is_total
from vcms_plugins.formats.sheets.sheet import Sheet, Typed

_CLOSED = re.compile(
    r"(?i)(?!.*(part|teil|\bnot\b|nicht|to be|pending|await)).*\b(clos|clsd|complete|cancel|done|finished|shipped"
    r"|delivered|invoiced|void|template|teco|dlv\b|tabg|glft|abgeschl|erledigt|beendet|storn|geliefert|fertig$)"
)
_NO = ("0", "n", "no", "false", "nein", "falsch", "inactive", "inaktiv")
_DITTO = {'"', "''", "〃", "„", "”", '-"-', "ditto", "dito", "dto."}
_WEEKDAY = re.compile(r"^[^\W\d]{2,10}\.?,? (?=\d\d?[./-]\d\d?[./-]\d\d)")
_MONEY = re.compile(r"\d{1,3}([.,]\d{3})+[.,]\d\d|\d+[.,]00")
_ERROR = re.compile(r"#(N/A|NV|[A-Z/0 ]+[!?])")
_PIECES = ("quantity", "per", "batch", "stock")
_MOST_ALIKE = 5


def is_yes(text: str) -> bool:
    return text.casefold() in ("1", "1.0", "1,0", "-1", "x", "y", "yes", "true", "ja", "j", "wahr")


def _is_no_name(text: str) -> bool:
    return text[:1] in ("", "*") or is_total(text)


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

    def with_(self, role: str, value: str) -> "Row":
        return Row(self.number, self.cells, {**self, role: value}.items())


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
    top: list[Sequence[str]] = field(default_factory=list)
    """The titles and the header."""
    rows: list[Row] = field(default_factory=list)
    _skipped_rows: list[Row] = field(default_factory=list)
    used: set[str] = field(default_factory=set)
    """Headings that were read without having a role."""
    skipped: dict[str, list[int]] = field(default_factory=lambda: defaultdict(list))
    assumed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    totals: dict[str, float] = field(default_factory=dict)

    def fill(self, header_row: int, first_row: int) -> None:
        """Both are places among the sheet's rows."""
        self.top = [cells for _, cells in self.sheet.rows[:first_row]]
        width = max(len(cells) for cells in self.top[header_row:])
        places = [(role, self.headings.index(heading)) for role, heading in self.columns.items()]
        furniture = Furniture(self.top[:header_row], self.top[header_row:], is_plain=self.is_plain)
        for number, cells in self.sheet.rows[first_row:]:
            if reason := furniture.what_is(cells):
                self.skipped[reason].append(number)
                continue
            cells = cells if len(cells) >= len(self.headings) else [*cells, *[""] * len(self.headings)]
            row = Row(number, cells, [(role, cells[at]) for role, at in places])
            if self.rows and not _DITTO.isdisjoint(cells):
                row.update((role, self.rows[-1][role]) for role, at in places if cells[at] in _DITTO)
            self.rows.append(row)
            if self.sheet.separator and (stray := next(filter(None, cells[width:]), None)):
                advice = "Put a value that holds the separator in quotes."
                self.fault(row, None, f'"{stray}" stands beyond the last heading. {advice}')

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
        """Unless all are: then they are past work, from which cells can be found as well."""
        if self.columns.keys().isdisjoint(("status", "closed", "is_open")):
            return
        statuses = dict.fromkeys(row["status"] for row in self.rows)
        closed = {own for own in statuses if _CLOSED.match(own) or (own in ("C", "X") and "O" in statuses)}

        def is_closed(row: Row) -> bool:
            return row["status"] in closed or is_yes(row["closed"]) or row["is_open"].casefold() in _NO

        if self.rows and all(map(is_closed, self.rows)):
            self.warn("all rows are closed, so they are read as past work.")
            return
        self.skip("closed or cancelled", is_closed)
        if kept := [f'"{own}"' for own in statuses if own and own not in closed]:
            self.assume(f"rows with the status {listing(kept)} count as open.")

    def skip_totals(self, keys: Collection[str]) -> None:
        """A row with a word such as Total, in which any of these roles is empty."""
        self.skip("a total", lambda row: not all(map(row.__getitem__, keys)) and any(map(is_total, row.cells)))

    def skip_sums(self, keys: Collection[str], headings: Iterable[str]) -> None:
        """A row that names none of these roles, and adds up a column: since the last such row, or from the top."""
        bare = {row.number for row in self.rows if all(_is_no_name(row[key]) for key in keys)}
        sums = set()
        for heading, mark in product(headings, MARKS) if bare else ():
            at, group, whole = self.headings.index(heading), 0.0, 0.0
            for row in self.rows:
                figure = figure_or_zero(row.cells[at], mark)
                if row.number not in bare:
                    group, whole = group + figure, whole + figure
                    continue
                if figure and any(math.isclose(own, figure, rel_tol=2e-3) for own in (group, whole)):
                    sums.add(row.number)
                group = 0.0
        self.skip("a total", lambda row: row.number in sums)

    def follow_names(self, role: str, known: Collection[str]) -> None:
        """Takes the role from another column, if that has the known names and its own has none: `No.` beside `Name`."""

        def hits(heading: str) -> int:
            return sum(folded(self.cell(row, heading)) in known for row in self.rows[:200])

        if known and not any(folded(row[role]) in known for row in self.rows):
            best = max((h for h in self.headings if h and h not in self.columns.values()), key=hits, default=None)
            if best and 2 * hits(best) > len(self.rows[:200]):
                self.assume(f'"{best}" has the names of the routings, so the {role} is taken from there instead.')
                self.used.add(best)
                for row in self.rows:
                    row[role] = self.cell(row, best)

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
            if mark is None and not all(value.isdigit() for value in values[role]):
                mark = self._mark_elsewhere() or self._mark_of_pieces(role, values)
            self._respell(rows, role, values[role], mark)

    def _mark_elsewhere(self) -> Mark | None:
        """By amounts of money in a column that is not read."""
        marks = {shown_mark([cell]) for row in self.rows[:200] for cell in row.cells if _MONEY.fullmatch(cell)}
        return marks.pop() if len(marks) == 1 else None

    def _mark_of_pieces(self, role: str, values: Mapping[str, set[str]]) -> Mark | None:
        alike = [own for own in values if own in self.across] if role in self.across else [role] * (role in _PIECES)
        if mark := grouping_mark({value for own in alike for value in values[own]}):
            self.assume(
                f"pieces are whole, so 1{',' if mark == 'point' else '.'}000 is a thousand (--set decimal=...)."
            )
        return mark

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
        for row, role in product(rows, roles):
            if row[role][:1].isalpha():
                row[role] = _WEEKDAY.sub("", row[role])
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
