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
from vcms_plugins.formats.importer.rows.patterns import USUAL_LENGTH, Pattern
from vcms_plugins.formats.importer.rows.records import Records
from vcms_plugins.formats.sheets.numbers import rough_figure, tidy

_IS_NET = re.compile(r"\b(net\b|netto|eff|produ[ck]tiv|nutzbar|usable)")
_SHARE = re.compile(r"(\d*[.,]?\d+) ?(%?)")
_USUAL_HOURS = {"day": 10, "week": 55, "month": 240, "year": 2800}
_A_SHIFT = re.compile("shift|schicht|turno")
_LARGEST_SHARE = 2
_HIGHEST_EFFICIENCY = 10
_USUAL_SHIFTS, _USUAL_DAYS = 1, 5


def usable_shares(records: Records) -> dict[str, list[float]]:
    """Gives, for each heading such as `Efficiency` that the hours are to be multiplied by, the share in each row."""
    hours = records.columns.get("hours", "")
    if records.is_own_layout and hours:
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
        if hours and heading not in shares and is_one_of(heading, vocabulary.SHARES):
            records.warn(f'"{hours}" is not multiplied by "{heading}". If it should be, put the product there.')
    return shares


def read_efficiency(records: Records) -> None:
    """Rewrites a column that is headed `efficiency` as shares, if it is in percent."""
    heading = records.columns.get("efficiency")
    texts = [row["efficiency"] for row in records.rows]
    if heading and any("%" in text or (rough_figure(text) or 0) > _HIGHEST_EFFICIENCY for text in texts):
        for row, share in zip(records.rows, _shares(records, heading) or (), strict=False):
            row["efficiency"] = repr(tidy(share)) if row["efficiency"] and share else ""


def give_efficiency(records: Records, shares: Mapping[str, list[float]]) -> None:
    """Makes the product of the shares each machine's efficiency, where no hours are multiplied by them."""
    for heading in shares:
        records.uses[heading] = "the efficiency"
        records.assume(f'"{heading}" is the efficiency, by which the times are divided.')
    for row, *own in zip(records.rows, *shares.values(), strict=True) if shares else ():
        efficiency = tidy(math.prod(own) * (rough_figure(row["efficiency"]) or 1))
        row["efficiency"] = "" if efficiency in (0, 1) else repr(efficiency)


def give_calendars(records: Records, durations: Durations) -> bool:
    """Makes a calendar of each row's shifts and their length. It tells whether the sheet gives its hours so."""
    heading = records.columns.get("hours", "")
    shifts = likeliest(records.unread, vocabulary.SHIFTS)
    is_by_the_shift = bool(_A_SHIFT.search(phrase(heading))) and span_in(heading) == "day"
    is_counted = shifts is not None and records.fit.profiles[shifts].is_numeric
    if not (is_by_the_shift if heading else is_counted) or records.columns.keys() & {"period", "calendar"}:
        return False
    days = likeliest(records.unread, vocabulary.DAYS)
    counts = [
        _counts(records, own, usual) if own else [usual] * len(records.rows)
        for own, usual in ((shifts, _USUAL_SHIFTS), (days, _USUAL_DAYS))
    ]
    patterns = []
    for row, count, week in zip(records.rows, *counts, strict=True):
        if heading:
            length = durations.hours(row, "hours", durations.heading("hours").unit or "hours")
        else:
            length = USUAL_LENGTH if records.cell(row, shifts or "").strip("-") else None
        patterns.append(None if length is None else Pattern(count, round(length, 3), week))
    if not all(own is None or own.is_possible or not math.prod(own) for own in patterns):
        return False
    for row, pattern in zip(records.rows, patterns, strict=True):
        row.pop("hours as written", None)
        row["calendar"] = pattern.calendar if pattern and pattern.is_possible else ""
        row["hours"] = "0" if pattern and not pattern.is_possible else ""
    records.uses |= {own: "gives the calendar" for own in (shifts, days) if own}
    if not heading:
        records.warn(f'"{shifts}" counts on {USUAL_LENGTH:g} hours a shift.')
    if not days:
        records.warn(f'"{heading or shifts}" counts on five days a week.')
    return True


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
    shifts = likeliest(records.headings, vocabulary.SHIFTS) if _A_SHIFT.search(said) else None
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
