"""Finds the skills grids that only the names of the shop's machines give away."""

from collections.abc import Sequence

from vcms_api import SheetReport, folded
from vcms_plugins.formats.importer.grids import corner_kinds
from vcms_plugins.formats.importer.harvest import Harvest
from vcms_plugins.formats.importer.levels import is_level

_GRIDS = ("routings-grid", "skills-grid", "distances-grid")


def overlooked_boards(reports: Sequence[SheetReport], harvest: Harvest) -> set[str]:
    """The sheets with levels below the names of machines, and neither parts nor machines down the side."""
    if not (doubtful := [own for own in reports if own.mapping.table not in _GRIDS[1:] and len(_marked(own)) > 1]):
        return set()
    grids = {report.mapping.source for report in reports if report.mapping.table in _GRIDS}
    others = Harvest(harvest.into, [raw for raw in harvest.tables if raw.file not in grids])
    machines, parts = others.names("machine", "machines", "routings"), others.names("part", "routings")
    found = set()
    for report in doubtful:
        headings, marked = report.mapping.headings, _marked(report)
        known = [at for at in marked if folded(headings[at]) in machines]
        side = {folded(cell) for cells in report.top for cell in cells if not is_level(cell)}
        has_parts = any("part" in corner_kinds(heading) for heading in headings) or not side.isdisjoint(parts)
        if len(known) > 1 and 2 * len(known) > len(marked) and not has_parts and side.isdisjoint(machines):
            found.add(report.mapping.source)
    return found


def _marked(report: SheetReport) -> list[int]:
    """The places of the columns that hold levels."""
    columns = ([c[at] for c in report.top if at < len(c) and c[at]] for at in range(len(report.mapping.headings)))
    return [at for at, values in enumerate(columns) if 2 * sum(map(is_level, values)) > len(values)]
