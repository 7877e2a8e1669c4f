"""The model's rules, in the order of the manual. Each yields a sentence for every place where it is broken."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import combinations

from vcms_plugins.floor.streams import Stream
from vcms_plugins.models.routing import find_step
from vcms_plugins.models.shop.score import lot_rules
from vcms_plugins.models.shop.score.objectives import moved
from vcms_plugins.models.shop.score.tally import Station, Tally
from vcms_plugins.models.tolerance import differs, exceeds, is_whole

Broken = Iterator[str]


def _of(stream: Stream) -> str:
    route = f' on route "{stream.route}"' if stream.route else ""
    progress = f" in progress at operation {stream.operation}" if stream.operation else ""
    return f'"{stream.part}"{route}{progress}'


def _at(cell: str | None) -> str:
    return "in no cell" if cell is None else f'in cell "{cell}"'


# Names. A plan that breaks one of these gets no figures.


def cells_are_known(tally: Tally) -> Broken:
    """Cells carry today's names, and the others are 1, 2, ..."""
    usual = tally.problem.cells.names
    for cell in tally.named_cells:
        if cell not in usual and cell not in tally.facts.todays_sizes:
            yield f'unknown cell "{cell}". With cells = {len(usual)}, they are {", ".join(usual)}.'


def routes_and_workers_are_known(tally: Tally) -> Broken:
    """Routes, operations and workers are the shop's."""
    for (part, route, operation), step in tally.steps.items():
        if route not in tally.facts.routes[part]:
            yield f'unknown route "{route}" of "{part}".' if route else f'work on "{part}" names no route.'
        elif step is None:
            yield f'unknown operation "{operation}" of {_of(Stream(part, route))}.'
    for row in tally.plan.supply:
        if row.route is not None and row.route not in tally.facts.routes[row.part]:
            yield f'unknown route "{row.route}" of "{row.part}".'
        elif row.operation and not find_step(tally.facts.routes[row.part].get(row.route, ()), row.operation):
            yield f'unknown operation "{row.operation}" of {_of(Stream(row.part, row.route))}.'
    workers = [row.name for row in tally.plan.cells if row.kind == "worker"]
    workers += [row.worker for row in tally.plan.labour] + [row.worker for row in tally.plan.training]
    if workers and not tally.facts.workers:
        yield f'unknown worker "{workers[0]}": the shop has no workers table.'


# 1. Cells


def _seated(tally: Tally, kind: str, units: str) -> Broken:
    grouped = set(tally.facts.grouped)
    for (period, name), capacity in tally.facts.capacity.items():
        seats = tally.seats[period, name].values()
        if name[0] != kind:
            continue
        if name not in grouped:
            if seats:
                why = f"is {tally.facts.kinds[name[1]]}" if kind == "machine" else "runs no machine of a cell"
                yield f'In {period}, "{name[1]}" is in a cell, but {why} and belongs in none.'
        elif not all(map(is_whole, seats)):
            yield f'In {period}, the {units} of "{name[1]}" in a cell are no whole number.'
        elif differs(sum(seats), capacity.units):
            yield f'In {period}, the cells hold {sum(seats):g} {units} of "{name[1]}"; its count is {capacity.units}.'


def each_unit_is_in_one_cell(tally: Tally) -> Broken:
    """Every unit of a machine of kind `cell` is in exactly one cell, and no other machine is in any."""
    yield from _seated(tally, "machine", "units")


def cells_keep_their_sizes(tally: Tally) -> Broken:
    """There are `cells` cells, and each holds from `min_cell_size` to `max_cell_size` units."""
    limits = tally.problem.cells
    if len(tally.cells) > len(limits.names):
        yield f"The plan has {len(tally.cells)} cells, but the setting cells is {len(limits.names)}."
    for period in tally.facts.periods:
        for cell, size in tally.cell_sizes(period, "machine").items():
            if exceeds(limits.min_size, size):
                yield f'In {period}, cell "{cell}" holds {size:g} units; min_cell_size is {limits.min_size}.'
            if exceeds(size, limits.max_size):
                yield f'In {period}, cell "{cell}" holds {size:g} units; max_cell_size is {limits.max_size}.'


def cells_stay_the_same(tally: Tally) -> Broken:
    """With `same_cells`, nobody changes cell between any two periods. Units may only go missing or come back."""
    for name in tally.facts.grouped if tally.problem.cells.stay_the_same else ():
        for earlier, later in combinations(tally.facts.periods, 2):
            if exceeds(moved(tally.seats[earlier, name], tally.seats[later, name]), 0):
                yield f'In {later}, "{name[1]}" is in other cells than in {earlier}; same_cells is yes.'
                break


