"""The breaks in a table of shifts."""

import re
from collections.abc import Sequence

from vcms_plugins.formats.importer.language.units import CLOCK, FIGURE_WITH_UNIT, HOURS_IN, measure_in, unit_named
from vcms_plugins.formats.importer.language.weeks import hour_of_day
from vcms_plugins.formats.importer.language.words import phrase
from vcms_plugins.formats.importer.rows.records import Records, Row
from vcms_plugins.formats.sheets.numbers import NOTHING, rough_figure

_BREAK = r"break|paus[ae]|lunch|\bmeal|descanso|almuerzo|comida|intervalo"
_PAID = r"\b(paid|bezahlte?|pagad[oa]|payee)\b"
_FROM = r"(start|from|begin|beginn|anfang|von|inicio|desde|debut|inizio)\b"
_UNTIL = r"(\bend|ende|\bto|until|\bbis|\bfin|hasta|fine)\b"
_LONGEST = 3
"""A figure that would give a break of more hours means something else."""
_FEWEST_MINUTES = 5
"""A smaller whole number without a unit may be hours, or count the breaks."""


def read_breaks(records: Records) -> dict[int, float]:
    """Gives the hours of each row's unpaid breaks, by its number. It warns of each column that it cannot read."""
    headings = [heading for heading in records.unread if re.search(_BREAK, phrase(heading))]
    unpaid = [heading for heading in headings if not re.search(_PAID, phrase(heading))]
    starts = [heading for heading in unpaid if re.search(_FROM, phrase(heading))]
    ends = [heading for heading in unpaid if re.search(_UNTIL, phrase(heading)) and heading not in starts]
    pairs = list(zip(starts, ends, strict=False))
    timed = _read(records, pairs)
    stated = _read(records, [(heading,) for heading in unpaid if heading not in (*starts, *ends)])
    for heading in headings:
        if heading in records.uses:
            records.assume(f'"{heading}" is taken off the end of each shift.')
        else:
            records.warn(f'"{heading}" is not taken off the shifts. To allow for it, head its minutes "Break (min)".')
    # A length that equals the breaks with times only says the same again.
    return {
        number: hours if round(60 * hours) == round(60 * stated[number]) else hours + stated[number]
        for number, hours in timed.items()
    }


def _read(records: Records, breaks: Sequence[tuple[str, ...]]) -> dict[int, float]:
    """Adds up the breaks that can be read in all rows. Each has one column, or one for its start and its end."""
    totals = {row.number: 0.0 for row in records.rows}
    for headings in breaks:
        found = {row.number: _hours(records, row, headings) for row in records.rows}
        plausible = {number: hours for number, hours in found.items() if hours is not None and 0 <= hours <= _LONGEST}
        if len(plausible) == len(found):
            records.uses |= dict.fromkeys(headings, "a break")
            totals = {number: total + plausible[number] for number, total in totals.items()}
    return totals


def _hours(records: Records, row: Row, headings: tuple[str, ...]) -> float | None:
    cells = [records.cell(row, heading) for heading in headings]
    if all(not cell or cell in NOTHING for cell in cells):
        return 0
    times = cells if len(cells) == 2 else re.split(r" ?[-\u2013] ?", cells[0])
    if len(times) != 2:
        return _length(cells[0], headings[0])
    start, end = map(hour_of_day, times)
    return None if start is None or end is None else (end - start) % 24


def _length(text: str, heading: str) -> float | None:
    if CLOCK.fullmatch(text):
        return hour_of_day(text)
    unit = measure_in(heading).unit
    with_unit = FIGURE_WITH_UNIT.fullmatch(text)
    if with_unit:
        text, unit = with_unit[1], unit_named(with_unit[2])
    figure = rough_figure(text)
    if not figure:
        return figure
    if unit:
        return figure * HOURS_IN[unit]
    if figure >= _FEWEST_MINUTES:
        return figure * HOURS_IN["minutes"]
    return figure if figure % 1 else None
