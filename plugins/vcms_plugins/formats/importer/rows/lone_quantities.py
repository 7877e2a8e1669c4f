"""The quantity of a sheet that holds one part's routing, where it stands above or beside the table."""

from itertools import pairwise

from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import is_one_of
from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.importer.rows.records import Records
from vcms_plugins.formats.sheets.numbers import is_number

_PIECES, _SOMETHING_ELSE = "the number of pieces to make", "something else"
_LONGEST_QUANTITY = 7
"""A number with more digits than this is an article's number."""
_MOST_FILLED = 0.25
"""A column with values in a larger share of its rows belongs to the table."""


def take_lone_quantity(records: Records) -> None:
    """Gives every row the quantity that stands outside the table, if that is one part's and has no column for it."""
    parts = {row["part"] for row in records.rows if row["part"]}
    has_demand = bool(records.across) or "quantity" in records.columns or "job" in records.columns
    if len(parts) != 1 or has_demand or records.is_own_layout:
        return
    found = _labelled(records) or _beside_the_headings(records)
    if found:
        heading, pieces = found
        records.columns["quantity"] = heading
        for row in records.rows:
            row["quantity"] = pieces


def _labelled(records: Records) -> tuple[str, str] | None:
    """Finds `Quantity: 500` above the table, in one cell or in two."""
    above = records.sheet.rows[: records.fit.header.at]
    for _, cells in above:
        texts = [text.strip() for cell in cells for text in cell.split(":", 1) if text.strip()]
        for label, value in pairwise(texts):
            if is_one_of(label, vocabulary.STEP_QUANTITY.names) and is_number(value):
                records.warn(f'"{label}" above the table is taken for the pieces to make: {value}.')
                return label, value
    return None


def _beside_the_headings(records: Records) -> tuple[str, str] | None:
    """A bare figure at the end of the headings may be anything, so it asks. Figures right below it are further lots."""
    lone = [profile for profile in records.fit.profiles.values() if _is_lone_figure(profile)]
    if len(lone) != 1:
        return None
    (column,) = lone
    lots = [column.heading, *column.values]
    text = f"Beside the table, in the row of its headings, stands the figure {column.heading}. What is it?"
    if records.ask("lone-figure", text, [_PIECES, _SOMETHING_ELSE], [column.heading], records.rows) != _PIECES:
        return None
    if column.values:
        records.warn(f"the figures beside the table are added up to one quantity: {' + '.join(lots)}.")
    return column.heading, str(sum(map(int, lots)))


def _is_lone_figure(column: Profile) -> bool:
    figures = (column.heading, *column.values)
    are_quantities = all(figure.isdecimal() and len(figure) <= _LONGEST_QUANTITY for figure in figures)
    return are_quantities and column.filled <= _MOST_FILLED
