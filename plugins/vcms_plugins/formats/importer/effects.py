"""What each choice of a question would give. A question whose choices all give the same shop is not asked."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from vcms_api import Question, folded, order_periods
from vcms_plugins.formats.importer.asking import LEAVE_OUT
from vcms_plugins.formats.importer.joins.joined import Joined
from vcms_plugins.formats.sheets.numbers import rough_figure

_CHOICES_TRIED = 4
_ROWS_TO_SPEND = 120_000
"""All trials together read about so many rows, which takes a few seconds. Beyond that they read each sheet's top."""
_FEWEST_ROWS = 500


@dataclass
class Trial:
    """The import with one more answer."""

    joined: Joined
    has_faults: bool


def weigh_choices(
    questions: Sequence[Question], try_choice: Callable[[Question, str, int | None], Trial], rows: int
) -> tuple[list[Question], dict[str, str]]:
    """Gives the questions with their effects, and an answer for each one that makes no difference.

    `rows` is the number of rows in the sheets that are read.
    """
    trials = sum(min(len(question.choices), _CHOICES_TRIED) for question in questions)
    most_rows = None if rows * trials <= _ROWS_TO_SPEND else max(_FEWEST_ROWS, _ROWS_TO_SPEND // (2 * trials))
    weighed, settled = [], {}
    for question in questions:
        tried = [try_choice(question, choice, most_rows) for choice in question.choices[:_CHOICES_TRIED]]
        is_exhaustive = most_rows is None and len(tried) == len(question.choices)
        tables = (
            [[(raw.name, raw.rows) for raw in trial.joined.raw_tables()] for trial in tried] if is_exhaustive else []
        )
        if tables and all(own == tables[0] for own in tables) and not any(trial.has_faults for trial in tried):
            settled[question.id] = question.choices[0]
        effects = _effects(question, tried, most_rows)
        weighed.append(replace(question, effects=(*effects, *[""] * (len(question.choices) - len(effects)))))
    return weighed, settled


def _effects(question: Question, tried: Sequence[Trial], most_rows: int | None) -> list[str]:
    """Each effect names the totals in which the choices differ."""
    totals = [dict(_totals(trial.joined)) for trial in tried]
    compared = [
        own
        for own, choice, trial in zip(totals, question.choices, tried, strict=False)
        if choice != LEAVE_OUT and not trial.has_faults
    ]
    differing = {name for own in compared for name in own if any(other.get(name) != own[name] for other in compared)}
    scope = f", going by the first {most_rows:,} rows" if most_rows else ""
    effects = []
    for choice, trial, own in zip(question.choices, tried, totals, strict=False):
        said = [text for name, text in own.items() if name in differing] or list(own.values())
        if choice == LEAVE_OUT:
            effects.append("nothing from this sheet")
        elif trial.has_faults:
            effects.append("errors to correct")
        else:
            effects.append(", ".join(said) + scope if said else "")
    return effects


def _totals(joined: Joined) -> Iterator[tuple[str, str]]:
    """Gives the figures that a planner would check, each with its name."""
    routings, demand, skills = (joined.rows(table) for table in ("routings", "demand", "skills"))
    steps: dict[tuple[str, str], dict[str, dict[str, Any]]] = defaultdict(dict)
    for row in routings:
        steps[folded(row["part"]), row.get("route") or ""].setdefault(row["operation"], row)
    if routings:
        machines = list(dict.fromkeys(row["machine"] for row in routings))
        parts = list(dict.fromkeys(row["part"] for row in routings))
        yield "parts", f'{_count(len(parts), "part")} such as "{parts[0]}"'
        yield "machines", f'{_count(len(machines), "machine")} such as "{machines[0]}"'
        yield "operations", _count(sum(map(len, steps.values())), "operation")
    if demand:
        yield "pieces", f"{_shown(sum(_figure(row['quantity']) for row in demand))} pieces"
        periods = order_periods({str(row["period"]) for row in demand if row.get("period")})
        if periods:
            yield "periods", f"demand from {periods[0]} to {periods[-1]}"
    first_route = {part: own for (part, _), own in reversed(steps.items())}
    hours = 0.0
    for row in demand:
        own = steps.get((folded(row["part"]), row.get("route") or "")) or first_route.get(folded(row["part"]), {})
        hours += sum(
            _figure(step.get("setup")) + _figure(row["quantity"]) * _figure(step.get("time")) for step in own.values()
        )
    if demand and routings:
        yield "hours", f"{_hours(hours)} of work"
    elif routings:
        for column, what in (("time", "of run time for one piece of each part"), ("setup", "of setups")):
            total = sum(_figure(step.get(column)) for own in steps.values() for step in own.values())
            yield column, f"{_hours(total)} {what}"
    if joined.setting("component_orders"):
        is_added = joined.setting("component_orders") == "missing"
        yield "components", "the components' demand on top of the orders" if is_added else "the orders as they stand"
    losses = [_figure(row.get("scrap")) for row in routings]
    if any(losses):
        yield "scrap", f"scrap of up to {100 * max(losses):.3g}% a step"
    waits = [_figure(row.get("wait")) for row in routings]
    if any(waits):
        yield "waits", f"waits of up to {_hours(max(waits))}"
    if skills:
        trainable = sum(row.get("level") == "trainable" for row in skills)
        yield "skills", f"{len(skills) - trainable:,} skilled and {trainable:,} trainable pairs of worker and machine"


def _figure(value: Any) -> float:
    return (rough_figure(value) if isinstance(value, str) else value) or 0.0


def _count(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def _hours(hours: float) -> str:
    return "1 hour" if _shown(hours) == "1" else f"{_shown(hours)} hours"


def _shown(figure: float) -> str:
    return f"{figure:,.0f}" if figure >= 100 else f"{figure:.3g}"
