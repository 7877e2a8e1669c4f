"""What the manager is advised to do, and why. Only a simulation can speak for a change of cells."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from vcms_api.data.sections import AnalysisResult
from vcms_api.reporting.findings import Findings
from vcms_api.reporting.manager.key_figures import Judgement, KeyFigure

_DRAWBACKS = {"on_time": "fewer orders are on time", "short": "more demand goes unmet"}


class Recommendation(NamedTuple):
    """One sentence, and whether it speaks for the proposal."""

    judgement: Judgement
    sentence: str


def keeps_todays_cells(findings: Findings) -> bool:
    """Tells whether the shop has cells, and no unit or head leaves its own."""
    return bool(findings.shop.cells) and not findings.summary.changes


def recommend(findings: Findings, verdict: AnalysisResult | None, figures: Mapping[str, KeyFigure]) -> Recommendation:
    """Gives the advice for a plan that keeps the rules and is up to date."""
    if verdict is None:
        if keeps_todays_cells(findings):
            return Recommendation("same", "Keep today's cells: this plan moves no machine and no person.")
        return Recommendation("unknown", "Do not decide yet: it is not known whether these cells pay.")
    found = verdict.section.figures
    if found["verdict"] == "overloaded":
        return _when_overloaded(found["cases"])
    if found["verdict"] == "slower":
        return Recommendation("worse", "Keep today's shop: these cells do not pay.")
    if found["verdict"] == "no different":
        return Recommendation("same", "Keep today's shop: these cells gain no time.")
    drawbacks = [text for name, text in _DRAWBACKS.items() if name in figures and figures[name].judgement == "worse"]
    if drawbacks:
        return Recommendation("unknown", f"Weigh it up: these cells are faster, but {' and '.join(drawbacks)}.")
    if keeps_todays_cells(findings):
        return Recommendation("better", "Keep today's cells, and share out the work as this plan does.")
    return Recommendation("better", "Form these cells: they pay.")


def _when_overloaded(cases: Mapping[str, Any]) -> Recommendation:
    if not cases["today"]["overloaded"]:
        return Recommendation("worse", "Keep today's shop: these cells would overload it.")
    if cases["proposal"]["overloaded"]:
        return Recommendation("unknown", "Add hours or take work away first: the shop is overloaded.")
    return Recommendation("better", "Follow this plan: it ends today's overload.")


def gain(lead_time: KeyFigure) -> str:
    """Says how much sooner or later an order is done, and how sure that is. It is empty without a clear change."""
    if not lead_time.difference or lead_time.judgement == "same":
        return ""
    word = "gain" if lead_time.judgement == "better" else "loss"
    sentence = f"The {word} is {lead_time.written(abs(lead_time.difference))} an order"
    if lead_time.change_range is None:
        return f"{sentence}. A single run cannot tell how much of that is chance."
    least, most = (lead_time.written(end) for end in sorted(map(abs, lead_time.change_range)))
    if least == most:
        return f"{sentence}, and chance hardly changes it."
    return f"{sentence}, and with 95% confidence between {least} and {most}."


def _could_aim_at_lead_time(findings: Findings) -> bool:
    """A plan from a file does not say what its search aimed at."""
    aims = findings.result.objectives
    return "lead_time" in findings.plan.objectives and bool(aims) and "lead_time" not in aims


def reasons(findings: Findings, verdict: AnalysisResult | None, figures: Mapping[str, KeyFigure]) -> Iterator[str]:
    """Yields what explains the advice, and what limits it."""
    if verdict:
        yield from verdict.section.figures.get("reasons", ())
        yield from verdict.warnings
        if _could_aim_at_lead_time(findings) and figures["lead_time"].judgement in ("worse", "same"):
            yield "A search that aims at short lead times may find cells that pay."
    elif not keeps_todays_cells(findings):
        yield "Cells save handovers and setups, but a work centre that is split among them has longer queues."
        yield "A simulation of this plan tells which weighs more."
    short = figures.get("short")
    if short and short.proposal:
        worst = max(findings.summary.shortages, key=lambda shortage: shortage.quantity, default=None)
        cause = f" The largest shortage is for want of {worst.wants[0]}." if worst and worst.wants else ""
        yield f"The plan leaves {short.written(short.proposal)} of the demand unmet.{cause}"
