"""The hours of machines and workers, from shifts, days and the share of them that can be used."""

import math
import re
from collections.abc import Mapping

from vcms_plugins.formats.importer.asking import samples
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import is_one_of, likeliest
from vcms_plugins.formats.importer.language.units import span_in
from vcms_plugins.formats.importer.language.words import phrase
from vcms_plugins.formats.importer.rows.durations import Durations
from vcms_plugins.formats.importer.rows.figures import figure, respell
from vcms_plugins.formats.importer.rows.records import Records
from vcms_plugins.formats.sheets.numbers import tidy

_IS_NET = re.compile(r"\b(net\b|netto|eff|produ[ck]tiv|nutzbar|usable)")
_SHARE = re.compile(r"(\d*[.,]?\d+) ?(%?)")
_USUAL_HOURS = {"day": 10, "week": 55, "month": 240, "year": 2800}
_LARGEST_SHARE = 2
_USUAL_SHIFTS, _USUAL_DAYS = 1, 5


def usable_shares(records: Records) -> dict[str, list[float]]:
    """Gives, for each heading such as `Efficiency` that the hours are to be multiplied by, the share in each row."""
    hours = records.columns.get("hours")
    if not hours or records.is_own_layout:
        return {}
    free = records.unread
    oee = likeliest(free, vocabulary.OEE)
    chosen = [oee] if oee else [likeliest(free, names) for names in (vocabulary.USABLE, vocabulary.EFFICIENCY)]
    shares = {}
    for heading in () if _IS_NET.search(phrase(hours)) else filter(None, chosen):
        own = _shares(records, heading)
        if own:
            shares[heading] = own
    for heading in free:
        if heading not in shares and is_one_of(heading, vocabulary.SHARES):
            records.warn(f'"{hours}" is not multiplied by "{heading}". If it should be, put the product there.')
    return shares


def _shares(records: Records, heading: str) -> list[float] | None:
    """Reads `85%`, `85` or `0.85`. An empty cell takes nothing off. It gives None if the column holds anything else."""
    texts = [records.cell(row, heading) for row in records.rows]
    found = {text: _SHARE.fullmatch(text) for text in texts if text not in ("", "-")}
    figures = {text: float(own[1].replace(",", ".")) for text, own in found.items() if own}
    are_percent = any(own > _LARGEST_SHARE for text, own in figures.items() if "%" not in text)
    shares = {text: own / 100 if are_percent or "%" in text else own for text, own in figures.items()}
    if len(shares) < len(found) or not 0 < max(shares.values(), default=0) <= _LARGEST_SHARE:
        return None
    return [shares.get(text, 1.0) for text in texts]


def convert_hours(records: Records, durations: Durations, role: str, shares: Mapping[str, list[float]]) -> str | None:
    """Makes a role hours, times the shifts a day, the days a week and the shares. It returns the span they are for."""
    heading = records.columns[role]
    said = phrase(heading)
    span = span_in(heading) or _ask_for_span(records, role)
    shifts = likeliest(records.headings, vocabulary.SHIFTS) if re.search("shift|schicht|turno", said) else None
    days = likeliest(records.headings, vocabulary.DAYS) if span == "day" else None
    counts = {own: _counts(records, own, usual) for own, usual in ((shifts, _USUAL_SHIFTS), (days, _USUAL_DAYS)) if own}
    factors = {**counts, **shares}
    for factor in factors:
        records.uses[factor] = "multiplies the hours"
        records.assume(f'"{heading}" is multiplied by "{factor}".')
    for row, *own in zip(records.rows, *factors.values(), strict=True):
        hours = durations.hours(row, role, durations.heading(role).unit or "hours")
        row.pop(f"{role} as written", None)
        row[role] = "" if hours is None else repr(tidy(hours * math.prod(own)))
    if span == "day" and not days:
        advice = "" if shifts else " With more shifts, raise the hours."
        records.warn(f'"{heading}" counts on five days a week.{advice}')
    return "week" if days else span


def _ask_for_span(records: Records, role: str) -> str | None:
    """A known heading without a span gives the hours of a period. An unknown one may say anything."""
    if records.fit.is_known(records.columns[role]) or role in records.options.columns():
        return None
    profile = records.fit[role]
    spans = sorted(_USUAL_HOURS, key=lambda span: abs(math.log(max(profile.typical, 1) / _USUAL_HOURS[span])))
    text = f'"{profile.heading}" has {samples(profile.values)}. For how long are these the hours?'
    return records.ask("hours-per", text, [f"a {span}" for span in spans], [role], records.rows).removeprefix("a ")


def _counts(records: Records, heading: str, usual: float) -> list[float]:
    rows = [row.with_values(**{heading: records.cell(row, heading)}) for row in records.rows]
    respell(records, [heading], rows)
    counts = (figure(records, row, heading) for row in rows)
    return [usual if count is None else count for count in counts]