# 2. Lots


def lots_follow_one_route(tally: Tally) -> Broken:
    """A lot is one quantity, not empty, that goes once through every operation of one route that is still to do."""
    for lot in tally.lots:
        yield from lot.strays(tally.facts.steps(tally.course_of(lot)))
        if any(row.quantity <= 0 for row in lot.rows):
            yield f"{lot} is empty."


def work_is_where_its_machine_is(tally: Tally) -> Broken:
    """Each operation runs on one of its machines, in a cell that holds a unit of it."""
    for row in tally.plan.work:
        step = tally.steps[row.part, row.route, row.operation]
        if step and row.machine not in step.machines:
            yield f'In {row.period}, operation {row.operation} of "{row.part}" cannot run on "{row.machine}".'
    present = {(load.period, load.name, load.cell) for load in tally.loads if load.kind == "machine"}
    for period, machine, cell in tally.machine_hours:
        if (period, machine, cell) not in present:
            yield f'In {period}, work runs on "{machine}" {_at(cell)}, where it has no unit.'


def quantities_are_whole(tally: Tally) -> Broken:
    """All of a part's quantities are whole numbers where its demand is."""
    quantities = [(lot.period, lot.part, lot.quantity) for lot in tally.lots]
    for row in tally.plan.supply:
        figures = (row.made, row.bought, row.short, row.stock, row.late)
        quantities += [(row.period, row.part, figure) for figure in figures if figure]
    for period, part, quantity in quantities:
        if not is_whole(quantity) and part not in tally.facts.divisible_parts:
            yield f'In {period}, "{part}" has the quantity {quantity:.10g}, but its demand is in whole pieces.'


# 3. Supply


def supply_balances(tally: Tally) -> Broken:
    """Opening stock − opening late + made + bought + short = demand + closing stock − closing late."""
    rows = Counter((row.period, tally.stream_of(row)) for row in tally.plan.supply)
    for (period, stream), times in rows.items():
        if times > 1:
            yield f"In {period}, {_of(stream)} has {times} supply rows."
    for stream in dict.fromkeys([*tally.facts.demand, *(stream for _, stream in rows)]):
        stock, late = tally.facts.opening_stock(stream), 0.0
        for period in tally.facts.periods:
            row, demand = tally.supply(period, stream), tally.facts.demand.get(stream, {}).get(period, 0.0)
            arriving, leaving = stock + row.made + row.bought + row.short + row.late, demand + row.stock + late
            if differs(arriving, leaving):
                yield (
                    f"In {period}, the supply of {_of(stream)} comes to {arriving - late - row.stock:.10g} "
                    f"pieces, but its demand is {demand:.10g}."
                )
            stock, late = row.stock, row.late


def only_what_may_be_is_short_late_or_bought(tally: Tally) -> Broken:
    """Short is at most the demand. Late needs a `delay_cost` and a later period, bought a price."""
    for row in tally.plan.supply:
        stream, prices = tally.stream_of(row), tally.prices.part(row.part, row.period)
        demand = tally.facts.demand.get(stream, {}).get(row.period, 0.0)
        if exceeds(row.short, demand):
            yield f"In {row.period}, {row.short:g} of {_of(stream)} are short, more than the demand of {demand:g}."
        if exceeds(row.late, 0) and prices.delay is None:
            yield f"In {row.period}, {_of(stream)} is late, but has no delay_cost."
        elif exceeds(row.late, 0) and row.period == tally.facts.periods[-1]:
            yield f"{_of(stream)} is still late after the last period, {row.period}."
        if exceeds(row.bought, 0) and prices.subcontract is None:
            yield f"In {row.period}, {_of(stream)} is bought, but has no subcontract_cost."


def nothing_is_made_without_need(tally: Tally) -> Broken:
    """Nothing is made that no period needs."""
    made: dict[Stream, float] = defaultdict(float)
    for row in tally.plan.supply:
        made[tally.stream_of(row)] += row.made
    for stream, total in made.items():
        left = tally.supply(tally.facts.periods[-1], stream).stock
        if exceeds(total + min(left, total), total):
            yield f"{min(left, total):.10g} of {_of(stream)} are made that no period needs, and stay in stock."


