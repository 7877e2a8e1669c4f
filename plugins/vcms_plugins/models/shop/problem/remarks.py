"""What the model has to say about a shop before any plan is made."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise, product

from vcms_api import listing
from vcms_plugins.floor.streams import Stream
from vcms_plugins.floor.traffic import find_misfits
from vcms_plugins.models.shop.problem.facts import Facts


def assumptions(facts: Facts) -> Iterator[str]:
    """The values taken for empty columns, other than costs and the cells' limits."""
    shop = facts.shop
    if not shop.demand:
        yield "There is no demand, so one piece of each part is made in one period."
    rows = sum(row.time is None for row in shop.routings)
    if rows:
        yield f"time = 0 in {rows} of {len(shop.routings)} routing rows."
    if facts.workers and any(row.labour_time is None and row.time for row in shop.routings):
        yield "labour_time = time, where it is empty."
    inside = [shop.machine(name) for name, kind in facts.kinds.items() if kind != "outside"]
    unlimited = {
        "machines": [row.machine for row in inside if row.hours is None],
        "workers": [name for name in facts.workers if shop.worker(name).hours is None],
    }
    has_calendars = bool(shop.shifts or shop.closures)
    for kind, names in () if has_calendars else unlimited.items():
        if names:
            yield f"Hours are unlimited, in periods without hours of their own, for these {kind}: {listing(names)}."
    names = [row.machine for row in inside if row.count is None]
    if names:
        yield f"count = 1 for these machines: {listing(names)}."
    if not facts.workers:
        yield "There are no workers, so labour is not planned."
    elif not shop.skills:
        yield "There are no skills, so everyone can run everything."
    names = _round_the_clock(facts, "machine", [row.machine for row in inside])
    if names:
        yield f"These machines have neither hours nor a calendar, so they run round the clock: {listing(names)}."
    yield from _components(facts)


def _round_the_clock(facts: Facts, kind: str, names: Iterable[str]) -> list[str]:
    """Gives those of the names that have neither hours nor a calendar, in a shop with shifts or closures."""
    shop = facts.shop
    if not (shop.shifts or shop.closures):
        return []
    calendars = {row.calendar for row in shop.shifts}
    row_of = shop.machine if kind == "machine" else shop.worker
    return [
        name
        for name in names
        if (row_of(name).calendar or "default") not in calendars
        and all(row_of(name, period).hours is None for period in facts.periods)
    ]


def _components(facts: Facts) -> Iterator[str]:
    shop = facts.shop
    pieces = sum(sum(by_period.values()) for by_period in facts.component_demand.values())
    if not pieces:
        return
    yield f"Assemblies add {pieces:,.10g} pieces to the demand for their components {listing(facts.component_demand)}."
    if shop.orders and shop.setting("component_orders") is None:
        yield "component_orders = missing. If the orders hold those for their components already, set it to included."


def warnings(facts: Facts) -> Iterator[str]:
    yield from _misfits(facts)
    yield from _unstaffed(facts)
    yield from _todays_cells(facts)
    yield from _travel(facts)
    yield from _without_effect(facts)


def _misfits(facts: Facts) -> Iterator[str]:
    hours = {name: 0.0 for name, kind in facts.kinds.items() if kind != "outside"}
    jobs = []
    for stream, demand in facts.demand.items():
        routes = [facts.steps(course) for course in facts.courses(stream)]
        pieces = sum(demand.values())
        if pieces:
            jobs.append({machine for steps in routes for step in steps for machine in step.machines})
            for step in (step for steps in routes for step in steps):
                for machine in step.machines.keys() & hours.keys():
                    times = step.machines[machine]
                    hours[machine] += (times.setup + pieces * times.time) / len(routes) / len(step.machines)
    reasons = ("Most parts visit {}, which blurs the cells.", "Little work goes to {}, which pads the cells.")
    for machines, reason in zip(find_misfits(jobs, hours), reasons, strict=True):
        names = [_described(facts, name) for name in machines if facts.kinds[name] == "cell"]
        if names:
            yield f"{reason.format(listing(names))} Consider kind = shared in machines."


def _described(facts: Facts, machine: str) -> str:
    description = facts.shop.machine(machine).description
    return machine if description in (None, machine) else f"{machine} ({description})"


