"""What an export says of its orders beyond part, quantity and date. A detail that cannot be read refuses nothing."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, time

from vcms_api import Dates, listing
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import likeliest
from vcms_plugins.formats.importer.language.order_words import DETAILS
from vcms_plugins.formats.importer.language.words import phrase
from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.importer.rows.dates import NO_DATE, date_reader
from vcms_plugins.formats.importer.rows.findings import OrderLine
from vcms_plugins.formats.importer.rows.priorities import weights_of
from vcms_plugins.formats.importer.rows.records import Records, name_rows
from vcms_plugins.formats.sheets.numbers import Mark, mark_of_counts, plain_number, shown_mark

_DESCRIPTION = f"{vocabulary.DESCRIPTION}, part name, item name, materialkurztext, descripcion, descricao, designation"


def as_text(moment: datetime) -> str:
    """Writes a moment as tables hold it. Exports write a bare date as midnight."""
    if moment.time() == time():
        return moment.date().isoformat()
    return moment.replace(tzinfo=None).isoformat(" ", "minutes")


def read_details(records: Records, lines: Sequence[OrderLine]) -> None:
    """Makes the lines orders, with what their rows say of them."""
    for line in lines:
        line.order = line.order or {}
    for role, column in (("customer", "customer"), ("current_operation", "operation"), ("parent_order", "feeds")):
        _note(lines, column, _cells(records, lines, role))
    if not any(line.order and "operation" in line.order for line in lines):
        _note(lines, "finished operation", _cells(records, lines, "last_operation"))
    _note(lines, "weight", _weights(records, lines))
    _note(lines, "release", _releases(records, lines))
    prices = _figures(records, lines, "price")
    values = [price and price * line.quantity / line.pieces_a_unit for price, line in zip(prices, lines, strict=False)]
    _note(lines, "value", values or _figures(records, lines, "total_price"))
    role_of = {detail.help: role.replace("_", " ") for role, detail in DETAILS.items()}
    found = [f'{role_of[use]} from "{heading}"' for heading, use in records.uses.items() if use in role_of]
    if found:
        records.assume(f"the orders take {', '.join(found)}.")


def read_completed(records: Records, lines: Sequence[OrderLine]) -> None:
    """Notes the pieces that are done. If all are, the sheet is of past work, and they count."""
    done = _figures(records, lines, "completed")
    if not any(done):
        return
    for line, pieces in zip(lines, done, strict=True):
        line.done = (pieces or 0.0) * line.pieces_a_unit
    if all(line.done >= line.quantity for line in lines):
        records.warn("all its pieces are done, so they are read as past work.")
        for line in lines:
            line.done = 0.0
    else:
        records.assume(f'the pieces that are done are taken off "{records.columns["quantity"]}".')


def read_descriptions(records: Records, lines: Sequence[OrderLine]) -> dict[int, str]:
    """Gives the description of the part in each row, by the row's number."""
    heading = likeliest(records.unread, _DESCRIPTION)
    if heading is None or "part" not in records.columns:
        return {}
    records.uses[heading] = "describes the part"
    return {line.row.number: records.cell(line.row, heading) for line in lines}


def _note(lines: Sequence[OrderLine], column: str, values: Sequence[object]) -> None:
    for line, value in zip(lines, values, strict=False):
        if value and line.order is not None:
            line.order[column] = value


def _cells(records: Records, lines: Sequence[OrderLine], role: str) -> list[str]:
    """Gives each line's cell for a detail. There are none if no column holds it."""
    heading = records.columns.get(role)
    if heading is None and role not in records.fit.fixed:
        fitting = [own for own in records.unread if _may_hold(records.fit.profiles[own], role)]
        heading = likeliest(fitting, DETAILS[role])
    if heading is None:
        return []
    if role not in records.columns:
        records.uses[heading] = DETAILS[role].help
    place = records.fit.profiles[heading].place
    return [line.row.cells[place] for line in lines]


def _may_hold(column: Profile, role: str) -> bool:
    kind = DETAILS[role].kind
    if kind == "figure":
        is_a_tick = column.is_flag and " " not in phrase(column.heading)  # `Shipped` over 0 and 1
        return column.is_numeric and not is_a_tick
    return column.is_dated == (kind == "moment") or (kind == "name" and column.is_numeric)


def _figures(records: Records, lines: Sequence[OrderLine], role: str) -> list[float | None]:
    cells = _cells(records, lines, role)
    texts = {cell for cell in cells if type(cell) is str} - {""}
    quantities = records.fit["quantity"].counts.keys() if "quantity" in records.fit else set()
    of_counts = mark_of_counts(texts | quantities) if role == "completed" else None
    usual: Mark = "comma" if records.sheet.separator == ";" else "point"
    mark = records.options.decimal or shown_mark(texts) or of_counts or usual
    read = {text: _figure(text, mark) for text in texts}
    figures = [read.get(cell) if type(cell) is str else _figure(cell, "point") for cell in cells]
    bad = [line.row.number for line, cell, own in zip(lines, cells, figures, strict=False) if cell and own is None]
    if bad:
        records.warn(f"the {role.replace('_', ' ')} figure of {name_rows(bad)} cannot be read, and counts as none.")
    return figures


def _figure(text: str, mark: Mark) -> float | None:
    with suppress(ValueError):
        value = float(plain_number(text, mark) or 0)
        if 0 <= value < float("inf"):
            return value
    return None


def _weights(records: Records, lines: Sequence[OrderLine]) -> list[float | None]:
    cells = _cells(records, lines, "priority")
    weights = weights_of(set(cells) - {""})
    if weights:
        heaviest_first = sorted(weights, key=lambda priority: -weights[priority])
        said = listing((f'"{priority}" {weights[priority]:g}' for priority in heaviest_first), 8)
        records.assume(f"the lateness of an order is weighted by its priority: {said}.")
    return [weights.get(cell) for cell in cells]


def _releases(records: Records, lines: Sequence[OrderLine]) -> list[str | None]:
    cells = _cells(records, lines, "release_date")
    texts = {cell for cell in cells if cell and not NO_DATE.fullmatch(cell)}
    if not texts:
        return []
    try:
        dates = Dates([*texts, *{line.row["date"] for line in lines}], order=records.options.dates)
    except ValueError:
        for line, cell in zip(lines, cells, strict=True):
            line.row["release_date"] = cell
        records.columns.setdefault("release_date", next(reversed(records.uses), ""))
        dates = date_reader(records, ["date", "release_date"] if "date" in records.columns else ["release_date"])
    moments = {text: dates.read(text) for text in texts}
    written = {text: as_text(moment) for text, moment in moments.items() if moment}
    return [written.get(cell) for cell in cells]
