"""What each sheet of a printed plan says."""

from html import escape
from typing import NamedTuple

from vcms_api import KeyFigure, ManagerPage, Report, shown
from vcms_desktop.paper import markup

_GROUNDS = {"better": "#dff2e4", "worse": "#fbdedb", "same": "#e6ecf4", "unknown": "#fdf1d3"}
_INKS = {"better": "#1c7c3c", "worse": "#b3261e"}
_DETAILS = ("figures", "changes", "trainings", "limits")
"""The report's tables that follow the manager's page."""


class Sheet(NamedTuple):
    """What begins on a new page, and runs over as many as it needs. Its name stands at the foot of each."""

    name: str
    html: str


def manager_sheet(page: ManagerPage, plant: str) -> Sheet:
    charts = "".join(f"<td width=50%>{markup.lying_bars(chart)}</td>" for chart in page.charts)
    html = f"""
        <p style='font-size: 20pt; margin: 0'><b>{escape(page.plant or plant)}</b></p>
        {markup.note(f"Virtual cells · {page.scope}")}
        <table width=100% cellpadding=8 bgcolor='{_GROUNDS[page.judgement]}' cellspacing=0 style='margin-top: 6px'>
        <tr><td><p style='font-size: 14pt; margin: 0'><b>{escape(page.recommendation)}</b></p>
        <p style='margin: 2px 0 0 0'>{escape(page.verdict)} <b>{escape(page.gain)}</b></p></td></tr></table>
        <p style='margin: 6px 0'>{escape(" ".join(page.reasons))}</p>
        <table width=100% cellspacing=0 cellpadding=3 style='margin-top: 8px'><tr bgcolor='#d9e2ee'><td></td>
        <td align=right>Today</td><td align=right>Proposal</td><td align=right>Change</td><td></td></tr>
        {"".join(map(_figure_row, page.figures))}</table>
        {markup.note(page.table.help)}
        <table width=100% cellspacing=0 cellpadding=0 style='margin-top: 12px'><tr>{charts}</tr></table>
        {"".join(markup.bullets(heading, lines) for heading, lines in page.lists.items())}"""
    return Sheet("For the manager", html)


def _figure_row(figure: KeyFigure) -> str:
    unbroken = "white-space: pre; padding-left: 8px"
    ink = _INKS.get(figure.judgement, markup.FAINT)
    return f"""<tr><td>{escape(figure.title)}</td>
        <td align=right style='{unbroken}'>{escape(figure.written(figure.today))}</td>
        <td align=right style='{unbroken}'><b>{escape(figure.written(figure.proposal))}</b></td>
        <td align=right style='{unbroken}'>{escape(figure.change)}</td>
        <td style='{unbroken}; color: {ink}'><b>{figure.mark}</b></td></tr>"""


def details_sheet(report: Report) -> Sheet:
    """Gives the tables that the manager's page sums up."""
    html = "<p style='font-size: 20pt; margin: 0'><b>The plan in detail</b></p>"
    html += f"<p>{escape(' '.join(report.headline))}</p>"
    html += "".join(markup.table(report.table(name, titled=True)) for name in _DETAILS)
    assumed = (*(report.verdict.section.figures.get("assumed", ()) if report.verdict else ()), *report.result.assumed)
    for heading, lines in (("Warnings", report.result.warnings), ("Assumed", assumed)):
        if lines:
            html += markup.bullets(heading, lines)
    return Sheet("The plan in detail", html)


def cell_sheet(report: Report, cell: str, period: str) -> Sheet:
    name = f"Cell {report.title(cell)}"
    head = f"""<table width=100% cellpadding=4><tr><td width=26 bgcolor="{report.colour(cell)}"></td>
        <td style="font-size: 24pt"><b>&nbsp;{escape(name)}</b></td>
        <td align=right valign=bottom style="font-size: 12pt; white-space: pre">Period {escape(period)}</td>
        </tr></table>"""
    warnings = []
    if report.result.status == "unknown":
        warnings.append(report.headline[0])
    short = sum(row.quantity for row in report.summary.shortages if row.period == period)
    if short:
        warnings.append(f"In this period, the whole shop is {shown(short)} pieces short.")
    if warnings:
        head += f"<p><b>{escape(' '.join(warnings))}</b></p>"
    return Sheet(name, head + "".join(map(markup.table, report.sheet(cell, period))))
