"""The charts of a report's topics. Each is described here once, and every output draws it with its chart drawer."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from vcms_api.data.grid import label, rounded, shown
from vcms_api.data.plan import Plan
from vcms_api.data.sections import Chart, Series
from vcms_api.reporting.figures import compared_figures
from vcms_api.reporting.findings import Findings
from vcms_api.reporting.pricing import Pricing
from vcms_api.reporting.summary.usage import Usage

CASE_COLOURS = {"Today": "#8a919c", "Proposal": "#0072b2"}
"""What a plan is compared with is grey in every chart."""
_LOAD_TITLES = {"machine": "Loads of the machines", "worker": "Loads of the people"}
_FEWEST_TERMS = 2
"""A single term would only repeat its objective."""


def terms(findings: Findings) -> Iterator[Chart]:
    """Shows what the cost is made of, the largest term first, beside that of the other plan or of today's cells."""
    compared = compared_figures(findings)
    largest: dict[str, float] = {}
    for figures in compared.values():
        for term, amount in figures.terms.items():
            largest[term] = max(largest.get(term, 0.0), abs(round(amount, 2)))
    counted = (term for term in largest if largest[term] and term not in findings.pricing.left_out)
    names = sorted(counted, key=lambda term: -largest[term])
    if len(names) >= _FEWEST_TERMS:
        own, other = CASE_COLOURS["Proposal"], CASE_COLOURS["Today"]
        colours = {name: own if name == findings.name else other for name in compared}
        series = (
            Series(name, tuple(map(figures.terms.get, names)), colours=(colours[name],))
            for name, figures in compared.items()
        )
        objectives = findings.summary.figures.objectives
        total = findings.pricing.title if "cost" in objectives else label(next(iter(objectives)))
        name, comma, caveats = total.partition(",")
        yield Chart(f"{name} by term{comma}{caveats}", tuple(map(label, names)), tuple(series))


def plans(findings: Findings) -> Iterator[Chart]:
    """Shows each objective of a trade-off from plan to plan, and then the front."""
    front = findings.result.plans
    if len(front) > 1:
        names = tuple(f"Plan {number}" for number in range(1, len(front) + 1))
        for objective in findings.result.objectives:
            values = tuple(_value(plan, objective, findings.pricing) for plan in front)
            name, comma, caveats = _title(objective, findings.pricing).partition(",")
            yield Chart(f"{name} of each plan{comma}{caveats}", names, (Series(name, values),))
        yield from fronts("The front", {"Plans": front}, findings.result.objectives, findings.pricing)


def _value(plan: Plan, objective: str, pricing: Pricing) -> float:
    return pricing.total(plan) if objective == "cost" else plan.objectives[objective]


def _title(objective: str, pricing: Pricing) -> str:
    return pricing.title if objective == "cost" else label(objective)


def fronts(
    title: str, plans_by_name: Mapping[str, Sequence[Plan]], objectives: Sequence[str], pricing: Pricing | None = None
) -> Iterator[Chart]:
    """Shows named fronts as points, with a chart for each pair of objectives. Without `pricing`, a cost is whole."""
    pricing = pricing or Pricing()
    for across, up in combinations(objectives, 2):
        points = sorted(
            (_value(plan, across, pricing), _value(plan, up, pricing), name)
            for name, front in plans_by_name.items()
            for plan in front
            if across in plan.objectives and up in plan.objectives
        )
        positions = tuple(position for position, _, _ in points)
        series = tuple(
            Series(name, tuple(value if owner == name else None for _, value, owner in points), kind="points")
            for name in plans_by_name
        )
        heading = f"{title}: {label(up).lower()} against {label(across).lower()}"
        categories = tuple(map(shown, positions))
        yield Chart(
            heading, categories, series, unit=_title(up, pricing), positions=positions, across=_title(across, pricing)
        )


def usage(findings: Findings) -> Iterator[Chart]:
    """Shows how busy the machines and the people are, the fullest first."""
    for kind, title in _LOAD_TITLES.items():
        of_kind = [used for used in findings.summary.usage if used.kind == kind]
        if any(used.hours for used in of_kind):
            yield _load_chart(title, of_kind)


def _load_chart(title: str, usages: Sequence[Usage]) -> Chart:
    """Those without a limit have no utilisation. They are left out, unless all are such: then it shows hours."""
    limited = [used for used in usages if used.utilisation is not None]
    if not any(used.hours for used in limited):
        by_hours = sorted(usages, key=lambda used: -used.hours)
        hours = Series("Hours", tuple(rounded(used.hours) for used in by_hours))
        return Chart(title, tuple(used.name for used in by_hours), (hours,), unit="hours")
    limited.sort(key=lambda used: -(used.utilisation or 0.0))
    series = [Series("Utilisation", tuple(used.utilisation for used in limited), is_share=True)]
    if any(used.peak != used.utilisation for used in limited):
        series.append(Series("Peak", tuple(used.peak for used in limited), is_share=True))
    return Chart(title, tuple(used.name for used in limited), tuple(series))
