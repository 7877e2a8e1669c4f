"""The hours of machines and workers, from shifts, days and the share of them that can be used."""

import math
import re

from vcms_plugins.formats.importer import vocabulary
from vcms_plugins.formats.importer.durations import Durations, tidy
from vcms_plugins.formats.importer.headings import heading_among, is_one_of
from vcms_plugins.formats.importer.records import Records
from vcms_plugins.formats.importer.words import words

_SPANS = {"week": r"week|\bwk|woche", "month": r"month|\bmo\b|monat", "year": r"year|\byr|annual|jahr"}
_SPANS["day"] = r"\b(day|daily|d|tag|shift|schicht)\b"
_IS_NET = re.compile(r"\b(net\b|netto|eff|produ[ck]tiv|nutzbar|usable)")
_SHARE = re.compile(r"(\d*[.,]?\d+) ?(%?)")
_MOST_SHARE = 2


def usable_shares(records: Records) -> dict[str, list[float]]:
    """For each heading such as `Efficiency` that the hours are to be multiplied by, the share in each row."""
    free = [heading for heading in records.headings if heading and heading not in records.columns.values()]
    hours = records.columns.get("hours")
    if not hours or records.is_plain:
        return {}
    oee = heading_among(free, vocabulary.OEE)
    chosen = [oee] if oee else [heading_among(free, names) for names in (vocabulary.USABLE, vocabulary.EFFICIENCY)]
    is_net = _IS_NET.search(" ".join(words(hours)))
    shares = {h: own for h in chosen if h and not is_net and (own := _shares(records, h))}
    for heading in free:
        if heading not in shares and is_one_of(heading, vocabulary.SHARES):
            records.warn(f'"{hours}" is not multiplied by "{heading}". If it should be, put the product there.')
    return shares


def _shares(records: Records, heading: str) -> list[float] | None:
    """`85%`, `85` or `0.85`. An empty cell takes nothing off. None if the column holds something else."""
    texts = [records.cell(row, heading) for row in records.rows]
    found = {text: _SHARE.fullmatch(text) for text in texts if text not in ("", "-")}
    figures = {text: float(own[1].replace(",", ".")) for text, own in found.items() if own}
    are_percent = any(figure > _MOST_SHARE for text, figure in figures.items() if "%" not in text)
    shares = {text: figure / 100 if are_percent or "%" in text else figure for text, figure in figures.items()}
    if len(shares) < len(found) or not 0 < max(shares.values(), default=0) <= _MOST_SHARE:
        return None
    return [shares.get(text, 1.0) for text in texts]


def convert_hours(records: Records, durations: Durations, role: str, shares: dict[str, list[float]]) -> str | None:
    """Makes them hours, times the shifts a day, the days a week and the shares. It returns what span they are for."""
    said = " ".join(words(records.columns[role]))
    span = next((span for span, pattern in _SPANS.items() if re.search(pattern, said)), None)
    shifts = heading_among(records.headings, vocabulary.SHIFTS) if re.search("shift|schicht", said) else None
    days = heading_among(records.headings, vocabulary.DAYS) if span == "day" else None
    factors = {h: _figures(records, h, usual) for h, usual in ((shifts, 1), (days, 5)) if h} | shares
    records.used.update(factors)
    for heading in factors:
        records.assume(f'"{records.columns[role]}" is multiplied by "{heading}".')
    for row, *times in zip(records.rows, *factors.values(), strict=True):
        hours = durations.hours(row, role, durations.heading(role).unit or "hours")
        row[role] = "" if hours is None else repr(tidy(hours * math.prod(times)))
    if span == "day" and not days:
        advice = "" if shifts else " With more shifts, raise the hours."
        records.warn(f'"{records.columns[role]}" counts on five days a week.{advice}')
    return "week" if days else span


def _figures(records: Records, heading: str, usual: float) -> list[float]:
    rows = [row.with_(heading, records.cell(row, heading)) for row in records.rows]
    records.respell([heading], rows)
    return [usual if (own := records.figure(row, heading)) is None else own for row in rows]
