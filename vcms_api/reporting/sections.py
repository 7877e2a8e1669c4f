"""The one list of a report's sections, which the terminal, the workbook, the web page and the desktop app lay out."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Literal

from vcms_api.data.grid import Grid
from vcms_api.data.sections import AnalysisResult, Section

_TOPICS: tuple[tuple[str, str, Literal["main", "further", "detail"]], ...] = (
    ("figures", "Figures", "main"),
    ("unlike", "Differences", "further"),
    ("plans", "Trade-off", "further"),
    ("members", "Cells by period", "main"),
    ("changes", "Changes", "main"),
    ("trainings", "Whom to train", "main"),
    ("flows", "Flows", "further"),
    ("usage", "Loads", "main"),
    ("shortages", "Shortages", "main"),
    ("limits", "Bottlenecks", "further"),
    ("cover", "Cover", "further"),
    ("families", "Part families", "detail"),
    ("loads", "Loads by period", "detail"),
    ("deliveries", "Demand met", "detail"),
    ("staffing", "Staffing", "detail"),
)


class LazySections(Mapping[str, Section]):
    """Sections by name, of which each is made whenever it is looked up, and not before."""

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


def list_sections(
    table: Callable[[str, str | None], Grid], period: str | None, *, has_plan: bool, analyses: Iterable[AnalysisResult]
) -> LazySections:
    """Gives the plan's sections, and then those of the analyses."""

    def of_table(name: str, short_title: str, level: Literal["main", "further", "detail"]) -> Section:
        own = table(name, period)
        return Section(own.title, tables=(own,), short_title=short_title, level=level)

    makers: dict[str, Callable[[], Section]] = {topic[0]: partial(of_table, *topic) for topic in _TOPICS if has_plan}
    makers |= {result.analysis: partial(getattr, result, "section") for result in analyses}
    return LazySections(makers)
