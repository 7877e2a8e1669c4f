"""The rows below a sheet's header, by heading, with their numbers in plain spelling."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field

from vcms_api import Fault
from vcms_plugins.formats.numbers import Mark, plain_number, shown_mark
from vcms_plugins.formats.sheet import Sheet


@dataclass
class Records:
    file: str
    headings: Sequence[str]
    rows: list[dict[str, str]] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    default_mark: Mark | None = None

    def respell(
        self,
        headings: Collection[str],
        mark: Mark | None,
        only: Callable[[dict[str, str]], bool] = lambda row: True,
    ) -> None:
        """Rewrites numbers in place. The decimal mark is the given one, else the column's, else the file's."""
        rows = [(number, row) for number, row in zip(self.numbers, self.rows, strict=True) if only(row)]
        values = {heading: [row[heading] for _, row in rows if row[heading]] for heading in headings}
        shown = {heading: mark or shown_mark(values[heading]) for heading in headings}
        marks = set(shown.values()) - {None}
        of_file = marks.pop() if len(marks) == 1 else None
        for heading in headings:
            own = shown[heading] or of_file
            if own is None and not any("," in value for value in values[heading]):
                own = self.default_mark
            for number, row in rows:
                try:
                    row[heading] = plain_number(row[heading], own)
                except ValueError as error:
                    self.faults.append(Fault(str(error), self.file, number, heading))
                    row[heading] = "1"  # any valid figure, so that this fault is reported once


def records_below(sheet: Sheet, header: int) -> Records:
    header_number, headings = sheet.rows[header]
    records = Records(sheet.file, [h for h in headings if h], default_mark="point" if sheet.comma_separated else None)
    for heading in dict.fromkeys(h for at, h in enumerate(headings) if h and h in headings[:at]):
        records.faults.append(Fault("stands twice. Remove one of the two.", sheet.file, header_number, heading))
    for number, cells in sheet.rows[header + 1 :]:
        if cells == headings:  # repeated at the top of each printed page
            continue
        if stray := next((cell for cell in cells[len(headings) :] if cell), None):
            message = f'"{stray}" stands beyond the last heading. Put a value that holds the separator in quotes.'
            records.faults.append(Fault(message, sheet.file, number))
        padded = [*cells, *[""] * (len(headings) - len(cells))]
        row = {h or f"column {at}": cell for at, (h, cell) in enumerate(zip(headings, padded, strict=False), 1)}
        records.rows.append(row)
        records.numbers.append(number)
    return records
