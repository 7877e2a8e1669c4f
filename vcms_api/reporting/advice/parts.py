"""Why a part is in its cell, and what moving it would cost."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from vcms_api.data.errors import listing
from vcms_api.data.plan import Member
from vcms_api.plugin.specs import Problem
from vcms_api.reporting.advice.layout import Layout
from vcms_api.reporting.advice.moves import move_in

MOST_SCORED = 3


@dataclass(frozen=True)
class Elsewhere:
    """A part with as much of its work in another cell as that cell's machines can do."""

    cell: str
    share: float
    """Of its machine hours, there."""
    lacks: tuple[str, ...]
    """The machines for the rest."""
    extra_trips: float
    """Between cells."""


@dataclass(frozen=True)
class Placing:
    period: str
    part: str
    cell: str
    pieces: float
    hours: float
    share: float
    """Of its machine hours, in its own cell."""
    inside: tuple[str, ...]
    outside: tuple[str, ...]
    """The machines that it visits in other cells."""
    elsewhere: tuple[Elsewhere, ...]
    """The cells that can do any of its work, the one that can do most first."""


@dataclass(frozen=True)
class Explanation:
    """Why a part is in its cell."""

    part: str
    period: str
    cell: str | None
    """None if it is not made in a cell in that period."""
    sentences: tuple[str, ...]
    changes: Mapping[str, float]
    """For the likeliest other cells: by how much the model's first objective changes if the part moves there."""


def place(layout: Layout, part: str) -> Placing | None:
    if (cell := layout.families.get(part)) is None:
        return None
    lots = layout.lots.get(part, ())
    rows = [row for lot in lots for row in lot if row.cell is not None]
    weights = layout.weights(lots)
    return Placing(
        layout.period, part, cell, sum(lot[0].quantity for lot in lots), sum(map(layout.hours, rows)),
        weights[cell] / (weights.total() or 1),
        tuple(dict.fromkeys(row.machine for row in rows if row.cell == cell)),
        tuple(dict.fromkeys(row.machine for row in rows if row.cell != cell)),
        tuple(sorted(_elsewhere(layout, part, cell), key=lambda other: (-other.share, other.extra_trips))),
    )  # fmt: skip


def _elsewhere(layout: Layout, part: str, own: str) -> Iterator[Elsewhere]:
    lots = layout.lots.get(part, ())
    machines = {step.machine for lot in lots for row in lot for step in layout.alternatives(row)}
    able, now = {cell for machine in machines for cell in layout.cells_of.get(machine, ())}, layout.crossings(lots)
    for cell in (cell for cell in layout.cells if cell != own and cell in able):
        moved = [[layout.drawn_to(row, cell) for row in lot] for lot in lots]
        weights = layout.weights(moved)
        lacks = dict.fromkeys(row.machine for lot in moved for row in lot if row.cell not in (None, cell))
        yield Elsewhere(cell, weights[cell] / (weights.total() or 1), tuple(lacks), layout.crossings(moved) - now)


def explain(layout: Layout, problem: Problem, part: str) -> Explanation:
    period, placing = layout.period, place(layout, part)
    if placing is None:
        why = "visits no machine that is in a cell" if part in layout.lots else "is not made"
        return Explanation(part, period, None, (f"In period {period}, {part} {why}, so it is in no cell.",), {})
    measure = "machine hours" if placing.hours else "operations"
    on = f", on {listing(placing.inside)}" * bool(placing.inside)
    sentences = [
        f"In period {period}, {part} is in cell {placing.cell}, which does {placing.share:.0%} of its {measure}{on}."
    ]
    if placing.outside:
        sentences.append(f"It leaves the cell for {listing(placing.outside)}.")
    for rule in layout.shop.rules:
        if (rule.kind, rule.name) == ("part", part) and rule.period in (None, period):
            sentences.append(f"A rule {'pins it to' if rule.rule == 'pin' else 'keeps it out of'} cell {rule.other}.")
    changes = {}
    objective, before = next(iter(layout.plan.objectives.items()))
    for other in placing.elsewhere[:MOST_SCORED]:
        moved = move_in(layout.shop, problem, layout.plan, Member(period, other.cell, "part", part), [period])
        changes[other.cell] = change = round(moved.plan.objectives[objective] - before, 9)
        lacks = f" (it lacks {listing(other.lacks)})" * bool(other.lacks)
        amount = f"{abs(change):,.{2 if abs(change) >= 1 else 4}f}".rstrip("0").rstrip(".")
        effect = (
            f"{'raises' if change > 0 else 'lowers'} the {objective} by {amount}"
            if change
            else f"leaves the {objective} as it is"
        )
        broken = f" It would break a rule. {moved.violations[0].message}" if moved.violations else ""
        sentences.append(f"Cell {other.cell} could do {other.share:.0%}{lacks}. Moving that there {effect}.{broken}")
    if not placing.elsewhere:
        sentences.append("No other cell has a machine for any of its operations, so it cannot move without them.")
    return Explanation(part, period, placing.cell, tuple(sentences), changes)
