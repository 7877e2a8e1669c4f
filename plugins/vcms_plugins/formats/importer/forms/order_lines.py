"""Demand as a list: rows by period, or dated order lines."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import time
from itertools import pairwise

from vcms_api import Dates, folded, listing, plain_name
from vcms_plugins.formats.importer.asking import LEAVE_OUT, samples
from vcms_plugins.formats.importer.forms.own_tables import follow_known_names
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.headings import Role, is_one_of, likeliest
from vcms_plugins.formats.importer.language.order_words import DETAILS, FORECAST
from vcms_plugins.formats.importer.language.units import PIECES, measure_in
from vcms_plugins.formats.importer.language.words import phrase, words
from vcms_plugins.formats.importer.profiles.columns import Profile
from vcms_plugins.formats.importer.roles.fit import Evidence, Fit
from vcms_plugins.formats.importer.roles.matching import known_columns, similar_columns
from vcms_plugins.formats.importer.rows.added_columns import added_roles, respell_added
from vcms_plugins.formats.importer.rows.dates import NO_DATE, due_moments, spell_periods
from vcms_plugins.formats.importer.rows.figures import figure, respell
from vcms_plugins.formats.importer.rows.findings import Findings, OrderLine, entries
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.rows.order_details import as_text, read_completed, read_descriptions, read_details
from vcms_plugins.formats.importer.rows.records import SPREADSHEET_ERROR, Records, Row, name_rows
from vcms_plugins.formats.importer.rows.statuses import skip_closed
from vcms_plugins.formats.importer.rows.sums import skip_labelled_totals, skip_sums
from vcms_plugins.formats.sheets.numbers import is_number

SHEET_NAMES = (
    "demand, order, sale, forecast, backlog, bedarf, bedarfe, auftrag, auftrage, prognose, absatz, "
    "pedido, ordene, orden, demanda, commande, ordini"
)
TIED_ROUTE = Role("the only route that may meet it")
_STILL_OPEN = (
    "open qty, qty open, remaining qty, qty remaining, outstanding qty, qty outstanding, qty o per s, o per s qty, "
    "qty due, balance qty, qty balance, balance due, balance, outstanding, remaining, open, offene menge, menge offen, "
    "restmenge, restauftragsmenge, offen, rest, qte restante, quantite restante, reste, cantidad pendiente, "
    "qtd pendente, saldo"
)
"""These outrank the quantity that was ordered."""
_PROMISED = replace(
    vocabulary.DUE_DATE,
    like=f"(?=.*(due|promis|request|requir|need|deliver|ship|confirm|termin|liefer|versand)){vocabulary.DUE_DATE.like}",
)
"""It outranks a bare date, and that of the order."""
_WEEK_OR_MONTH = re.compile(r"(?i)(\d{4}\W*)?(w|wk|kw|cw|week|q)\W*\d.*|(\d\d?|[^\W\d]+)\W+20\d\d|20\d\d\W\d\d?")
_UNIT_OF_MEASURE = "uom, um, u per m, unit, unit of measure, order unit, sales unit, me, einheit, mengeneinheit, meins"
_UNIT_OF_MEASURE += ", vrkme, unidad, unidade, unite, udm"
_PIECES_IN = {"c": 100, "m": 1000, "k": 1000, "th": 1000, "tsd": 1000, "dz": 12, "doz": 12, "dozen": 12, "pr": 2}
_PIECES_IN |= {"pair": 2, "pairs": 2, "gross": 144, "hundred": 100, "thousand": 1000, "dozens": 12, "mil": 1000}
_PIECES_IN |= {"millar": 1000, "ciento": 100, "cento": 100, "docena": 12, "dutzend": 12, "tausend": 1000, "paar": 2}
_A_TIME = "time|zeit|days|tage|duration"
_MOST_FIGURES = 6
"""A sheet with more columns of figures than this, under unknown headings, is a grid and no list of orders."""
_AS_IT_STANDS = "each figure counts pieces as it stands"
_ONCE, _EACH = "each order line counts once", "every row counts"
_MAY_DIFFER_FOR_ONE_LINE = r"compon|komponent|material|\bop\b|operation|vorgang|step|\bseq|work ?cent|machine|resource"


class OrderLines(Form):
    """A row for each order line, or for each part and period."""

    name = table = "demand"
    help = "Demand by period, or dated order lines"
    roles = {  # noqa: RUF012
        "part": vocabulary.PART,
        "period": vocabulary.PERIOD,
        "year": Role("the year of a week or month", "year, jahr"),
        "route": TIED_ROUTE,
        "quantity": vocabulary.QUANTITY,
        "due": Role("hours into the period by which it is due"),
        "date": vocabulary.DUE_DATE,
        "job": replace(
            vocabulary.JOB,
            help="the order, which may have a routing of its own",
            names=f"{vocabulary.JOB.names}, sales order, so, customer order, kundenauftrag, vbeln, pedido, commande",
        ),
        "line": Role("the line of the order", "line, order line, so line, line item, pos, position, posnr, release"),
        "status": vocabulary.STATUS,
        "closed": vocabulary.CLOSED,
        "is_open": vocabulary.OPEN,
        **{name: Role(detail.help) for name, detail in DETAILS.items()},
    }
    needs = (("part", "job"), ("quantity",))
    sheet_names = SHEET_NAMES
    options = ("dates", "period")

    def __init__(self) -> None:
        self.roles = {**self.roles, **added_roles("demand")}

    def weigh(self, fit: Fit) -> None:
        for detail in DETAILS.keys() - added_roles("demand").keys():
            fit.take(detail)  # many a sheet has a price or a customer, so they are looked for only in reading
        _weigh_dates(fit)
        _weigh_quantity(fit)
        bare_number = next((heading for heading in fit.free_headings if words(heading) in (("no",), ("nr",))), None)
        if fit.is_open("part") and bare_number and likeliest(fit.profiles, "type, art"):
            fit.give("part", bare_number)  # Business Central
        follow_known_names(fit, "part")
        follow_known_names(fit, "job")
        if fit.first("part", "job") and not (fit.has_own_headings and "quantity" in fit):
            _guess_quantity_and_date(fit)

    def missing(self, fit: Fit) -> list[str]:
        """An order without a part will do only if the routings have its number."""
        is_routed = "job" in fit and fit["job"].share_among(fit.known["job"] | fit.known["part"]) > 0
        without_part = [] if "part" in fit or is_routed else ["part"]
        return without_part + ([] if "quantity" in fit else ["quantity"])

    def score(self, fit: Fit) -> float:
        is_dated = "date" in fit or "period" in fit
        if fit.is_guessed("quantity") and not (is_dated or fit.is_named or "job" in fit or fit.is_guessed("part")):
            return 0
        has_known_parts = fit.is_guessed("part") and is_dated
        return super().score(fit) + (2 if has_known_parts else 0)

    def read(self, records: Records) -> Findings:
        key = "part" if "part" in records.columns else "job"
        when = next((role for role in ("period", "date") if role in records.columns), key)
        skip_sums(records, [key, when], [records.columns["quantity"]])
        skip_labelled_totals(records, [key, when])
        _skip_text_lines(records)
        if key == "part":
            records.fill_down("part")
        if when != key and not records.is_own_layout:
            _continue_orders(records, when)
        skip_closed(records)
        records.check_names([key])
        respell(records, [role for role in ("quantity", "due") if role in records.columns])
        respell_added(records, "demand")
        spell_periods(records)
        _read_ordered(records)
        if _is_as_saved(records):
            for row in records.rows:
                if SPREADSHEET_ERROR.fullmatch(row["quantity"]):
                    records.fault_in_formula(row, "quantity")
                    row["quantity"] = "0"
            return Findings(records, tables={"demand": entries(records.rows)})
        if not records.is_own_layout:
            records.skip("no quantity", lambda row: not row["quantity"])
            records.skip("a negative quantity, such as a return", lambda row: re.fullmatch(r"-[\d.]+", row["quantity"]))
            _warn_of_packs(records)
        _skip_repeated_lines(records)
        findings = Findings(records, lines=_lines(records, key, when), is_forecast=is_forecast(records))
        if not is_one_of(records.columns["quantity"], _STILL_OPEN):
            read_completed(records, findings.lines)
        are_orders = when == "date" or (when == key and "job" in records.columns)
        if are_orders and not findings.is_forecast and not _has_needless_doubt(records):
            read_details(records, findings.lines)
            findings.descriptions = read_descriptions(records, findings.lines)
        else:
            for line in findings.lines:
                line.order = None
        return findings


def is_forecast(records: Records) -> bool:
    """Tells whether a sheet without order numbers calls itself a forecast, in its name, a title or a heading."""
    said = " ".join([records.sheet.names[0], *records.titles])
    return "job" not in records.columns and bool(re.search(FORECAST, phrase(said)))


def _has_needless_doubt(records: Records) -> bool:
    """Whoever sums all dates into one period is not asked how to read them. Such lines stay plain demand."""
    if records.options.period != "all":
        return False
    try:
        Dates((row["date"] for row in records.rows), order=records.options.dates)
    except ValueError:
        return True
    return False


def _weigh_dates(fit: Fit) -> None:
    # Due holds hours in a shop's own table, and dates in anybody else's.
    dues = fit["due"].values if "due" in fit and "period" not in fit else []
    if any(not is_number(value) or re.fullmatch(r"\d{5}|\d{8}", value) for value in dues):
        fit.give("date", fit.heading("due"))
    if is_one_of(fit.heading("date"), "date, datum, order date, auftragsdatum"):
        for promised in similar_columns(fit, _PROMISED)[:1]:
            fit.give("date", promised.heading, Evidence.SIMILAR_HEADING)
    has_both = "date" in fit and "period" in fit and plain_name(fit.heading("period")) != "period"
    if has_both and "year" not in fit and all(len(value) < 3 for value in fit["period"].counts):
        fit.take("period")  # the week of that date, without its year
    if "date" in fit and "period" not in fit and fit["date"].share(_WEEK_OR_MONTH.fullmatch) == 1:
        fit.give("period", fit.heading("date"))
    if "period" in fit:
        fit.take("date")


def _weigh_quantity(fit: Fit) -> None:
    counts = [heading for heading, own in fit.profiles.items() if own.is_numeric and not own.is_flag]
    has_prices = any({"price", "preis"}.intersection(words(heading)) for heading in fit.profiles)
    if has_prices and not likeliest(fit.profiles, DETAILS["completed"]):
        counts = [heading for heading in counts if not is_one_of(heading, "balance, balance due, outstanding, offen")]
    still_open = likeliest(counts, _STILL_OPEN)
    units = likeliest(counts, "units")
    if "quantity" in fit and "job" in fit and "part" in fit and not _is_one_for_each_line(fit, fit["quantity"]):
        for own in known_columns(fit, vocabulary.QUANTITY):
            if _is_one_for_each_line(fit, own):  # the other is what a component needs
                fit.give("quantity", own.heading)
                break
    if still_open:
        fit.give("quantity", still_open)
    elif units and fit.is_open("quantity"):
        fit.give("quantity", units)


def _is_one_for_each_line(fit: Fit, column: Profile) -> bool:
    keys = [fit[role].cells for role in ("job", "line", "part", "date") if role in fit]
    return len(set(zip(*keys, strict=True))) == len(set(zip(*keys, column.cells, strict=True)))


def _guess_quantity_and_date(fit: Fit) -> None:
    """Pieces are whole numbers that vary and number nothing. Of several dates, the due date is mostly the latest."""
    if fit.is_open("quantity"):
        figures = [own for own in fit.unexplained if own.is_numeric and own.typical and not own.is_serial]
        figures = [own for own in figures if len(own.counts) > 1 or len(own.values) < 4]
        figures = [
            own for own in figures if not re.search(_A_TIME, phrase(own.heading)) and not measure_in(own.heading).unit
        ]
        if len(figures) > _MOST_FIGURES:
            return
        whole = sorted((own for own in figures if own.is_whole), key=lambda own: -len(own.counts))
        fit.guess("quantity", whole or figures, is_sure=len(whole) == 1)
    if "quantity" in fit and fit.is_open("date") and "period" not in fit:
        dates = [own for own in fit.unexplained if own.is_dated and own.filled > 0.5]
        fit.guess("date", dates[::-1], is_sure=len(dates) == 1)
    if fit.is_guessed("quantity") and fit.columns.keys().isdisjoint(("date", "period")) and not fit.is_named:
        # Known parts with a figure and no date may as well be stock, or prices.
        fit.doubts.setdefault("quantity", [fit.heading("quantity"), LEAVE_OUT])


def _read_ordered(records: Records) -> None:
    """Only a saved demand says how many of its pieces come from orders. In an export, that heading is the quantity."""
    if records.is_own_layout and "period" in records.columns and "ordered" in records.fit.free_headings:
        records.uses["ordered"] = "the pieces that come from orders"
        for row in records.rows:
            row["ordered"] = records.cell(row, "ordered")
        respell(records, ["ordered"])


def _is_as_saved(records: Records) -> bool:
    has_more = records.unread or records.columns.keys() & {"job", "year", "status", "closed", "date", "line"}
    return records.is_own_layout and not has_more and not records.options.period


def _skip_text_lines(records: Records) -> None:
    """A line without a part that has a description of its own, such as freight, does not continue the one above."""
    heading = likeliest(records.unread, vocabulary.DESCRIPTION)
    if heading and "part" in records.columns:
        of_parts = {records.cell(row, heading) for row in records.rows if row["part"]} | {""}
        jobs = records.fit.known["job"]
        records.skip(
            "no part",
            lambda row: (
                not row["part"] and records.cell(row, heading) not in of_parts and folded(row["job"]) not in jobs
            ),
        )
    for above, row in pairwise(records.rows):
        if not row["part"] and row["job"] != above["job"] and folded(row["job"]) in records.fit.known["job"]:
            row["part"] = row["job"]


def _continue_orders(records: Records, when: str) -> None:
    """An order's number, date and status may stand on its first line alone."""
    heading = records.columns.get("part") or records.columns["job"]
    continued = []
    for above, row in pairwise(records.rows):
        if above[when] and not row[when] and not row.cells[0] and records.cell(row, heading):
            row.update((role, above[role]) for role in (when, "status", "job") if not row[role])
            continued.append(row.number)
    if continued:
        records.assume(f"the {when} of {name_rows(continued)} is that of the row above.")


