"""Puts the manager's page together. The web page, the PDF, the workbook and the app each lay it out."""

from dataclasses import dataclass

from vcms_api.data.grid import Grid
from vcms_api.data.sections import AnalysisResult, Chart
from vcms_api.reporting.findings import Findings
from vcms_api.reporting.manager import charts, lists
from vcms_api.reporting.manager.key_figures import Judgement, KeyFigure, planned_figures, simulated_figures
from vcms_api.reporting.manager.recommendation import Recommendation, gain, reasons, recommend

NOT_SIMULATED = "These cells have not been simulated, so it is not known whether they are faster than today's."
_BROKEN = Recommendation("worse", "Do not adopt this plan: it breaks a rule.")
_OUTDATED = Recommendation("unknown", "Solve again before you decide: the shop's data have changed since this plan.")


@dataclass(frozen=True, kw_only=True)
class ManagerPage:
    """Whether a plan's cells pay, and what they ask of the shop."""

    plant: str
    """The plant's name. It is empty if neither the shop nor the report has one."""
    scope: str
    """The size of the shop, and the periods that are planned."""
    judgement: Judgement
    """Whether the proposal as a whole is "better" than today, "worse", the "same", or whether that is "unknown"."""
    recommendation: str
    verdict: str
    """The simulation's own sentence, or else that there has been none."""
    gain: str
    """The change in lead time with its range. It is empty where there is no clear one."""
    reasons: tuple[str, ...]
    figures: tuple[KeyFigure, ...]
    """It begins with `lead_time`, `on_time` and `wip`, which have no values without a simulation."""
    changes: tuple[str, ...]
    training: tuple[str, ...]
    assumed: tuple[str, ...]
    charts: tuple[Chart, ...]

    @property
    def lists(self) -> dict[str, tuple[str, ...]]:
        """The three lists under their headings."""
        return {"What has to change": self.changes, "Whom to train": self.training, "What was assumed": self.assumed}

    @property
    def table(self) -> Grid:
        """The figures as text, each with its unit."""
        rows = tuple(
            (own.title, own.written(own.today), own.written(own.proposal), own.change, own.mark) for own in self.figures
        )
        has_ranges = any(own.change_range for own in self.figures)
        note = "A range in brackets covers chance with 95% confidence, but no wrong assumption." if has_ranges else ""
        return Grid("Today beside the proposal", ("Figure", "Today", "Proposal", "Change", "Verdict"), rows, help=note)


def manager_page(
    findings: Findings, verdict: AnalysisResult | None, plant: str, *, is_outdated: bool, breaks_a_rule: bool
) -> ManagerPage:
    """Makes the page of a plan that has cells, with the simulation that has judged it if there is one."""
    simulated = verdict.section.figures if verdict else None
    figures = {figure.name: figure for figure in simulated_figures(simulated)}
    for figure in planned_figures(findings):
        figures.setdefault(figure.name, figure)
    advice = recommend(findings, verdict, figures)
    if breaks_a_rule:
        advice = _BROKEN
    elif is_outdated:
        advice = _OUTDATED
    of_time = tuple(charts.where_the_time_goes(simulated, figures["lead_time"].unit)) if simulated else ()
    return ManagerPage(
        plant=plant,
        scope=_scope(findings),
        judgement=advice.judgement,
        recommendation=advice.sentence,
        verdict=verdict.section.sentences[0] if verdict else NOT_SIMULATED,
        gain=gain(figures["lead_time"]),
        reasons=tuple(reasons(findings, verdict, figures)),
        figures=tuple(figures.values()),
        changes=tuple(lists.what_changes(findings)),
        training=tuple(lists.whom_to_train(findings)),
        assumed=tuple(lists.what_was_assumed(findings, verdict)),
        charts=(*(of_time or charts.flow(findings)), *charts.cell_loads(findings)),
    )


def _scope(findings: Findings) -> str:
    shop, periods = findings.shop, findings.shop.period_names
    sizes = (
        (len(shop.part_names), "part", "parts"),
        (len(shop.machine_names), "work centre", "work centres"),
        (len(shop.orders), "order", "orders"),
    )
    when = f"period {periods[0]}" if len(periods) == 1 else f"periods {periods[0]} to {periods[-1]}"
    return ", ".join([*(lists.counted(*size) for size in sizes if size[0]), when])
