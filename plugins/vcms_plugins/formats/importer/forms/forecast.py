"""Demand with a column for each period."""

import re
from collections import Counter
from dataclasses import replace

from vcms_api import folded, listing
from vcms_plugins.formats.importer.forms.order_lines import SHEET_NAMES, TIED_ROUTE, is_forecast
from vcms_plugins.formats.importer.forms.own_tables import follow_known_names
from vcms_plugins.formats.importer.language import vocabulary
from vcms_plugins.formats.importer.language.words import is_total, word_set, words
from vcms_plugins.formats.importer.roles.fit import Fit
from vcms_plugins.formats.importer.rows.findings import Findings
from vcms_plugins.formats.importer.rows.form import Form
from vcms_plugins.formats.importer.rows.marks import is_aside
from vcms_plugins.formats.importer.rows.period_columns import period_headings, read_period_columns
from vcms_plugins.formats.importer.rows.records import Records
from vcms_plugins.formats.importer.rows.sums import TOTAL, skip_sums
from vcms_plugins.formats.importer.tables.headers import CORNER, is_made_up

_OF_ORDER_LINES = word_set("qty quantity menge date datum value amount ordered shipped open")
_NUMBERED = re.compile(r"(?i)[pmt]?\W?\d+")


class Forecast(Form):
    """Parts down the side, and periods along the top."""

    name, table = "demand-columns", "demand"
    help = "Demand with a column for each period"
    roles = {  # noqa: RUF012
        "part": replace(vocabulary.PART, names=f"{vocabulary.PART.names}, row labels, zeilenbeschriftungen"),
        "route": TIED_ROUTE,
    }
    needs = (("part",),)
    sheet_names = SHEET_NAMES
    options = ("dates", "period")
    across = "the demand of a period"

    def weigh(self, fit: Fit) -> None:
        taken = set(fit.columns.values())
        headings = [heading for heading in fit.profiles if heading not in taken and not is_made_up(heading)]
        fit.across = period_headings(headings) or [heading for heading in headings if _NUMBERED.fullmatch(heading)]
        if fit.across and fit.is_open("part") and CORNER in fit.profiles:
            fit.give("part", CORNER)
        if fit.across:
            follow_known_names(fit, "part")
        elif fit.is_named and "part" in fit:
            fit.across = _named_periods(fit, headings)

    def score(self, fit: Fit) -> float:
        """Headings such as `1`, `P1` or `M1` may as well be parts or machines, over the marks of a grid."""
        is_vague = all(re.fullmatch(r"(?i)[pmt]?\W?\d{1,3}", heading) for heading in fit.across)
        if fit.across and is_vague and not fit.is_named:
            are_small = all(max(fit.profiles[own].figures, default=0) <= 10 * len(fit.across) for own in fit.across)
            are_marks = all(
                len(value) < 2 or value[-1] == "0" for own in fit.across for value in fit.profiles[own].counts
            )
            if fit.across[0][0] in "mM" or (are_small and are_marks) or fit.heading("part") == CORNER:
                return 0
        return super().score(fit)

    def read(self, records: Records) -> Findings:
        parts = records.fit.known["part"]
        records.skip(TOTAL, lambda row: any(map(is_total, row.cells)) and folded(row["part"]) not in parts)
        skip_sums(records, ["part"], records.across)
        records.check_names(["part"])
        for row in records.rows:
            if not row["part"]:
                records.fault(row, "part", "is empty. Fill it in.")
        rows_of = Counter((row["part"], row["route"]) for row in records.rows)
        several = [part for (part, _), rows in rows_of.items() if part and rows > 1]
        if several:
            records.warn(f"the rows of each of these are added up, so check that all are demand: {listing(several)}.")
        lines, periods = read_period_columns(records, records.rows)
        return Findings(records, lines=lines, periods=periods, is_forecast=is_forecast(records))


def _named_periods(fit: Fit, headings: list[str]) -> list[str]:
    """In a sheet that is named as demand, any headings over figures will do, such as `Spring` and `Autumn`."""
    others = [heading for heading in headings if not is_total(heading) and not is_aside(heading)]
    are_figures = all(fit.profiles[heading].is_numeric or not fit.profiles[heading].values for heading in others)
    are_lines = any(_OF_ORDER_LINES.intersection(words(heading)) or fit.is_known(heading) for heading in others)
    return others if len(others) > 1 and are_figures and not are_lines else []
