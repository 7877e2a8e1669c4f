"""Tables and charts in the HTML that Qt lays out. All text is escaped here."""

from collections.abc import Iterable, Sequence
from html import escape

from vcms_api import Chart, Grid, shown

FAINT = "#5b6470"
_HEADING_GROUND, _STRIPE = "#d9e2ee", "#f3f5f8"
_LONGEST_BAR = 130
"""Pixels, of which a page has 96 to an inch."""
_LONGEST_UNBROKEN = 14
"""A text of so many letters, such as a date or a part's number, is kept on one line."""


def note(text: str) -> str:
    return f"<p style='font-size: 9pt; color: {FAINT}; margin: 2px 0 0 0'>{escape(text)}</p>" if text else ""


def bullets(heading: str, lines: Iterable[str]) -> str:
    items = "".join(f"<tr><td width=12>•</td><td>{escape(line)}</td></tr>" for line in lines)
    return f"{_heading(heading)}<table width=100% cellspacing=0 cellpadding=0>{items}</table>"


def _heading(text: str) -> str:
    return f"<p style='font-size: 12pt; margin: 9px 0 2px 0'><b>{escape(text)}</b></p>"


def table(grid: Grid) -> str:
    """Gives a table whose title and headings are repeated on each page that it runs over."""
    if not grid.rows:
        return _heading(grid.title) + note(grid.when_empty)
    sides = ["left" if grid.is_text(at) else "right" for at in range(len(grid.columns))]
    title = f"<tr><td colspan={len(sides)} style='font-size: 12pt'><b>{escape(grid.title)}</b></td></tr>"
    head = f"<thead>{title}{_row(grid.columns, sides, _HEADING_GROUND)}</thead>"
    rows = "".join(_row(row, sides, _STRIPE if at % 2 else "#ffffff") for at, row in enumerate(grid.rows))
    opening = "<table width=100% cellspacing=0 cellpadding=2 style='margin-top: 10px'>"
    return f"{opening}{head}{rows}</table>{note(grid.help)}"


def _row(values: Sequence[str | float | None], sides: Sequence[str], ground: str) -> str:
    fields = []
    for side, text in zip(sides, map(shown, values), strict=True):
        spaces = "pre" if len(text) <= _LONGEST_UNBROKEN else "pre-wrap"
        style = f"white-space: {spaces}; padding-left: 4px; padding-right: 5px"
        fields.append(f"<td align={side} style='{style}'>{escape(text)}</td>")
    return f"<tr bgcolor='{ground}'>{''.join(fields)}</tr>"


def lying_bars(chart: Chart) -> str:
    """Gives a chart whose series have one colour each, with every bar beside its name and its figure."""
    keys = (f"<span style='color: {series.colours[0]}'>■</span> {escape(series.name)}" for series in chart.series)
    legend = f" &nbsp;<span style='font-size: 9pt'>{' '.join(keys)}</span>" if len(chart.series) > 1 else ""
    rows = []
    for at, category in enumerate(chart.categories):
        bars = "".join(_bar(series.values[at], chart.largest, series.colours[0]) for series in chart.series)
        rows.append(f"<tr><td valign=middle style='font-size: 9pt'>{escape(category)}&nbsp;</td><td>{bars}</td></tr>")
    title = f"<p style='margin: 8px 0 2px 0'><b>{escape(chart.title)}</b>{legend}</p>"
    return f"{title}<table cellspacing=0 cellpadding=1>{''.join(rows)}</table>"


def _bar(value: float | None, largest: float, colour: str) -> str:
    width = max(1, round(_LONGEST_BAR * (value or 0) / largest))
    bar = f"<td width={width} bgcolor='{colour}' style='font-size: 1pt'></td>"
    figure = f"<td style='font-size: 8pt; white-space: pre'> {escape(shown(value))}</td>"
    return f"<table cellspacing=0 cellpadding=0><tr>{bar}{figure}</tr></table>"