def made_is_what_the_lots_hold(tally: Tally) -> Broken:
    """`made` is what the lots hold. A lot serves the demand that names its route first."""
    in_lots: dict[tuple[str, str], dict[str | None, float]] = defaultdict(lambda: defaultdict(float))
    for lot in (lot for lot in tally.lots if tally.course_of(lot).operation is None):
        in_lots[lot.period, lot.part][lot.route] += lot.quantity
    made: dict[tuple[str, str], float] = defaultdict(float)
    for row in (row for row in tally.plan.supply if row.operation is None):
        made[row.period, row.part] += row.made
        on_route, stream = in_lots[row.period, row.part][row.route], Stream(row.part, row.route)
        if row.route is not None and exceeds(row.made, on_route):
            yield f"In {row.period}, {row.made:g} of {_of(stream)} are made, but its lots hold {on_route:g}."
        if row.route is not None and exceeds(on_route, row.made) and exceeds(row.short + row.late, 0):
            yield f"In {row.period}, {_of(stream)} is short or late while lots on that route serve other demand."
    for (period, part), routes in in_lots.items():
        total = sum(routes.values())
        if differs(made[period, part], total):
            yield f'In {period}, {made[period, part]:.10g} of "{part}" are made, but its lots hold {total:.10g}.'


def lots_in_progress_serve_their_own(tally: Tally) -> Broken:
    """Of the pieces in progress at a step, `made` is what the lots hold that begin at that step."""
    in_lots: dict[tuple[str, Stream], float] = defaultdict(float)
    for lot in tally.lots:
        course = tally.course_of(lot)
        if course.operation is not None:
            in_lots[lot.period, Stream(*course)] += lot.quantity
    stated = [(row.period, tally.stream_of(row)) for row in tally.plan.supply if row.operation is not None]
    for period, stream in dict.fromkeys([*in_lots, *stated]):
        made, held = tally.supply(period, stream).made, in_lots[period, stream]
        if differs(made, held):
            yield f"In {period}, {made:.10g} of {_of(stream)} are made, but its lots hold {held:.10g}."


# 4. Machine hours


def _within_hours(tally: Tally, kind: str) -> Broken:
    for load in tally.loads:
        if load.kind == kind and exceeds(load.hours, load.limit):
            key = load.period, (kind, load.name)
            is_capped = tally.facts.usable(*key) != tally.facts.capacity[key]
            limit = f"under max_load {tally.facts.max_load:g}" if is_capped else "with overtime"
            yield (
                f'In {load.period}, {kind} "{load.name}" {_at(load.cell)} has {load.hours:.7g} hours of work, '
                f"over its capacity of {load.limit:.7g} {limit}."
            )


def machines_keep_their_hours(tally: Tally) -> Broken:
    """The units of a machine in one cell pool their hours and overtime, and the work fits into them."""
    yield from _within_hours(tally, "machine")


def cells_keep_their_hours(tally: Tally) -> Broken:
    """No cell has more than `max_cell_hours` in a period, or lacks hours over all periods unless that has a price."""
    workload = tally.problem.workload
    for period, cells in tally.cell_hours.items() if workload.most < math.inf else ():
        for cell, hours in cells.items():
            if exceeds(hours, workload.most):
                yield f'In {period}, cell "{cell}" has {hours:.7g} hours of work; max_cell_hours is {workload.most:g}.'
    for cell, hours, due in tally.hours_and_due() if workload.is_strict else ():
        if exceeds(due, hours):
            yield f'Cell "{cell}" has {hours:.7g} hours of work in all, but needs {due:.7g} for {workload.leasts}.'


# 5. People


def each_head_has_one_home(tally: Tally) -> Broken:
    """Every head that can run a machine in a cell has one home, and each cell has `min_cell_workers`."""
    yield from _seated(tally, "worker", "heads")
    fewest = tally.problem.cells.min_workers
    for period in tally.facts.periods if tally.facts.workers else ():
        for cell, heads in tally.cell_sizes(period, "worker").items():
            if exceeds(fewest, heads):
                yield f'In {period}, cell "{cell}" is home to {heads:g} heads; min_cell_workers is {fewest}.'
    present = {(load.period, load.name, load.cell) for load in tally.loads if load.kind == "worker"}
    for row in tally.plan.labour:
        if exceeds(row.hours, 0) and (row.period, row.worker, row.home) not in present:
            yield f'In {row.period}, "{row.worker}" works from a home {_at(row.home)}, but has no head there.'


def labour_meets_the_need(tally: Tally) -> Broken:
    """The labour for each machine and cell adds up to exactly what its work needs."""
    needed: dict[Station, float] = defaultdict(float)
    given: dict[Station, float] = defaultdict(float)
    for work, _, hours, _ in tally.tasks if tally.facts.workers else ():
        if tally.facts.kinds[work.machine] != "outside":
            needed[work.period, work.machine, work.cell] += hours
    for row in tally.plan.labour:
        given[row.period, row.machine, row.cell] += row.hours
    for station in dict.fromkeys([*needed, *given]):
        if differs(given[station], needed[station]):
            period, machine, cell = station
            yield (
                f'In {period}, "{machine}" {_at(cell)} needs {needed[station]:.7g} hours of labour, '
                f"but gets {given[station]:.7g}."
            )


