"""The one list of a report's sections, which the terminal, the workbook, the web page and the desktop app lay out."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Literal, NamedTuple

from vcms_api.data.grid import Grid
from vcms_api.data.sections import Chart, Section
from vcms_api.reporting import charts, tables
from vcms_api.reporting.findings import Findings


class Topic(NamedTuple):
    """One of the sections that every plan has. Its short title is also the name of its worksheet."""

    table: Callable[[Findings, tables.Periods], Grid]
    short_title: str
    level: Literal["main", "further", "detail"]
    charts: Callable[[Findings], Iterable[Chart]] | None = None
    is_sparse: bool = False
    """Whether many of its columns are often empty. Its section leaves those out."""
    titled_table: Callable[[Findings, tables.Periods], Grid] | None = None
    """Makes the table for readers, where that takes more than putting titles in place of the plan's own cells."""


TOPICS = {
    "figures": Topic(tables.figures, "Figures", "main", charts.terms, titled_table=tables.figures_for_readers),
    "plans": Topic(tables.plans, "Trade-off", "further", charts.plans, titled_table=tables.plans_for_readers),
    "unlike": Topic(tables.unlike, "Differences", "further", titled_table=partial(tables.unlike, titled=True)),
    "members": Topic(tables.members, "Cells by period", "main"),
    "families": Topic(tables.families, "Part families", "detail"),
    "flows": Topic(tables.flows, "Flows", "further"),
    "usage": Topic(tables.usage, "Loads", "main", charts.usage),
    "loads": Topic(tables.loads, "Loads by period", "detail"),
    "deliveries": Topic(tables.deliveries, "Demand met", "detail"),
    "staffing": Topic(tables.staffing, "Staffing", "detail"),
    "changes": Topic(tables.changes, "Changes", "main", titled_table=partial(tables.changes, titled=True)),
    "trainings": Topic(tables.trainings, "Whom to train", "main"),
    "shortages": Topic(tables.shortages, "Shortages", "main"),
    "orders": Topic(tables.orders, "Order list", "main", is_sparse=True),
    "limits": Topic(tables.limits, "Bottlenecks", "further"),
    "cover": Topic(tables.cover, "Cover", "further"),
}


def name_of_analysis(analysis: str) -> str:
    """Gives the name of an analysis's section, which is the analysis's own unless a topic has that."""
    return f"{analysis}-analysis" if analysis in TOPICS else analysis


class LazySections(Mapping[str, Section]):
    """Sections by name, of which each is made when it is looked up, and not before."""

    def __init__(self, makers: Mapping[str, Callable[[], Section]]) -> None:
        self._makers = makers

    def __getitem__(self, name: str) -> Section:
        return self._makers[name]()

    def __contains__(self, name: object) -> bool:
        return name in self._makers

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def __len__(self) -> int:
        return len(self._makers)