def _warn_of_packs(records: Records) -> None:
    pack = likeliest(records.unread, "pack size, pieces per pack, pcs per pack, pcs per box, conversion factor, factor")
    if pack and set(records.fit.profiles[pack].figures) > {1}:
        quantity = records.columns["quantity"]
        records.warn(f'"{quantity}" is not multiplied by "{pack}". If it counts packs, export the pieces.')


def _skip_repeated_lines(records: Records) -> None:
    """An export that joins orders with their components or steps has each order line once for each of them."""
    if "job" not in records.columns or len({row["job"] for row in records.rows}) == len(records.rows):
        return
    roles = ("job", "line", "part", "quantity", "date", "period")
    first: dict[tuple[str, ...], Row] = {}
    pairs = [(first.setdefault(tuple(row[role] for role in roles), row), row) for row in records.rows if row["job"]]
    pairs = [(one, other) for one, other in pairs if one is not other]
    if not pairs:
        return
    differing = [h for h in records.unread if any(records.cell(a, h) != records.cell(b, h) for a, b in pairs)]
    is_joined = any(re.search(_MAY_DIFFER_FOR_ONE_LINE, phrase(heading)) for heading in differing)
    numbers = [records.fit.profiles[heading] for heading in differing]
    is_told_apart = any(own.is_unique and own.share(re.compile(r"\d").search) == 1 for own in numbers)
    if not is_joined and not ("line" in records.columns and not differing):
        if is_told_apart and "line" not in records.columns:
            return
        one, other = pairs[0]
        text = (
            f'Rows {one.number} and {other.number} have the same order ("{one["job"]}"), part, date and quantity. '
            f"In all, {len(pairs):,} rows repeat another so. Are they the same line, or more pieces?"
        )
        choices = [_ONCE, _EACH] if differing or "line" in records.columns else [_EACH, _ONCE]
        if records.ask("repeated-lines", text, choices, (), (row for pair in pairs for row in pair)) == _EACH:
            return
    repeats = {other.number for _, other in pairs}
    records.skip("the same order line again", lambda row: row.number in repeats)
    why = f', once for each "{differing[0]}"' if differing else ""
    records.warn(
        f"order lines stand on several rows{why}, and count once: {listing(dict.fromkeys(a['job'] for a, _ in pairs))}."
    )


