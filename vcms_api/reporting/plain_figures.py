"""A report's figures as a reader gets them: with units, even decimals, and no cost that only looks like money."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from vcms_api.data.grid import Fixed, Grid, Share, Value, label, shown
from vcms_api.plugin.registry import plugins
from vcms_api.reporting.findings import Findings
from vcms_api.reporting.pricing import Priced, Pricing

Row = tuple[Value, ...]
_WHOLE_FROM = 100
"""Beside a figure as large as this, decimals only distract."""
_MEASURED_COLUMNS = ("Hours", "Machine hours", "Regular hours", "Overtime", "Lent", "Trips", "Extra trips")


def evened(values: Sequence[Value]) -> Row:
    """Gives the figures among these values the same decimals: one where all are small and need it, or else none."""
    figures = [value for value in values if isinstance(value, int | float) and not isinstance(value, Share)]
    is_small = max(map(abs, figures), default=0) < _WHOLE_FROM
    decimals = 1 if is_small and any(value % 1 for value in figures) else 0
    return tuple(
        value if value is None or isinstance(value, str | Share) else Fixed(value, decimals) for value in values
    )


def with_even_decimals(table: Grid) -> Grid:
    """Evens out each column of hours or trips."""
    if not table.rows or not set(table.columns) & set(_MEASURED_COLUMNS):
        return table
    columns = zip(table.columns, zip(*table.rows, strict=True), strict=True)
    even = [evened(values) if heading in _MEASURED_COLUMNS else values for heading, values in columns]
    return replace(table, rows=tuple(zip(*even, strict=True)))


def objective_row(findings: Findings, name: str, plans: Sequence[Priced]) -> Row:
    """Gives an objective's title, and then its value in each of the plans."""
    if name == "cost":
        return (findings.pricing.title, *_amounts(findings.pricing, plans, None))
    model = plugins().models.get(findings.result.model)
    unit = next((own.unit for own in model.objectives if own.name == name), "") if model else ""
    values = [plan.objectives.get(name) for plan in plans]
    if unit:
        return (f"{label(name)}, {unit}", *evened(values))
    decimals = max(len(shown(value).partition(".")[2]) for value in values)
    return (label(name), *(None if value is None else Fixed(value, decimals) for value in values))


def term_rows(pricing: Pricing, plans: Sequence[Priced]) -> Iterator[Row]:
    """Yields the terms that add up to the cost as it is shown."""
    for term in (*pricing.real, *pricing.assumed):
        if any(round(plan.terms.get(term, 0), 2) for plan in plans):
            mark = ", assumed price" if pricing.is_money and term in pricing.assumed else ""
            yield (f"  {label(term).lower()}{mark}", *_amounts(pricing, plans, term))


def _amounts(pricing: Pricing, plans: Sequence[Priced], term: str | None) -> Row:
    """Gives a term in each plan, or for None the total. A plan of a model without a cost has none."""
    totals = [pricing.total(plan) if "cost" in plan.objectives else None for plan in plans]
    largest = max(abs(total or 0) for total in totals)
    amounts = totals if term is None else [plan.terms.get(term) for plan in plans]
    return tuple(None if amount is None else pricing.figure(amount, largest) for amount in amounts)
