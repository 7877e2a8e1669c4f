"""The page's charts. They have few categories and no negative values, so that bars can lie beside whole names."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from vcms_api.data.grid import Fixed, Share, share
from vcms_api.data.plan import Load
from vcms_api.data.sections import Chart, Series
from vcms_api.reporting.charts import CASE_COLOURS
from vcms_api.reporting.findings import Findings
from vcms_api.reporting.manager.key_figures import HOURS_A_DAY
from vcms_api.reporting.summary.cells import utilisation
from vcms_api.reporting.summary.flow import Flow

_STAGES = {
    "worked": "Worked on",
    "queueing": "Queueing",
    "awaiting_person": "Waiting for a person",
    "handover": "Handover",
    "closed": "Nights, weekends, repairs",
}
_MOST_CELLS = 10


def where_the_time_goes(simulated: Mapping[str, Any], unit: str) -> Iterator[Chart]:
    """Shows an average order's days or hours in each stage. An overloaded case has none."""
    hours_a_unit = HOURS_A_DAY if unit == "days" else 1
    cases = {name: simulated["cases"][name.lower()].get("stages") for name in CASE_COLOURS}
    series = tuple(
        Series(name, tuple(Fixed(stages[stage] / hours_a_unit, 1) for stage in _STAGES), colours=(CASE_COLOURS[name],))
        for name, stages in cases.items()
        if stages
    )
    if series:
        whose = f": {series[0].name.lower()}" if len(series) == 1 else ""
        yield Chart(f"Where an order's {unit} go{whose}", tuple(_STAGES.values()), series, unit=unit)


def flow(findings: Findings) -> Iterator[Chart]:
    """Shows how much of the work stays inside one cell."""
    summary = findings.summary
    if summary.figures.flow.share_inside is None:
        return
    cases = {"Today": summary.today, "Proposal": summary.figures}
    series = tuple(
        Series(name, _shares(figures.flow), is_share=True, colours=(CASE_COLOURS[name],))
        for name, figures in cases.items()
        if figures
    )
    yield Chart("Work that stays inside a cell", ("Moves", "Parts made wholly there"), series)


def _shares(own: Flow) -> tuple[Share | None, ...]:
    return share(own.share_inside), share(own.parts_in_one_cell / own.parts_made if own.parts_made else None)


def cell_loads(findings: Findings) -> Iterator[Chart]:
    """Shows how full each cell's machines are over all periods, or their hours where they have no limit."""
    loads: dict[str, list[Load]] = defaultdict(list)
    for load in findings.plan.loads:
        if load.kind == "machine" and load.cell and load.cell in findings.titles:
            loads[findings.titles[load.cell]].append(load)
    shares = {title: share(utilisation(own)) for title, own in loads.items()}
    is_share = None not in shares.values()
    hours = {title: Fixed(sum(load.hours for load in own), 0) for title, own in loads.items()}
    values: Mapping[str, float | None] = shares if is_share else hours
    fullest = sorted(values, key=lambda title: -(values[title] or 0))[:_MOST_CELLS]
    if not any(values.values()):
        return
    cells = "each cell" if len(values) <= _MOST_CELLS else f"the fullest {_MOST_CELLS} of {len(values)} cells"
    series = Series("Proposal", tuple(map(values.get, fullest)), is_share=is_share, colours=(CASE_COLOURS["Proposal"],))
    title = f"Load of {cells}" if is_share else f"Machine hours of {cells}"
    yield Chart(title, tuple(fullest), (series,), unit="" if is_share else "hours")