def _unstaffed(facts: Facts) -> Iterator[str]:
    covered = {machine for _, machine in facts.skills}
    manned = (r for r in facts.shop.routings if r.setup or (r.time if r.labour_time is None else r.labour_time))
    used = dict.fromkeys(row.machine for row in manned if facts.kinds[row.machine] != "outside")
    names = [machine for machine in used if machine not in covered]
    if facts.workers and names:
        yield (
            f"Nobody is skilled or trainable on {listing(names)}, so that work stays undone. "
            "Add a row to skills, or set kind = outside in machines."
        )
    endless = (name for (_, (kind, name)), own in facts.capacity.items() if kind == "worker" and own.hours == math.inf)
    names = list(dict.fromkeys([*endless, *_round_the_clock(facts, "worker", facts.workers)]))
    if used and facts.shop.demand and names:
        advice = "Fill in hours or calendar in workers." if facts.shop.shifts else "Fill in hours in workers."
        yield f"The plan may give {listing(names)} more hours than a person can work. {advice}"
    skilled = {worker for worker, _ in facts.skills}
    names = [worker for worker in facts.workers if worker not in skilled]
    if names:
        yield f"No row of skills names {listing(names)}, who can therefore run nothing."


def _todays_cells(facts: Facts) -> Iterator[str]:
    names = [row.name for row in facts.shop.cells if (row.kind, row.name) not in facts.today]
    if names:
        yield f"Today's cells list {listing(dict.fromkeys(names))}, which this model keeps out of all cells."
    most = {name: max(facts.capacity[t, name].units for t in facts.periods) for name in facts.today}
    names = [name[1] for name, cells in facts.today.items() if sum(cells.values()) < most[name]]
    if names:
        yield f"Today's cells hold fewer of {listing(names)} than the shop has. If none is new, set count in cells."


def _travel(facts: Facts) -> Iterator[str]:
    parts = {row.part for row in facts.shop.parts if row.travel_cost}
    if parts and not facts.floor.placed:
        yield "travel_cost has no effect: give the machines x and y, or add distances."
    unknown = {
        f"{origin} to {destination}"
        for part in parts
        for steps in facts.routes[part].values()
        for before, after in pairwise(filter(None, (facts.floor.placed.intersection(s.machines) for s in steps)))
        for origin, destination in product(before, after)
        if facts.floor.distance(origin, destination) is None
    }
    if unknown:
        yield f"No distance is given for {listing(sorted(unknown))}. It counts as 0."


def _without_effect(facts: Facts) -> Iterator[str]:
    shop = facts.shop
    limited = [r for r in shop.machines if r.hours is not None or r.count not in (None, 1)]
    names = [row.machine for row in limited if facts.kinds[row.machine] == "outside"]
    if names:
        yield f"The hours and count of outside machines are ignored: {listing(dict.fromkeys(names))}."
    timed = {row.part for row in shop.routings if row.time or row.setup}
    names = [rule.name for rule in shop.rules if rule.kind == "part" and rule.name not in timed]
    if names:
        yield f"Rules for parts act on their hours, and the routings give none for {listing(dict.fromkeys(names))}."
    pins = [rule for rule in shop.rules if (rule.rule, rule.kind) == ("pin", "part")]
    twice = [
        a.name for a in pins for b in pins if a.name == b.name and a.other < b.other and _overlap(a.period, b.period)
    ]
    if twice:
        yield f"Two pins need exactly half of the hours in each cell, so {listing(dict.fromkeys(twice))} may go short."
    counted = [rule for rule in shop.rules if rule.count and (rule.kind, rule.name) in facts.grouped]
    names = [
        rule.name
        for rule in counted
        if all(facts.capacity[period, (rule.kind, rule.name)].units < (rule.count or 1) for period in facts.periods)
    ]
    if names:
        yield f"A pin counts more of {listing(dict.fromkeys(names))} than the shop has, so it keeps all that there are."
    tied = {row.part for row in shop.demand if row.route is not None}
    names = [p for p in shop.part_names if p in tied and shop.part(p).stock and not facts.demand[Stream(p)]]
    if names:
        yield f"Stock does not meet demand that names a route, so that of {listing(names)} stays unused."


def _overlap(one: str | None, other: str | None) -> bool:
    return one is None or other in (None, one)
