"""The rows below a header, by role, and the account of what was skipped, assumed or wrong in them."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence

from vcms_api import Fault, folded, listing
from vcms_plugins.formats.importer.asking import Asker
from vcms_plugins.formats.importer.options import Choices
from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.importer.roles.fit import Fit, is_other_matter
from vcms_plugins.formats.importer.tables.page_matter import PageMatter
from vcms_plugins.formats.sheets.sheet import Typed
from vcms_plugins.formats.sheets.workbooks import NOT_CALCULATED

_DITTO = frozenset(('"', "''", "〃", "„", "”", '-"-', "ditto", "dito", "dto."))
_NULL = frozenset(("NULL", "null", "\\N", "NaN", "nan"))
_SPECIAL = _DITTO | _NULL
SPREADSHEET_ERROR = re.compile(r"#(N/A|NV|[A-Z/0 ]+[!?])")


def name_rows(numbers: Sequence[int]) -> str:
    """Names some rows for a sentence."""
    if len(numbers) == 1:
        return f"row {numbers[0]}"
    return f"{len(numbers):,} rows ({listing(map(str, numbers), 3)})"


class Row(dict[str, str]):
    """The cells of one row by role. A role without a column is empty."""

    __slots__ = ("cells", "number")

    def __init__(self, number: int, cells: Sequence[str], values: Iterable[tuple[str, str]]) -> None:
        super().__init__(values)
        self.number, self.cells = number, cells

    def __missing__(self, role: str) -> str:
        return ""

    def with_values(self, **values: str) -> "Row":
        """Gives a copy of the row in which some roles have other values."""
        return Row(self.number, self.cells, [*self.items(), *values.items()])


class Records:
    """The rows of one table. A form's reader narrows them down, and tells here what it does."""

    def __init__(
        self,
        fit: Fit,
        options: Choices,
        asker: Asker,
        most_rows: int | None = None,
        dates_elsewhere: Sequence[str] = (),
    ) -> None:
        self.fit, self.options, self.asker = fit, options, asker
        self.sheet, self.headings = fit.header.sheet, fit.header.headings
        self.columns, self.across = dict(fit.columns), list(fit.across)
        self.is_own_layout = fit.has_own_headings
        """Whether it is laid out as a shop's own table, where a repeated or incomplete row is a slip."""
        self.titles = [cell for _, cells in self.sheet.rows[: fit.header.first_row] for cell in cells if cell]
        self.rows: list[Row] = []
        self.skipped_rows: list[Row] = []
        self.skipped: dict[str, list[int]] = defaultdict(list)
        """The numbers of the skipped rows, by the reason."""
        self.uses: dict[str, str] = {}
        """What each column is read as that has no role."""
        self.assumed: list[str] = []
        self.warnings: list[str] = []
        self.faults: list[Fault] = []
        self.totals: dict[str, float] = {}
        self.dates_elsewhere = dates_elsewhere
        """A date from the import's other sheets that shows whether the day comes first, if they agree on that."""
        self._fill(most_rows)

    def _fill(self, most_rows: int | None) -> None:
        header = self.fit.header
        top = [cells for _, cells in self.sheet.rows[header.at : header.first_row]]
        width = max(map(len, top), default=len(self.headings))
        roles, places = list(self.columns), list(map(self.headings.index, self.columns.values()))
        page_matter = PageMatter(header, is_own_layout=self.is_own_layout)
        for number, cells in self.sheet.rows[header.first_row :][:most_rows]:
            reason = page_matter.what_is(cells)
            if reason:
                self.skipped[reason].append(number)
                continue
            if len(cells) < len(self.headings):
                cells = [*cells, *[""] * (len(self.headings) - len(cells))]
            if not _SPECIAL.isdisjoint(cells):
                cells = self._written_out(cells)
            row = Row(number, cells, zip(roles, map(cells.__getitem__, places), strict=True))
            self.rows.append(row)
            if self.sheet.separator and any(cells[width:]):
                stray = next(filter(None, cells[width:]))
                advice = "Put a value that holds the separator in quotes."
                self.fault(row, None, f'"{stray}" stands beyond the last heading. {advice}')

    def _written_out(self, cells: Sequence[str]) -> list[str]:
        """A ditto mark repeats the cell above, and a database's NULL is an empty cell."""
        written = list(cells)
        for at, cell in enumerate(cells):
            if cell in _DITTO and self.rows and at < len(self.rows[-1].cells):
                written[at] = self.rows[-1].cells[at]
            elif cell in _NULL and not self.is_own_layout:
                written[at] = ""
        return written

    def cell(self, row: Row, heading: str) -> str:
        """Gives a row's cell under any heading."""
        return row.cells[self.fit.profiles[heading].place]

    @property
    def unread(self) -> list[str]:
        """The headings of the columns that have values, and that nothing has read so far."""
        read = {*self.columns.values(), *self.across, *self.uses}
        return [heading for heading, profile in self.fit.profiles.items() if heading not in read and profile.values]

    @property
    def unexplained(self) -> list[Profile]:
        """The unread columns whose headings say nothing that we understand."""
        unknown = (
            heading for heading in self.unread if not self.fit.is_known(heading) and not is_other_matter(heading)
        )
        return [self.fit.profiles[heading] for heading in unknown]

    def fault(self, row: Row | None, role: str | None, message: str) -> None:
        """Notes bad input. `role` may be a heading too."""
        heading = self.columns.get(role, role) if role else None
        self.faults.append(Fault(message, self.sheet.file, None if row is None else row.number, heading))

    def fault_in_formula(self, row: Row, role: str) -> None:
        """Notes a cell such as `#DIV/0!`. Formulas that were never calculated are a fault of the whole column."""
        if row[role] == NOT_CALCULATED:
            advice = "Open the workbook in a spreadsheet, and save it again."
            self.fault(None, role, f"holds formulas that were never calculated. {advice}")
        else:
            self.fault(row, role, f'"{row[role]}" is a spreadsheet\'s error. Mend the formula.')

    def assume(self, text: str) -> None:
        """Notes something that is hardly ever wrong."""
        self.assumed.append(f"{self.sheet.file}: {text}")

    def warn(self, text: str) -> None:
        """Notes something that the user should check."""
        self.warnings.append(f"{self.sheet.file}: {text}")

    def ask(
        self, topic: str, text: str, choices: Sequence[str], about: Sequence[str], rows: Iterable[Row], flag: str = ""
    ) -> str:
        """Gives the user's choice, or the first while the question is open. `about` holds roles or headings."""
        headings = [self.columns.get(role, role) for role in about]
        shown = ((row.number, row.cells) for row in rows)
        return self.asker.ask(topic, text, choices, about=headings, rows=shown, flag=flag)

    def skip(self, reason: str, test: Callable[[Row], object]) -> list[Row]:
        """Leaves out the rows that pass a test, counts them, and returns them."""
        gone = list(filter(test, self.rows))
        if gone:
            identities = set(map(id, gone))
            kept = [row for row in self.rows if id(row) not in identities]
            self.skipped[reason] += [row.number for row in gone]
            self.skipped_rows += gone
            self.rows = kept
        return gone

    def fill_down(self, key: str, also: Collection[str] = ()) -> list[Row]:
        """Lets each row without its key continue the one above, and returns those rows."""
        filled, above = [], None
        for row in self.rows:
            if above is not None and not row[key] and above[key]:
                row.update((role, above[role]) for role in (key, *also) if not row[role] and role in above)
                filled.append(row)
            above = row
        if filled:
            self.assume(f"the {key} of {name_rows([row.number for row in filled])} is that of the row above.")
        return filled

    def spell_alike(self, key: str, role: str) -> None:
        """Gives each value of a key one spelling, and each value of another role one within that key."""
        keys: dict[str, str] = {}
        names: dict[tuple[str, str], str] = {}
        for row in self.rows if key in self.columns else ():
            row[key] = keys.setdefault(folded(row[key]), row[key])
            row[role] = names.setdefault((row[key], folded(row[role])), row[role])

    def check_names(self, roles: Iterable[str]) -> None:
        """Tells where a spreadsheet has turned a name into something else."""
        for role in roles:
            if role not in self.columns:
                continue
            changed = None
            for row in self.rows:
                name = row[role]
                is_suspect = not self.is_own_layout or self.sheet.separator is None
                if name[:1] == "#" and is_suspect and SPREADSHEET_ERROR.fullmatch(name):
                    self.fault_in_formula(row, role)
                elif changed is None and type(name) is Typed and re.search(r"-\d\d-|e\+|:", name):
                    changed = row
            if changed is not None:
                self.warn(
                    f'the {role} "{changed[role]}" in row {changed.number} is stored as a date or a number. '
                    "If the spreadsheet has changed the name, format the column as text and enter it again."
                )
