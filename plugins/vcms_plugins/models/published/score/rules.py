"""The rules and costs that several published models share. A rule yields a sentence wherever it is broken."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import product
from typing import Any

from vcms_api import Load, Member
from vcms_plugins.models.published.score.tally import Broken, Tally
from vcms_plugins.models.routing import find_step
from vcms_plugins.models.tolerance import differs, exceeds, is_whole


def names_are_known(tally: Tally[Any]) -> Broken:
    """Cells and routes are the shop's, and all work is in a cell."""
    usual = tally.problem.cells
    known = {*usual, *map(str, range(1, len(usual) + 1)), *(row.cell for row in tally.problem.shop.cells)}
    for cell in tally.named_cells:
        if cell not in known:
            yield f'unknown cell "{cell}". With cells = {len(usual)}, they are {", ".join(usual)}.'
    for row in tally.work:
        if row.cell is None:
            yield f'In {row.period}, work on "{row.part}" names no cell.'
        routes = tally.problem.routes[row.part]
        if row.route not in routes:
            yield (
                f'unknown route "{row.route}" of "{row.part}".'
                if row.route
                else f'work on "{row.part}" names no route.'
            )
        elif row.operation and not find_step(routes[row.route], row.operation):
            yield f'unknown operation "{row.operation}" of "{row.part}".'


def cells_hold_whole_units(tally: Tally[Any]) -> Broken:
    """There are `cells` cells. Each holds whole numbers of units and heads, and keeps the limits on its size."""
    problem = tally.problem
    if len(tally.cells) > len(problem.cells):
        yield f"The plan has {len(tally.cells)} cells, but the setting cells is {len(problem.cells)}."
    for (period, _, name, cell), units in tally.seats.items():
        if not is_whole(units):
            yield f'In {period}, cell "{cell}" holds {units:g} of "{name}", which is no whole number.'
    for period in problem.periods:
        for cell in tally.cells:
            size = tally.in_cell(period, "machine", cell)
            if exceeds(problem.min_size, size):
                yield f'In {period}, cell "{cell}" holds {size:g} units; min_cell_size is {problem.min_size}.'
            if exceeds(size, problem.max_size):
                yield f'In {period}, cell "{cell}" holds {size:g} units; max_cell_size is {problem.max_size}.'


def counts_cap_the_totals(tally: Tally[Any], *kinds: str) -> Broken:
    """All cells together hold at most the `count` of each name of these kinds."""
    for period, kind, name, _ in tally.seats:
        if kind in kinds:
            total = tally.in_shop(period, kind, name)
            count = tally.problem.figures(kind, period, name)["count"]
            if exceeds(total, count):
                yield f'In {period}, the cells hold {total:g} of "{name}"; its count is {count:g}.'


def each_is_in_one_cell(tally: Tally[Any], kind: str) -> Broken:
    """Each name of this kind is in exactly one cell in each period."""
    for period in tally.problem.periods:
        for name in getattr(tally.problem, f"{kind}s"):
            times = tally.in_shop(period, kind, name)
            if differs(times, 1):
                yield f'In {period}, {kind} "{name}" is in the cells {times:g} times, not once.'


def lots_follow_one_route(tally: Tally[Any]) -> Broken:
    """A lot is one quantity that goes once through every operation of one route, each on one of its machines."""
    for lot in tally.lots:
        yield from lot.strays(tally.problem.routes[lot.part][lot.route])
        for row in lot.rows:
            step = find_step(tally.problem.routes[row.part][row.route], row.operation)
            if step and row.machine not in step.machines:
                yield f'In {row.period}, operation {row.operation} of "{row.part}" cannot run on "{row.machine}".'


def demand_is_one_lot(tally: Tally[Any], *, even_if_none: bool) -> Broken:
    """The demand for a part is made in one lot. With `even_if_none`, a demand of 0 has a lot too."""
    lots = defaultdict(list)
    for lot in tally.lots:
        lots[lot.period, lot.part].append(lot.quantity)
    for (period, part), demand in tally.problem.demand.items():
        own = lots[period, part]
        due = 1 if even_if_none or exceeds(demand, 0) else 0
        if len(own) != due:
            yield f'In {period}, "{part}" has {len(own)} lots; with a demand of {demand:g} it must have {due}.'
        elif own and differs(own[0], demand):
            yield f'In {period}, the lot of "{part}" holds {own[0]:.10g} pieces; its demand is {demand:.10g}.'


def each_task_is_done_once(tally: Tally[Any], quantities: dict[tuple[str, str], float]) -> Broken:
    """Each task is done once, in one place, by one of its listed workers.

    `quantities` holds the pieces of all that must be done, by period and part.
    """
    rows = defaultdict(list)
    for row in tally.work:
        rows[row.period, row.part, row.machine].append(row)
    pairs = product(tally.problem.periods, tally.problem.tasks)
    due = ((period, part, machine) for period, (part, machine) in pairs if (period, part) in quantities)
    for period, part, machine in dict.fromkeys([*rows, *due]):
        own = rows[period, part, machine]
        task = tally.problem.tasks.get((part, machine))
        what = f'In {period}, "{part}" on "{machine}"'
        pieces = quantities.get((period, part), 0)
        wrong = [row.quantity for row in own if differs(row.quantity, pieces)]
        is_split = len({(row.location, row.worker, row.cell) for row in own}) > 1
        is_repeated = len({row.operation for row in own}) < len(own)
        if task is None:
            yield f"{what} is not in the routings."
        elif not own:
            yield f"{what} is not done."
        elif is_split or is_repeated:
            yield f"{what} is done more than once, or split."
        elif own[0].worker not in task.times:
            yield f"{what} is done by {own[0].worker or 'nobody'}; the routings list {', '.join(task.times)}."
        elif wrong:
            yield f"{what} has {wrong[0]:.10g} pieces, not {pieces:.10g}."