def _pieces_in(unit: str) -> int:
    """Gives the pieces of `DZ` or `BOX50`, and 1 for a unit that does not say."""
    packed = re.fullmatch(r"(?:box|bx|pack|pk|bag|case|cs|ctn|ve|caja|set)\W?(?:of )?(\d{1,6})", unit)
    return int(packed[1]) if packed else _PIECES_IN.get(unit, 1)


def _holds_units(profile: Profile) -> bool:
    units = [value.casefold() for value in profile.counts]
    return len(units) <= 8 and not PIECES.isdisjoint(units) and any(_pieces_in(unit) > 1 for unit in units)


def _pieces_in_a_unit(records: Records) -> dict[int, float]:
    """Gives, by the row's number, the pieces that a unit such as `C` or `DZ` stands for."""
    by_values = (own.heading for own in records.unexplained if _holds_units(own))
    heading = likeliest(records.unread, _UNIT_OF_MEASURE) or next(by_values, None)
    if heading is None:
        return {}
    units = {row.number: records.cell(row, heading).casefold().rstrip(".") for row in records.rows}
    multiples = {unit: _pieces_in(unit) for unit in dict.fromkeys(units.values()) if _pieces_in(unit) > 1}
    others = {unit for unit in units.values() if unit and unit not in PIECES and unit not in multiples}
    if others and len(set(units.values()) - {""}) > 1:
        records.warn(f'"{heading}" has several units, and each counts as one piece: {listing(sorted(others))}.')
    if not multiples:
        return {}
    converted = ", ".join(f"{unit.upper()} is {pieces:,}" for unit, pieces in multiples.items()) + " pieces"
    said = samples(map(str.upper, multiples), 6)
    text = f'"{heading}" has units that may stand for several pieces: {said}. What do they mean?'
    rows = (row for row in records.rows if units[row.number] in multiples)
    if records.ask("quantity-unit", text, [converted, _AS_IT_STANDS], ["quantity", heading], rows) == _AS_IT_STANDS:
        return {}
    records.uses[heading] = "multiplies the quantity"
    return {number: multiples.get(unit, 1) for number, unit in units.items()}


