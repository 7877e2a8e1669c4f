"""Which machines limit output, and which hang on one person."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vcms_api.data.grid import rounded, shown
from vcms_api.data.plan import Load, Plan
from vcms_api.data.shop import Shop
from vcms_api.data.tables import units
from vcms_api.plugin.specs import Problem
from vcms_api.reporting.summary.summary import Summary
from vcms_api.reporting.summary.usage import Loads, overtime

_LEAST_OVERTIME = 0.05
"""Fewer hours of overtime than this are a solver's rounding, and not worth a finding."""


class Limit(NamedTuple):
    """A machine that holds up the shop."""

    machine: str
    peak: float | None
    peak_period: str | None
    overtime: float
    short: float
    """Pieces that go short for want of it, or of people to run it."""
    advice: str


class Cover(NamedTuple):
    """A machine that at most one person can run, and whom to train on it."""

    machine: str
    hours: float
    worker: str | None
    """The only one who can run it, if anyone can."""
    trainee: str | None
    why: str


def limits(shop: Shop, plan: Plan, summary: Summary) -> list[Limit]:
    """Gives the machines that limit output: those that cause shortages, then the full ones, then others on overtime."""
    short: dict[str, float] = defaultdict(float)
    wants: dict[str, str] = {}
    for shortage in summary.shortages:
        for machine, want in shortage.machines.items():
            short[machine] += shortage.quantity
            wants.setdefault(machine, want)
    usage = {each.name: each for each in summary.usage if each.kind == "machine"}
    loads = Loads(shop, plan)
    found = []
    for name in shop.machine_names:
        own = usage.get(name)
        if name in short:
            advice = f"Demand goes short for want of {wants[name]}."
        elif own and own.bottleneck and own.peak_period:
            at_peak = loads.of(own.peak_period, "machine", [name])
            advice = f"It is full in period {own.peak_period}, at {_hours_used(at_peak)}."
        elif own and own.overtime >= _LEAST_OVERTIME:
            worst = max((loads.of(period, "machine", [name]) for period in shop.period_names), key=overtime)
            advice = (
                f"It works overtime in period {worst[0].period} while its units in other cells have room: "
                f"together they work {_hours_used(worst)}."
            )
        else:
            continue
        figures = (own.peak, own.peak_period, own.overtime) if own else (None, None, 0.0)
        found.append(Limit(name, *figures, short.get(name, 0.0), advice))
    full = {name for name, own in usage.items() if own.bottleneck}
    return sorted(found, key=lambda own: (-own.short, own.machine not in full, -own.overtime, -(own.peak or 0)))


def _hours_used(loads: Sequence[Load]) -> str:
    hours = sum(load.hours for load in loads)
    regular = sum(load.regular for load in loads)
    return f"{shown(rounded(hours))} of {shown(rounded(regular))} regular hours"


def covers(shop: Shop, problem: Problem, plan: Plan) -> Iterator[Cover]:
    """Gives the machines in use that at most one head can run once the plan's training is done, the busiest first."""
    crews, last = Loads(shop, plan), shop.period_names[-1]
    hours: dict[str, float] = defaultdict(float)
    spare: dict[str, float] = defaultdict(float)
    for load in plan.loads:
        if load.kind == "machine":
            hours[load.name] += load.hours
        else:
            spare[load.name] += max(0.0, load.regular - load.hours)
    cells: dict[tuple[str, str], set[tuple[str, str]]] = defaultdict(set)
    for row in plan.cells:
        cells[row.kind, row.name].add((row.period, row.cell))
    advised: Counter[str | None] = Counter()
    trainable = {(row.worker, row.machine) for row in shop.skills if row.level == "trainable"}
    heads = {name: max(units(shop.worker(name, period)) for period in shop.period_names) for name in shop.worker_names}
    for machine in sorted(_needing_people(shop, problem), key=lambda name: (-hours[name], name)):
        crew = [name for name in crews.crew(last, machine) if heads[name]]
        if shop.machine(machine).kind == "outside" or sum(heads[name] for name in crew) > 1:
            continue
        ranks = {
            name: (
                (name, machine) in trainable,
                len(cells["worker", name] & cells["machine", machine]),
                spare[name] >= 1,
            )
            for name in shop.worker_names
            if name not in crew and heads[name]
        }
        trainee = max(ranks, key=lambda name: (ranks[name], -advised[name], spare[name]), default=None)
        why = _why(*ranks[trainee]) if trainee else "there is nobody else"
        advised[trainee] += 1  # so that one person is not advised for everything
        yield Cover(machine, hours[machine], next(iter(crew), None), trainee, why)


def _needing_people(shop: Shop, problem: Problem) -> set[str]:
    """Gives the machines whose work takes any hours, or all of them if the routings give no times."""
    period = shop.period_names[-1]
    timed = {
        step.machine
        for step in shop.routings
        if problem.hours_of_operation(step, 1, period) or problem.labour_of_operation(step, 1, period)
    }
    return timed or {step.machine for step in shop.routings}


def _why(is_trainable: bool, shared_periods: int, has_spare_hours: bool) -> str:
    reasons = []
    if is_trainable:
        reasons.append("is listed as trainable")
    if shared_periods:
        reasons.append("works in its cell")
    if has_spare_hours:
        reasons.append("has hours to spare")
    return ", ".join(reasons) or "nobody is a better fit"