def work_is_in_a_cell_with(tally: Tally[Any], *kinds: str) -> Broken:
    """Work is in a cell that holds its part, machine or worker, for each of these kinds."""
    for row in tally.work:
        for kind in kinds:
            name = getattr(row, kind)
            if name and not tally.units(row.period, kind, name, row.cell):
                yield f'In {row.period}, work in cell "{row.cell}" needs {kind} "{name}", which is not in it.'


def within_hours(loads: Iterable[Load]) -> Broken:
    """No load is above its limit."""
    for load in loads:
        if exceeds(load.hours, load.limit):
            where = f' in cell "{load.cell}"' if load.cell else ""
            yield _overloaded(load.period, f'{load.kind} "{load.name}"{where}', load.hours, load.limit)


def _overloaded(period: str, who: str, hours: float, limit: float) -> str:
    return f"In {period}, {who} has {hours:.7g} hours of work, over its capacity of {limit:.7g}."


def supply_balances(tally: Tally[Any], other_source: str) -> Broken:
    """Opening stock + made + the other source (bought or short) = demand + closing stock."""
    problem = tally.problem
    for part in problem.parts:
        stock = problem.part(problem.periods[0], part)["stock"]
        for period in problem.periods:
            row, demand = tally.supply[period, part], problem.demand[period, part]
            arriving = stock + row.made + getattr(row, other_source)
            if differs(arriving, demand + row.stock):
                given = arriving - row.stock
                yield f'In {period}, the supply of "{part}" comes to {given:.10g}; its demand is {demand:.10g}.'
            for column in ("bought", "short", "late"):
                if column != other_source and exceeds(getattr(row, column), 0):
                    yield f'In {period}, "{part}" is {column}, which the {problem.name} model does not allow.'
            if not is_whole(row.made) or not is_whole(row.bought):
                yield f'In {period}, the quantities of "{part}" are no whole numbers.'
            stock = row.stock


def placed(tally: Tally[Any]) -> list[Member]:
    """Gives the plan's rows that put a machine into a cell."""
    return [row for row in tally.members if row.kind == "machine"]


def a_location_holds_one_machine(tally: Tally[Any]) -> Broken:
    """A location holds one machine or none, the same in all periods, and is in one cell in each.

    Where the shop only counts its locations, a plan may name them as it likes.
    """
    locations = tally.problem.locations
    used = dict.fromkeys(row.location for row in placed(tally))
    listed = len(tally.problem.shop.locations) > 0
    if len(used) > len(locations):
        yield f"The plan uses {len(used)} locations, but there are {len(locations)}."
    for location in used:
        if location is None or (listed and location not in locations):
            yield (
                f'A machine stands at the unknown location "{location}".' if location else "A machine has no location."
            )
    held: dict[tuple[str, str | None], list[Member]] = defaultdict(list)
    for row in placed(tally):
        held[row.period, row.location].append(row)
    for location in filter(None, used):
        for period in tally.problem.periods:
            units = sum(row.count for row in held[period, location])
            if differs(units, 1):
                yield f'In {period}, location "{location}" is in the cells with {units:g} machines, not with one.'
        if len({row.name for period in tally.problem.periods for row in held[period, location]}) > 1:
            yield f'Location "{location}" holds more than one type of machine.'


def work_is_at_its_machine(tally: Tally[Any]) -> Broken:
    """Work is at a location that holds its machine, in that location's cell, and fits the machine's `hours`."""
    standing = {(row.period, row.name, row.location, row.cell) for row in placed(tally)}
    for (period, machine, location, cell), hours in tally.hours_by("period", "machine", "location", "cell").items():
        limit = tally.problem.machine(period, machine)["hours"]
        if (period, machine, location, cell) not in standing:
            yield f'In {period}, work needs "{machine}" at location "{location}" in cell "{cell}", where it is not.'
        elif exceeds(hours, limit):
            yield _overloaded(period, f'"{machine}" at "{location}"', hours, limit)


def running(tally: Tally[Any]) -> float:
    """Running costs the `hourly_cost` of each machine hour."""
    return float(
        sum(tally.problem.machine(row.period, row.machine)["hourly_cost"] * hours for row, hours in tally.jobs)
    )


def _for_each_unit(tally: Tally[Any], kind: str, column: str) -> float:
    rows = (row for row in tally.members if row.kind == kind)
    return float(sum(tally.problem.figures(kind, row.period, row.name)[column] * row.count for row in rows))


def overhead(tally: Tally[Any]) -> float:
    """Each unit of a machine in a cell costs its `overhead` in each period."""
    return _for_each_unit(tally, "machine", "overhead")


def salary(tally: Tally[Any]) -> float:
    """Each head in a cell costs its `salary` in each period."""
    return _for_each_unit(tally, "worker", "salary")


def for_each_piece(tally: Tally[Any], price: str, column: str) -> float:
    """Adds up a price of the table `parts` for the pieces in a column of the table `supply`."""
    return float(sum(tally.problem.part(*key)[price] * getattr(row, column) for key, row in tally.supply.items()))


def holding(tally: Tally[Any]) -> float:
    """Each piece in stock at the end of a period costs its `holding_cost`."""
    return for_each_piece(tally, "holding_cost", "stock")