def workers_are_skilled(tally: Tally) -> Broken:
    """A worker runs only machines on which they are skilled, or were trained in this period or before."""
    order = tally.facts.periods.index
    for row in tally.plan.labour:
        pair = (row.worker, row.machine)
        trained = pair in tally.trained and order(tally.trained[pair]) <= order(row.period)
        if exceeds(row.hours, 0) and tally.facts.skills.get(pair) != "skilled" and not trained:
            yield f'In {row.period}, "{row.worker}" runs "{row.machine}", neither skilled nor trained on it.'


def only_the_trainable_are_trained(tally: Tally) -> Broken:
    """Only `trainable` pairs are trained, and not while the worker is away."""
    for row in tally.plan.training:
        if tally.facts.skills.get((row.worker, row.machine)) != "trainable":
            yield f'In {row.period}, "{row.worker}" is trained on "{row.machine}", but is not trainable on it.'
        if tally.facts.is_away(row.worker, row.period):
            yield f'In {row.period}, "{row.worker}" is trained on "{row.machine}" while away.'


def workers_keep_their_hours(tally: Tally) -> Broken:
    """A worker's heads in one home pool their hours and overtime, and the labour fits into them."""
    yield from _within_hours(tally, "worker")


# 6. The planner's rules


def _planners_rule(name: str) -> Callable[[Tally], Broken]:
    def broken(tally: Tally) -> Broken:
        for period in tally.facts.periods:
            for rule in tally.problem.rules(period):
                if rule.rule == name and not _holds(tally, period, *rule):
                    yield f"In {period}, the rule {rule} is broken."

    return broken


def _holds(tally: Tally, period: str, rule: str, kind: str, name: str, other: str, fewest: int) -> bool:
    if kind == "part":
        hours = (tally.part_hours_of_new_lots if rule == "pin" else tally.part_hours).get((period, name), {})
        there = hours.get(other, 0.0)
        return not (exceeds(sum(hours.values()) / 2, there) if rule == "pin" else exceeds(there, 0))
    cells = tally.seats[period, (kind, name)].keys()
    if rule == "pin":
        return not exceeds(fewest, tally.seats[period, (kind, name)].get(other, 0))
    if rule == "forbid":
        return other not in cells
    others = tally.seats[period, (kind, other)].keys()
    return cells == others if rule == "together" else cells.isdisjoint(others)


def todays_cells_are_kept(tally: Tally) -> Broken:
    """In the plan that stands for today, nobody leaves today's cell."""
    for name, today in tally.facts.today.items() if tally.problem.keep_today else ():
        for period in tally.facts.periods:
            if exceeds(moved(today, tally.seats[period, name]), 0):
                yield f'In {period}, "{name[1]}" is not where it is today.'


def a_trade_off_still_delivers(tally: Tally) -> Broken:
    """In a trade-off, no more is short or bought than in the cheapest plan that was found."""
    for column, most in tally.problem.most.items():
        pieces = sum(getattr(row, column) for row in tally.plan.supply)
        if exceeds(pieces, most):
            yield f"{pieces:g} pieces are {column}, against {most:g} in the cheapest plan."


NAME_RULES = (cells_are_known, routes_and_workers_are_known)
RULES: dict[str, Callable[[Tally], Broken]] = {
    "machine units": each_unit_is_in_one_cell,
    "cell size": cells_keep_their_sizes,
    "same cells": cells_stay_the_same,
    "lots": lots_follow_one_route,
    "work place": work_is_where_its_machine_is,
    "whole quantities": quantities_are_whole,
    "supply balance": supply_balances,
    "supply limits": only_what_may_be_is_short_late_or_bought,
    "overproduction": nothing_is_made_without_need,
    "made in lots": made_is_what_the_lots_hold,
    "in progress": lots_in_progress_serve_their_own,
    "lot size": lot_rules.lots_are_large_enough,
    "whole orders": lot_rules.orders_stay_whole,
    "one cell": lot_rules.parts_are_not_shared,
    "machine hours": machines_keep_their_hours,
    "cell hours": cells_keep_their_hours,
    "home cell": each_head_has_one_home,
    "labour need": labour_meets_the_need,
    "skills": workers_are_skilled,
    "training": only_the_trainable_are_trained,
    "worker hours": workers_keep_their_hours,
    **{name: _planners_rule(name) for name in ("pin", "forbid", "together", "apart")},
    "today": todays_cells_are_kept,
    "trade-off": a_trade_off_still_delivers,
}
