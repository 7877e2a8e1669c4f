"""The figures of one or more plans, side by side."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

from vcms_api.data.grid import Grid, Value, label, rounded, share, shown
from vcms_api.data.result import Result
from vcms_api.reporting.findings import Findings
from vcms_api.reporting.plain_figures import Row, evened, objective_row, term_rows
from vcms_api.reporting.summary.summary import Figures

_STOPPED = {
    "finished": "The search ended after {} s.",
    "time_limit": "The time limit ended the search after {} s.",
    "cancelled": "The search was cancelled after {} s.",
    "solver_failed": "The solver failed after {} s.",
}
_FIGURES: tuple[tuple[str, Callable[[Figures], Value]], ...] = (
    ("Moves that stay inside a cell", lambda f: share(f.flow.share_inside)),
    ("  with random cells of these sizes", lambda f: share(f.flow.random_share_inside)),
    ("  moves counted", lambda f: rounded(f.flow.moves)),
    ("  of all moves", lambda f: rounded(f.flow.all_moves) if f.flow.all_moves > f.flow.moves else None),
    (
        "Parts made wholly in one cell",
        lambda f: f"{f.flow.parts_in_one_cell:,} of {f.flow.parts_made:,}" if f.flow.parts_made else None,
    ),
    ("Machine hours", lambda f: rounded(f.machine_hours)),
    ("  utilisation", lambda f: share(f.machine_utilisation)),
    ("  overtime", lambda f: rounded(f.machine_overtime)),
    ("Labour hours", lambda f: rounded(f.labour_hours)),
    ("  utilisation", lambda f: share(f.labour_utilisation)),
    ("  overtime", lambda f: rounded(f.labour_overtime)),
    ("  lent to another cell", lambda f: rounded(f.loaned_hours)),
    ("Pieces made", lambda f: rounded(f.made)),
    ("Pieces bought", lambda f: rounded(f.bought)),
    ("Pieces late", lambda f: rounded(f.late)),
)
_WITH_UNITS = {"  overtime": "  hours of overtime", "  lent to another cell": "  hours lent to another cell"}


def how_it_ended(result: Result) -> str:
    """Says what is proven, and how the search ended."""
    if not result.plans:
        return next(iter(result.warnings), "There is no plan.")
    is_proven, stopped = result.status == "optimal", _STOPPED[result.stopped].format(shown(rounded(result.seconds)))
    if result.status == "unknown":
        return "This plan breaks a rule."
    if not result.solver:
        return "This plan keeps every rule."
    if len(result.plans) == 1:
        proof = "proven to be the best" if is_proven else "the best that was found"
        if result.remarks:
            proof = "the best choice that was found"
        return f"This plan keeps every rule, and is {proof}. {stopped}"
    proof = "It is proven that no plan beats any of them" if is_proven else "No plan that was found beats any of them"
    return f"These {len(result.plans)} plans keep every rule. {proof} in all objectives. {stopped}"


def compared_figures(findings: Findings) -> dict[str, Figures]:
    """Gives the plan's figures by its name, after those of the other plan or else those of today's cells."""
    summary, other = findings.summary, findings.against
    if other is not None:
        return {other.name: other.summary.figures, findings.name: summary.figures}
    if summary.today is not None:
        return {"Today's cells": summary.today, findings.name: summary.figures}
    return {findings.name: summary.figures}


def side_by_side(plans: Mapping[str, Figures]) -> Grid:
    """Gives a table with a column for each named plan. A figure that none of them has is left out."""
    every = list(plans.values())
    help_ = " ".join(_explanations(every))
    return Grid("Over all periods", ("Figure", *plans), (*_counts(every), *_objectives(every)), help=help_)


def for_readers(findings: Findings, table: Grid) -> Grid:
    """Gives that table with units and even decimals, and with the cost as its prices allow."""
    every = list(compared_figures(findings).values())
    rows = [(_WITH_UNITS.get(str(title), title), *evened(values)) for title, *values in _counts(every)]
    objectives = dict.fromkeys(name for figures in every for name in figures.objectives)
    if "cost" not in objectives:
        return replace(table, rows=(*rows, *_objectives(every)))
    for name in objectives:
        rows.append(objective_row(findings, name, every))
        if name == "cost":
            rows += term_rows(findings.pricing, every)
    return replace(table, rows=tuple(rows), help=f"{table.help} {findings.pricing.note}".strip())


def _counts(every: list[Figures]) -> list[Row]:
    rows: list[Row] = []
    for title, figure_of in _FIGURES:
        values = [figure_of(figures) for figures in every]
        if any(values):
            rows.append((title, *values))
    if any(figures.made or figures.short or figures.bought for figures in every):
        rows.append(("Pieces short", *(rounded(figures.short) for figures in every)))
    return rows


def _explanations(plans: list[Figures]) -> Iterator[str]:
    if any(figures.flow.moves for figures in plans):
        yield "A move is counted if it is a trip between two machines that are in cells."
        yield "With random cells, each operation stays on its unit."
    if any(figures.flow.parts_made and figures.flow.all_moves > figures.flow.moves for figures in plans):
        yield "A part that is made wholly in one cell may still visit shared and outside machines."
    if any(figures.late for figures in plans):
        yield "A late piece counts once for each period that it is late."


def _objectives(plans: list[Figures]) -> Iterator[tuple[Value, ...]]:
    objectives = dict.fromkeys(name for figures in plans for name in figures.objectives)
    terms = dict.fromkeys((term for figures in plans for term in figures.terms), 0.0)
    for name in objectives:
        yield (label(name), *(figures.objectives.get(name) for figures in plans))
        for term, _ in terms_of(name, objectives, terms):
            if any(round(figures.terms.get(term, 0), 2) for figures in plans):
                yield (f"  {label(term).lower()}", *(figures.terms.get(term) for figures in plans))


def terms_of(objective: str, objectives: Iterable[str], terms: Mapping[str, float]) -> Iterable[tuple[str, float]]:
    """The terms stand below the cost or, in a model without one, below its first objective."""
    names = list(objectives)
    return terms.items() if objective == ("cost" if "cost" in names else names[0]) else ()