def _lines(records: Records, key: str, when: str) -> list[OrderLine]:
    jobs = records.fit.known["job"]
    if not records.is_own_layout and when != key:
        records.skip(f"no {when}", lambda row: _is_undated(row, when) and folded(row["job"]) not in jobs)
        if when == "period":
            _spell_alike(records.rows)
    factors = _pieces_in_a_unit(records)
    lines = []
    for row, moment in zip(records.rows, due_moments(records), strict=True):
        day = moment.date() if moment else None
        is_a_routed_job = bool(jobs) and folded(row["job"]) in jobs
        is_whole = row[key] and row[when] and row["quantity"]
        missing = None if is_whole else next(role for role in (key, when, "quantity") if not row[role])
        if missing and not (missing == when and is_a_routed_job):
            records.fault(row, missing, "is empty. Fill it in.")
        elif when == "date" and not day and not is_a_routed_job:
            records.skipped["no date"].append(row.number)
        else:
            quantity = figure(records, row, "quantity")
            period = f"{row['year']}-{row['period']:0>2}" if row["year"] and row["period"] else row["period"]
            if quantity is None:
                continue
            factor = factors.get(row.number, 1)
            line = OrderLine(row, row["part"], quantity * factor, day or period or None, row["job"], row["route"])
            line.due, line.pieces_a_unit = figure(records, row, "due"), factor
            if moment and moment.time() != time():
                line.order = {"due": as_text(moment)}
            if row["ordered"]:
                line.ordered = figure(records, row, "ordered") or 0.0
            lines.append(line)
    return lines


def _is_undated(row: Row, when: str) -> bool:
    return not row[when] or (when == "date" and bool(NO_DATE.fullmatch(row[when])))


def _spell_alike(rows: Iterable[Row]) -> None:
    """`KW 1` and `KW01` are one period."""
    spellings: dict[tuple[str, ...], str] = {}
    for row in rows:
        key = tuple(word.lstrip("0") for word in words(row["period"]))
        row["period"] = spellings.setdefault(key, row["period"])
