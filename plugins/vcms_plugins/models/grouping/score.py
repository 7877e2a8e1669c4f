"""The plain scorer of `grouping`. Its rules are in the order of the manual."""

from collections import Counter
from collections.abc import Iterator, Sequence

from vcms_api import Member, Plan, Score, Violation
from vcms_plugins.models.grouping.problem import GroupingProblem


def one_cell(problem: GroupingProblem, rows: Sequence[Member]) -> Iterator[str]:
    """Each machine and each part is in one cell."""
    times = Counter((row.kind, row.name) for row in rows)
    for kind, name in problem.members:
        if times[kind, name] != 1:
            yield f'{kind} "{name}" is in {times[kind, name]} cells, not in one.'


def both_kinds(problem: GroupingProblem, rows: Sequence[Member]) -> Iterator[str]:
    """Each cell has at least one machine and one part."""
    held = {(row.cell, row.kind) for row in rows}
    for cell in dict.fromkeys(row.cell for row in rows):
        for kind in ("machine", "part"):
            if (cell, kind) not in held:
                yield f'Cell "{cell}" has no {kind}.'


def cells(problem: GroupingProblem, rows: Sequence[Member]) -> Iterator[str]:
    """If the setting `cells` is given, there are that many."""
    number = len({row.cell for row in rows})
    if problem.cells is not None and problem.cells != number:
        yield f"The plan has {number} cells, but the setting cells is {problem.cells}."


RULES = {"one cell": one_cell, "both kinds": both_kinds, "cells": cells}


def score(problem: GroupingProblem, plan: Plan) -> Score:
    """Judges a plan: it gives its objectives, their terms, and the rules that it breaks."""
    rows = [row for row in plan.cells if row.kind != "worker" and row.count > 0]
    cell_of = {(row.kind, row.name): row.cell for row in rows}
    sizes = Counter((cell, kind) for (kind, _), cell in cell_of.items())
    ends = ((cell_of.get(("machine", machine)), cell_of.get(("part", part))) for machine, part in problem.visits)
    inside = sum(1 for machine_cell, part_cell in ends if machine_cell is not None and machine_cell == part_cell)
    voids = sum(sizes[cell, "machine"] * sizes[cell, "part"] for cell in set(cell_of.values())) - inside
    return Score(
        objectives={"efficacy": inside / (len(problem.visits) + voids)},
        terms={"inside": inside, "exceptions": len(problem.visits) - inside, "voids": voids},
        violations=tuple(Violation(name, text) for name, rule in RULES.items() for text in rule(problem, rows)),
    )
