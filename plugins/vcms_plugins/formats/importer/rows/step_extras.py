"""What a routing says beside its times: scrap, waits, setup families, and what its parts and machines are."""

import re
from collections.abc import Collection

from vcms_api import folded, listing
from vcms_plugins.formats.importer.asking import samples
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import Role, describes
from vcms_plugins.formats.importer.language.units import HOURS_IN, measure_in
from vcms_plugins.formats.importer.language.words import phrase
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.rows.figures import figure, respell
from vcms_plugins.formats.importer.rows.findings import Findings, Step
from vcms_plugins.formats.importer.rows.records import Records, Row
from vcms_plugins.formats.sheets.numbers import NOTHING, tidy

ROLES = {
    "scrap": Role("the share of the pieces that the step loses, or its yield"),
    "wait": Role("the time that passes after the step, such as a vendor's turnaround"),
    "family": Role("steps of one family share most of their setup"),
}
_NO_SHARE = r"(?!.*\b(qty|quantity|menge|pcs|pieces|stk|stuck|cost|value|code|reason|fixed|act|actual|ist|accum\w*)\b)"
_YIELD = r"yield|ausbeute|gutanteil"
_SCRAP = rf"{_NO_SHARE}(?!.*menge).*\b(scrap|ausschuss\w*|aufak|rebuts?|mermas?|refugo|scart[oi]|uitval|{_YIELD})\b.*"
_PERCENT = r"%|percent|prozent|pct|aufak"
_OUTSIDE = r"(outside|osp|vendor|supplier|sub ?con\w*|external|fremd\w*)"
_DAYS = r"\b(days?|d|tagen?|tage|dias?|jours?|giorni)\b|tage\b|plifz"
_WAIT = (
    rf"(?!.*(cost|price|date))(.*\b(turn ?around|days out|plifz|planlieferzeit|abkuhlzeit|trockenzeit)\b.*"
    rf"|.*{_OUTSIDE} .*(lead|days|tage|lieferzeit).*|(cooling|curing|cure|drying) (time|hours|hrs|h|days|min).*)"
)
_LEAD = r"(lead (time|days)|leadtime|lieferzeit|delai|plazo)\b.*"
_QUEUE = r"(?!.*(cost|price|date)).*\b(queue|wait|waiting|wartezeit|liegezeit|espera|cola|attente)\b.*"
_SAYS_OUTSIDE = re.compile(r"\b(osp|sub ?con\w*|outsourc\w+|fremd\w*|outside(?! dia))\b")
_FAMILY = (
    r"(set ?up|change ?over) (family|group|grp|class|code|key|category)( (id|code|no))?"
    r"|rue?st ?(familie|gruppe|schlussel|klasse)|rfgrp|famil\w+ (reglage|setup|preparacion|attrezzaggio)"
)
_IN_PERCENT, _AS_SHARES, _NEITHER = "percent", "shares of 1", "something else, such as pieces"
_USUAL_SCRAP = 0.2
"""A step seldom loses a greater share."""
_HOURS_A_DAY = 24


def doubt_bare_headings(fit: Fit) -> None:
    """In an export, `Family` is a family of products, and `Wait` an allowance for queues."""
    for role in ("family", "wait"):
        if fit.heading(role) != role and not fit.has_own_headings:
            fit.take(role)


def read_extras(records: Records, findings: Findings) -> None:
    """Puts scrap as a share, waits in hours and families into the steps' rows, and notes the descriptions."""
    rows = list({id(step.row): step.row for step in findings.steps}.values())
    if _find(records, rows, "scrap", _SCRAP):
        _read_scrap(records, rows)
    if _find(records, rows, "wait", _WAIT):
        _read_waits(records, rows)
        records.assume(f'"{records.columns["wait"]}" is time that passes after the step, by day and night.')
    _find(records, rows, "family", _FAMILY)
    if not records.is_own_layout:
        _read_descriptions(records, findings)


def _find(records: Records, rows: list[Row], role: str, pattern: str) -> bool:
    """Gives a role to an unread column with such a heading. It is no evidence of what the sheet holds."""
    if role not in records.columns and role not in records.fit.fixed and rows:
        for heading in [own for own in records.unread if re.fullmatch(pattern, phrase(own))][:1]:
            if role == "family" or records.fit.profiles[heading].share(re.compile(r"\W?\d").match) > 0.5:
                records.columns[role], records.uses[heading] = heading, ROLES[role].help
                for row in rows:
                    cell = records.cell(row, heading)
                    row[role] = "" if cell in NOTHING else cell
    return role in records.columns


def read_turnarounds(findings: Findings, vendors: Collection[str]) -> None:
    """Beside the shop's own work, a lead or queue time is an allowance. On a vendor's step it is the turnaround.

    `vendors` holds folded names. A lead time also counts for any step without work.
    """
    records = findings.records
    if "wait" in records.columns or not any(re.fullmatch(f"{_LEAD}|{_QUEUE}", phrase(own)) for own in records.unread):
        return
    has_times = any(step.time for step in findings.steps)

    def has_no_work(step: Step) -> bool:
        return has_times and not step.time and not step.setup

    def is_sent_out(step: Step) -> bool:
        if folded(step.machine) in vendors:
            return True
        return has_no_work(step) and bool(_SAYS_OUTSIDE.search(phrase(" ".join(step.row.cells))))

    sent_out = [step for step in findings.steps if is_sent_out(step)]
    without_work = list(filter(has_no_work, findings.steps))
    for pattern, steps in ((_LEAD, sent_out + without_work), (_QUEUE, sent_out)):
        rows = list({id(step.row): step.row for step in steps}.values())
        if _find(records, rows, "wait", pattern):
            _read_waits(records, rows)
            # As a role, it would be remembered, and then be read for every step.
            heading = records.columns.pop("wait")
            records.uses[heading] = "the turnaround of a vendor's step"
            said = listing(dict.fromkeys(step.machine for step in steps))
            records.assume(f'"{heading}" is read only as the turnaround of {said}, which passes by day and night.')
            return


