"""Checks what an analysis gives, and turns it into plain values that every output can draw and store."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Integral, Real
from typing import Any, TypeVar

from vcms_api.data.frozen import FrozenDict
from vcms_api.data.grid import Grid, Share, Value
from vcms_api.data.sections import Chart, Section, Series

_COLOUR = re.compile(r"#[0-9a-fA-F]{6}")
T = TypeVar("T")


def plain_section(section: object) -> Section:
    """Gives the section with tuples for lists, and with Python's own numbers for those of NumPy.

    It raises TypeError or ValueError, in words for the author of the analysis, if the section cannot be drawn.
    """
    if not isinstance(section, Section):
        raise TypeError(f"run must give a Section, not {type(section).__name__}")
    if not isinstance(section.figures, Mapping):
        raise TypeError(f"figures must be a mapping, not {type(section.figures).__name__}")
    return replace(
        section,
        title=str(section.title),
        sentences=_texts(section.sentences, "sentences"),
        charts=tuple(map(_plain_chart, _each(section.charts, Chart, "charts"))),
        tables=tuple(map(_plain_table, _each(section.tables, Grid, "tables"))),
        figures=FrozenDict(_plain_figure(section.figures)),
    )


def _plain_figure(figure: object) -> Any:
    """Gives what JSON would give back. JSON has no numbers that are not finite, so these become None."""
    if figure is None or isinstance(figure, str | bool):
        return figure
    if isinstance(figure, Integral):
        return int(figure)
    if isinstance(figure, Real):
        return float(figure) if math.isfinite(figure) else None
    if isinstance(figure, Mapping):
        return {str(key): _plain_figure(value) for key, value in figure.items()}
    if isinstance(figure, Iterable):
        return [_plain_figure(item) for item in figure]
    raise TypeError(f"figures hold text, numbers, None, lists and mappings, not {type(figure).__name__}")


def _each(items: Any, kind: type[T], name: str) -> tuple[T, ...]:
    if isinstance(items, str) or not isinstance(items, Iterable):
        raise TypeError(f"{name} must be a tuple, with a comma even after one item")
    listed = tuple(items)
    for item in listed:
        if not isinstance(item, kind):
            raise TypeError(f"each of the {name} must be a {kind.__name__}, not {type(item).__name__}")
    return listed


def _texts(items: Any, name: str) -> tuple[str, ...]:
    return tuple(map(str, _each(items, object, name)))


def _plain_table(table: Grid) -> Grid:
    columns = _texts(table.columns, "columns")
    rows = tuple(tuple(map(_plain_value, _each(row, object, "a row"))) for row in table.rows)
    for row in rows:
        if len(row) != len(columns):
            raise ValueError(f'the table "{table.title}" has {len(columns)} columns, but a row of {len(row)} values')
    return replace(table, title=str(table.title), columns=columns, rows=rows)


def _plain_value(value: object) -> Value:
    if value is None:
        return None
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Integral):
        return int(value)
    if not isinstance(value, Real):
        raise TypeError(f"a table holds text, figures and None, not {type(value).__name__}")
    if math.isnan(value):
        return None
    return Share(value) if isinstance(value, Share) and math.isfinite(value) else float(value)


def _plain_chart(chart: Chart) -> Chart:
    categories = _texts(chart.categories, "categories")
    series = tuple(_plain_series(own, len(categories)) for own in _each(chart.series, Series, "series"))
    positions = tuple(map(float, chart.positions))
    if len(positions) not in (0, len(categories)) or not all(map(math.isfinite, positions)):
        raise ValueError(f'the chart "{chart.title}" takes a finite position for each category, or none')
    if positions and any(own.kind == "bars" for own in series):
        raise ValueError(f'the chart "{chart.title}" has positions, so its series must be lines or points')
    return replace(chart, title=str(chart.title), categories=categories, series=series, positions=positions)


def _plain_series(series: Series, categories: int) -> Series:
    """A value that is not finite cannot be drawn, so it leaves a gap."""
    values = tuple(float(value) if value is not None and math.isfinite(value) else None for value in series.values)
    colours = _texts(series.colours, "colours")
    if len(values) != categories:
        raise ValueError(f'the series "{series.name}" has {len(values)} values for {categories} categories')
    if len(colours) not in (0, 1, categories) or not all(map(_COLOUR.fullmatch, colours)):
        raise ValueError(f'the series "{series.name}" takes one colour as #rrggbb, or one for each value')
    if series.kind not in ("bars", "line", "points"):
        raise ValueError(f'the kind of the series "{series.name}" must be "bars" or "line", or else "points"')
    return replace(series, name=str(series.name), values=values, colours=colours)
