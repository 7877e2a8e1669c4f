"""What the formats share about a schedule's dispatch lists."""

from typing import Literal

from vcms_api import DispatchList, Report

_TITLES: dict[Literal["cell", "machine", "worker"], str] = {
    "cell": "Lists by cell",
    "machine": "Lists by machine",
    "worker": "Lists by person",
}


def lists_by_title(report: Report) -> dict[str, tuple[DispatchList, ...]]:
    """Gives the lists for the wall of each kind that has any, by a title for that kind."""
    groups = {title: report.dispatch_lists(kind) for kind, title in _TITLES.items()}
    return {title: lists for title, lists in groups.items() if lists}