def _read_scrap(records: Records, rows: list[Row]) -> None:
    heading = records.columns["scrap"]
    marked = {id(row) for row in rows if row["scrap"].endswith("%")}
    for row in rows:
        if id(row) in marked:
            row["scrap"] = row["scrap"].removesuffix("%").strip()
    respell(records, ["scrap"], rows)
    figures = [(row, figure(records, row, "scrap", may_be_negative=True)) for row in rows]
    bare = [own for row, own in figures if own and id(row) not in marked]
    is_yield = bool(re.search(_YIELD, phrase(heading)))
    is_factor = bool(bare) and bool(re.search("fa[ck]tor", phrase(heading))) and all(1 <= own < 1.5 for own in bare)
    is_factor = is_factor and not is_yield and "%" not in heading
    unit = _AS_SHARES if is_factor or not bare else _unit_of_scrap(records, rows, max(bare), is_yield)
    for row, own in figures:
        if not own or unit == _NEITHER:
            row["scrap"] = "0" if own == 0 and not is_yield else ""
            continue
        share = own / 100 if id(row) in marked or unit == _IN_PERCENT else own
        share = 1 - 1 / share if is_factor else share
        lost = 1 - share if is_yield else share
        if not 0 <= lost < 1:
            records.fault(row, "scrap", f"{own:g} would mean that {lost:.0%} of the pieces are lost. Correct it.")
        elif lost != own:
            row["scrap"] = repr(tidy(lost))
    if unit != _NEITHER and heading != "scrap":
        how = "a factor on the pieces" if is_factor else f"{'the yield' if is_yield else 'scrap'}, in {unit}"
        records.assume(f'"{heading}" is read as {how if bare else "percent"}.')


def _unit_of_scrap(records: Records, rows: list[Row], largest: float, is_yield: bool) -> str:
    heading = records.columns["scrap"]
    says_percent = bool(re.search(_PERCENT, heading.casefold()))
    says_share = bool(re.search("rate|quote|fa[ck]tor|share|anteil|taux|tasa", phrase(heading)))
    is_beside_a_job = "job" in records.columns and "quantity" in records.columns and not is_yield
    are_pieces = largest > 100 or (is_beside_a_job and largest >= 1 and not says_share)
    if are_pieces and not says_percent and not (records.is_own_layout and heading == "scrap"):
        records.warn(f'"{heading}" seems to count pieces, so it is not read. If it is percent, head it with %.')
        return _NEITHER
    if is_yield and largest <= 1:
        return _AS_SHARES
    if is_yield and (says_percent or 50 <= largest <= 100):
        return _IN_PERCENT
    if (says_percent and largest > _USUAL_SCRAP) or (says_share and largest >= 1):
        return _IN_PERCENT
    is_our_own = records.is_own_layout and heading == "scrap" and largest < 1
    if is_our_own or (not says_percent and largest <= _USUAL_SCRAP):
        return _AS_SHARES
    choices = [_IN_PERCENT, _NEITHER] if largest >= 1 else [_IN_PERCENT, _AS_SHARES]
    shown = [row for row in rows if row["scrap"].strip("0.")]
    text = f'"{heading}" has {samples(row["scrap"] for row in shown)}. What are these figures?'
    return records.ask("scrap-unit", text, choices[::-1] if largest <= _USUAL_SCRAP else choices, ["scrap"], shown)


def _read_waits(records: Records, rows: list[Row]) -> None:
    heading = records.columns["wait"]
    units: dict[int, float | None] = {}
    for row in rows:
        with_unit = re.fullmatch(r"([\d.,]+) ?([^\W\d][^\d]*)", row["wait"])
        if with_unit and _hours_in(with_unit[2]):
            row["wait"], units[id(row)] = with_unit[1], _hours_in(with_unit[2])
    respell(records, ["wait"], rows)
    if records.is_own_layout and heading == "wait" and not units:
        return
    usual = _hours_in(heading)
    for row in rows:
        wait = figure(records, row, "wait")
        if wait:
            unit = units.get(id(row)) or usual or _ask_unit_of_waits(records, row)
            row["wait"] = repr(tidy(wait * unit))


def _hours_in(text: str) -> float | None:
    """Five working days last a week."""
    said, unit = phrase(text), measure_in(text).unit
    if re.search(_DAYS, said):
        return _HOURS_A_DAY * (7 / 5 if re.search("work|business|arbeits|werk", said) else 1)
    if re.search(r"\b(weeks?|wochen?)\b", said):
        return 7 * _HOURS_A_DAY
    return HOURS_IN[unit] if unit else None


def _ask_unit_of_waits(records: Records, row: Row) -> float:
    units = {"days": _HOURS_A_DAY, "hours": 1, "minutes": 1 / 60}
    text = f'"{records.columns["wait"]}" ({row["wait"]}) has no unit. What is it in?'
    return units[records.ask("wait-unit", text, list(units), ["wait"], [row])]


def _read_descriptions(records: Records, findings: Findings) -> None:
    """A step with alternatives describes only its first machine."""
    for kind, role in (("part", vocabulary.PART), ("machine", vocabulary.MACHINE)):
        headings = [heading for heading in records.unread if describes(heading, role)]
        if not headings or kind not in records.columns:
            continue
        records.uses[headings[0]] = f"the {kind}'s description"
        for step in findings.steps:
            if getattr(step, kind) == step.row[kind]:
                findings.note(kind, step.row[kind], "description", records.cell(step.row, headings[0]))
