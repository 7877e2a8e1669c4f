"""What a report or an analysis has to say, as data. The terminal, Excel, HTML and the desktop app each draw it."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, asdict, dataclass, field, replace
from typing import Any, Literal

from vcms_api.data.frozen import FrozenDict
from vcms_api.data.grid import Grid, Share, Value


@dataclass(frozen=True)
class Series:
    """One set of figures in a chart, with a value for each of its categories."""

    name: str
    values: tuple[float | None, ...]
    _: KW_ONLY
    kind: Literal["bars", "line", "points"] = "bars"
    is_share: bool = False
    """Whether the values read as percentages. Beside other series, they get an axis of their own."""
    colours: tuple[str, ...] = ()
    """One colour as #rrggbb for the whole series, or one for each value. Without any, the output chooses."""


@dataclass(frozen=True)
class Chart:
    """Bars, lines and points over named categories."""

    title: str
    categories: tuple[str, ...]
    series: tuple[Series, ...]
    _: KW_ONLY
    unit: str = ""
    """What the values count, such as "hours"."""
    is_stacked: bool = False
    """Whether the bars of several series stand on top of each other."""
    positions: tuple[float, ...] = ()
    """Where each category lies on a horizontal axis of figures. An output without such an axis spaces them evenly."""
    across: str = ""
    """What the horizontal axis shows."""

    @property
    def largest(self) -> float:
        """The value of the longest bar, to which the others can be scaled. For shares it is at least 100%."""
        values = [value for series in self.series for value in series.values if value and value > 0]
        if all(series.is_share for series in self.series):
            values.append(1.0)
        return max(values, default=1.0)

    def thinned(self, most: int) -> "Chart":
        """Gives a chart of the same shape with at most so many categories, for an output that cannot show them all.

        Of each run of neighbours it keeps the one with the largest figures, so that no peak is lost. Its title says so.
        """
        count = len(self.categories)
        if count <= most:
            return self
        run = math.ceil(count / most)
        telling = [series for series in self.series if series.kind == "bars"] or self.series

        def size(index: int) -> float:
            return sum(abs(series.values[index] or 0.0) for series in telling)

        kept = [max(range(first, min(first + run, count)), key=size) for first in range(0, count, run)]
        return replace(
            self,
            title=f"{self.title} (the largest of every {run:,}, of {count:,} in all)",
            categories=tuple(self.categories[index] for index in kept),
            series=tuple(_series_at(series, kept) for series in self.series),
            positions=tuple(self.positions[index] for index in kept if self.positions),
        )


def _series_at(series: Series, indices: list[int]) -> Series:
    colours = series.colours
    if len(colours) == len(series.values):
        colours = tuple(colours[index] for index in indices)
    return replace(series, values=tuple(series.values[index] for index in indices), colours=colours)


@dataclass(frozen=True)
class Section:
    """One topic: its sentences, its charts and its tables, in that order."""

    title: str
    _: KW_ONLY
    sentences: tuple[str, ...] = ()
    charts: tuple[Chart, ...] = ()
    tables: tuple[Grid, ...] = ()
    short_title: str = ""
    """What a worksheet's tab or a link calls it, if that is not its title."""
    level: Literal["main", "further", "detail"] = "main"
    """The terminal's report holds the main sections, and paper the further ones too. Details are to be looked up."""
    figures: Mapping[str, Any] = field(default_factory=FrozenDict, hash=False)
    """What it found, for programs: anything that JSON can hold. No output draws it."""

    @property
    def is_empty(self) -> bool:
        """Whether it has nothing to say, not even that a table has no rows."""
        return not (self.sentences or self.charts or any(table.rows or table.when_empty for table in self.tables))

    def to_dict(self) -> dict[str, Any]:
        """Gives the section as it stands in JSON."""
        tables = [vars(table) | {"rows": [list(map(_stored, row)) for row in table.rows]} for table in self.tables]
        charts = [asdict(chart) for chart in self.charts]
        parts = {"sentences": list(self.sentences), "charts": charts, "tables": tables, "figures": dict(self.figures)}
        return vars(self) | parts

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Section":
        """Makes a section of what `to_dict` gave."""
        charts, tables = tuple(map(_chart, data["charts"])), tuple(map(_table, data["tables"]))
        return cls(
            data["title"],
            sentences=tuple(data["sentences"]),
            charts=charts,
            tables=tables,
            short_title=data.get("short_title", ""),
            level=data.get("level", "main"),
            figures=FrozenDict(data.get("figures", {})),
        )


@dataclass(frozen=True, kw_only=True)
class AnalysisResult:
    """What one run of an analysis gave."""

    analysis: str
    """The name of the analysis."""
    section: Section
    options: Mapping[str, Any] = field(default_factory=FrozenDict)
    seconds: float = 0.0
    stopped: Literal["finished", "time_limit", "cancelled", "failed"] = "finished"
    warnings: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Gives the result as it stands in JSON."""
        return vars(self) | {
            "section": self.section.to_dict(),
            "options": dict(self.options),
            "warnings": list(self.warnings),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "AnalysisResult":
        """Makes a result of what `to_dict` gave."""
        return cls(
            analysis=data["analysis"],
            section=Section.from_dict(data["section"]),
            options=FrozenDict(data["options"]),
            seconds=data["seconds"],
            stopped=data["stopped"],
            warnings=tuple(data["warnings"]),
        )


def _stored(value: Value) -> Any:
    """JSON has neither percentages nor infinity, so these get a label."""
    if isinstance(value, Share):
        return {"share": float(value)}
    if isinstance(value, float) and not math.isfinite(value):
        return {"figure": str(value)}
    return value


def _restored(value: Any) -> Value:
    if not isinstance(value, Mapping):
        return value  # type: ignore[no-any-return]
    return Share(value["share"]) if "share" in value else float(value["figure"])


def _table(data: Mapping[str, Any]) -> Grid:
    rows = tuple(tuple(map(_restored, row)) for row in data["rows"])
    return Grid(data["title"], tuple(data["columns"]), rows, help=data["help"], when_empty=data["when_empty"])


def _chart(data: Mapping[str, Any]) -> Chart:
    series = tuple(
        Series(
            own["name"], tuple(own["values"]), kind=own["kind"], is_share=own["is_share"], colours=tuple(own["colours"])
        )
        for own in data["series"]
    )
    return Chart(
        data["title"],
        tuple(data["categories"]),
        series,
        unit=data["unit"],
        is_stacked=data["is_stacked"],
        positions=tuple(data.get("positions", ())),
        across=data.get("across", ""),
    )
