"""The head of a report: any bound, the plans of a front, and the method's own figures."""

from collections.abc import Mapping
from typing import Any

from rich.console import Console

from vcms_api.cli.output import grid, heading, table, value
from vcms_api.data.grid import label
from vcms_api.data.result import Result
from vcms_api.plugin.registry import plugins
from vcms_api.reporting.manager.page import ManagerPage
from vcms_api.reporting.report import Report

_TITLES = {"payoff": "Pay-off table", "bounds": "Bounds that were tried", "lambda": "Lambda (the least satisfaction)"}


def print_verdict(out: Console, report: Report, show: int) -> None:
    result, pricing = report.result, report.pricing
    is_plain_cost = pricing.is_money and not pricing.left_out
    plans, is_proven = result.plans, result.status == "optimal"
    for name, bound in plans[0].bounds.items() if not is_proven else ():
        reached = plans[0].objectives[name]
        gap = f" The gap is {abs(reached - bound) / abs(reached):.2%}." if reached else ""
        measure = "score" if name == "cost" and not is_plain_cost else name
        out.print(f"No plan has a better {measure} than {value(bound)}.{gap}")
    if len(plans) > 1 and not is_plain_cost:
        grid(out, report.table("plans", titled=True))
    elif len(plans) > 1:
        out.print()
        rows = (
            [str(n), *(value(plan.objectives[name]) for name in result.objectives)] for n, plan in enumerate(plans, 1)
        )
        table(out, ["Plan", *result.objectives], rows)
    _method_figures(out, result)
    if len(plans) > 1:
        heading(out, f"The rest is of plan {show}. For another, use --show N; --out saves them all.")


def print_manager_page(out: Console, page: ManagerPage) -> None:
    """Prints the recommendation and its figures. The report that follows has the rest of the page."""
    out.print(page.recommendation, style="bold")
    grid(out, page.table)
    out.print()


def print_pointer(out: Console, report: Report) -> None:
    """Tells a shop with orders how to learn whether its cells pay, and how to aim at that."""
    if not report.can_be_simulated or report.verdict:
        return
    objectives = [objective.name for objective in plugins().models[report.result.model].objectives]
    sentence = "Cells can make a shop slower: vcms simulate says whether these pay"
    if "lead_time" in objectives and "lead_time" not in report.result.objectives:
        sentence += ", and --objective lead_time looks for cells that do"
    out.print(f"{sentence}.")


def _method_figures(out: Console, result: Result) -> None:
    by_objective, single = {}, {}
    for name, figure in result.method_figures.items():
        title = _TITLES.get(name) or label(name)
        if isinstance(figure, list) and figure and all(isinstance(row, Mapping) for row in figure):
            heading(out, title)
            table(out, list(figure[0]), ([_text(row.get(column)) for column in figure[0]] for row in figure))
        elif isinstance(figure, Mapping):
            by_objective[title] = figure
        elif figure != []:
            single[title] = figure
    if by_objective or single:
        heading(out, f"The method {result.method}")
    names = list(dict.fromkeys(name for figure in by_objective.values() for name in figure))
    if names:
        table(
            out,
            ["", *names],
            ([title, *(_text(row.get(name)) for name in names)] for title, row in by_objective.items()),
        )
    for title, figure in single.items():
        out.print(f" {title}: {_text(figure)}")


def _text(figure: Any) -> str:
    if isinstance(figure, bool):
        return "yes" if figure else "no"
    if isinstance(figure, list):
        return " or ".join(map(_text, figure))
    return value(figure) if isinstance(figure, int | float) else "-" if figure is None else str(figure)
