"""Why a part is in its cell, and what moving it would cost."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from vcms_api.data.descriptions import named
from vcms_api.data.errors import listing
from vcms_api.data.grid import Share, shown
from vcms_api.data.plan import Member
from vcms_api.plugin.specs import Problem
from vcms_api.reporting.advice.moves import move_in
from vcms_api.reporting.period_plan import PeriodPlan
from vcms_api.reporting.pricing import Pricing

MOST_SCORED = 3
"""An explanation scores a move to so many other cells, since each needs the whole plan scored again."""


@dataclass(frozen=True)
class Elsewhere:
    """A part with as much of its work in another cell as that cell's machines can do."""

    cell: str
    share: float
    """The share of its machine hours that would be in that cell."""
    lacks: tuple[str, ...]
    """The machines in other cells that it would still need."""
    extra_trips: float
    """How many more trips between cells it would make."""


@dataclass(frozen=True)
class Placing:
    """A part in its cell, in one period."""

    period: str
    part: str
    cell: str
    pieces: float
    hours: float
    share: float
    """The share of its machine hours that is in its own cell."""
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


def place(period_plan: PeriodPlan, part: str) -> Placing | None:
    """Describes the part's place in its cell. It gives None if the part is in no cell in that period."""
    cell = period_plan.families.get(part)
    if cell is None:
        return None
    lots = period_plan.lots.get(part, ())
    rows = [row for lot in lots for row in lot if row.cell is not None]
    elsewhere = sorted(_elsewhere(period_plan, part, cell), key=lambda other: (-other.share, other.extra_trips))
    return Placing(
        period=period_plan.period,
        part=part,
        cell=cell,
        pieces=sum(lot[0].quantity for lot in lots),
        hours=sum(map(period_plan.hours, rows)),
        share=period_plan.share_in(cell, lots),
        inside=tuple(dict.fromkeys(row.machine for row in rows if row.cell == cell)),
        outside=tuple(dict.fromkeys(row.machine for row in rows if row.cell != cell)),
        elsewhere=tuple(elsewhere),
    )


def _elsewhere(period_plan: PeriodPlan, part: str, home: str) -> Iterator[Elsewhere]:
    lots = period_plan.lots.get(part, ())
    machines = {step.machine for lot in lots for row in lot for step in period_plan.alternatives(row)}
    able_cells = {cell for machine in machines for cell in period_plan.cells_of.get(machine, ())}
    crossings_now = period_plan.crossings(lots)
    for cell in period_plan.cells:
        if cell != home and cell in able_cells:
            moved = [[period_plan.drawn_to(row, cell) for row in lot] for lot in lots]
            lacks = dict.fromkeys(row.machine for lot in moved for row in lot if row.cell not in (None, cell))
            extra_trips = period_plan.crossings(moved) - crossings_now
            yield Elsewhere(cell, period_plan.share_in(cell, moved), tuple(lacks), extra_trips)


def explain(
    period_plan: PeriodPlan, problem: Problem, part: str, titles: Mapping[str, str], pricing: Pricing
) -> Explanation:
    """Says why the part is in its cell. The problem scores its move to the likeliest other cells."""
    period, placing = period_plan.period, place(period_plan, part)
    if placing is None:
        why = "visits no machine that is in a cell" if part in period_plan.lots else "is not made"
        sentence = f"In period {period}, {named(period_plan.shop, 'part', part)} {why}, so it is in no cell."
        return Explanation(part, period, None, (sentence,), {})
    sentences = list(_where_it_is(period_plan, placing, titles))
    changes = {}
    objective, before = next(iter(period_plan.plan.objectives.items()))
    for other in placing.elsewhere[:MOST_SCORED]:
        moved = move_in(period_plan.shop, problem, period_plan.plan, Member(period, other.cell, "part", part), [period])
        changes[other.cell] = round(moved.plan.objectives[objective] - before, 9)
        sentence = f"Cell {titles[other.cell]} could do {shown(Share(other.share))}"
        if other.lacks:
            sentence += f" (it lacks {_machines(period_plan, other.lacks)})"
        is_cost = objective == "cost"
        effect = pricing.effect(period_plan.plan, moved.plan) if is_cost else _effect(objective, changes[other.cell])
        sentence += f". Moving that there {effect}."
        if moved.caused:
            sentence += f" It would break a rule. {moved.caused[0].message}"
        sentences.append(sentence)
    if not placing.elsewhere:
        sentences.append("No other cell has a machine for any of its operations, so it cannot move without them.")
    return Explanation(part, period, placing.cell, tuple(sentences), changes)


def _where_it_is(period_plan: PeriodPlan, placing: Placing, titles: Mapping[str, str]) -> Iterator[str]:
    period, part = placing.period, placing.part
    measure = "machine hours" if placing.hours else "operations"
    name = named(period_plan.shop, "part", part)
    cell = titles.get(placing.cell, placing.cell)
    sentence = (
        f"In period {period}, {name} is in cell {cell}, which does {shown(Share(placing.share))} of its {measure}"
    )
    if placing.inside:
        sentence += f", on {_machines(period_plan, placing.inside)}"
    yield f"{sentence}."
    if placing.outside:
        yield f"Other cells do the rest, on {_machines(period_plan, placing.outside)}."
    for rule in period_plan.shop.rules:
        if (rule.kind, rule.name) == ("part", part) and rule.period in (None, period):
            effect = "pins it to" if rule.rule == "pin" else "keeps it out of"
            yield f"A rule {effect} cell {titles.get(rule.other, rule.other)}."


def _machines(period_plan: PeriodPlan, names: Iterable[str]) -> str:
    return listing([named(period_plan.shop, "machine", name) for name in names])


def _effect(objective: str, change: float) -> str:
    if not change:
        return f"leaves the {objective} as it is"
    return f"{'raises' if change > 0 else 'lowers'} the {objective} by {shown(abs(change))}"
