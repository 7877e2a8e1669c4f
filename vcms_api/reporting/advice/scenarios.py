"""New shops from old ones: what if something changes, and a plan's cells as today's."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from vcms_api.data.errors import InputError, suggest
from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop
from vcms_api.data.tables import units
from vcms_api.reporting.advice import dated_changes
from vcms_api.reporting.advice.extra_shifts import extra_shift_note, with_extra_shift
from vcms_api.reporting.floor.departments import with_departments_kept
from vcms_api.reporting.naming.titles import choose_titles
from vcms_api.reporting.units import renumbered_tables
from vcms_api.scoring.cases import expect_plan, expect_shop


def what_if(
    shop: Shop,
    *,
    demand: float = 1.0,
    parts: Sequence[str] = (),
    down: Sequence[str] = (),
    away: Sequence[str] = (),
    add: Sequence[str] = (),
    periods: Sequence[str] = (),
    closures: Sequence[Mapping[str, Any]] = (),
    shift: str | None = None,
    shift_for: Sequence[str] = (),
    orders: Sequence[Mapping[str, Any]] = (),
) -> Shop:
    """Gives the shop with these changes. It raises InputError for an unknown name.

    `demand` is a factor, for `parts` or else for all, and for their orders too; whole quantities stay whole. Each name
    in `down` takes one unit of a machine away, in `away` one head of a worker, and in `add` adds one unit of a machine.
    These hold in the given `periods`, or else in all. Limits on the size of a cell give way where they would else
    leave no plan.

    `closures` and `orders` are rows to add to those tables. An order needs no number, and adds to the demand.
    `shift` is a further shift in every week, such as "Sat 06:00-14:00", for the machines and workers in `shift_for`,
    or else for all machines.
    """
    expect_shop(shop)
    parts, down, away, add, periods, shift_for = map(_several, (parts, down, away, add, periods, shift_for))
    _check("machine or worker", shift_for, [*shop.machine_names, *shop.worker_names])
    if shift_for and not shift:
        raise InputError('Say which extra shift it is, such as "Sat 06:00-14:00".')
    if periods and (closures or shift or orders) and not (demand != 1 or down or away or add):
        raise InputError("Leave the period out: closures and orders have dates, and an extra shift is in every week.")
    _check("part", parts, shop.part_names)
    _check("machine", [*down, *add], shop.machine_names)
    _check("worker", away, shop.worker_names)
    _check("period", periods, shop.period_names)
    if not (isinstance(demand, Real) and 0 <= demand < math.inf):
        raise InputError(f"The factor for demand must be 0 or more, such as 1.2 for a fifth more, not {demand!r}.")
    if demand != 1:
        shop = _with_scaled_demand(shop, demand, parts, periods)
    if shift:
        shop = with_extra_shift(shop, shift, shift_for)
    more = Counter(add)
    more.subtract(down)
    for kind, changes in (("machine", more), ("worker", {name: -n for name, n in Counter(away).items()})):
        if changes:
            shop = shop.update(**{f"{kind}s": list(_recounted(shop, kind, changes, periods))})
    for row in _several(orders):
        shop = dated_changes.with_rush_order(shop, row)
    for row in _several(closures):
        shop = dated_changes.with_closure(shop, row)
    return with_room(shop) if down or away or add else shop


def what_if_note(shop: Shop, **changes: Any) -> str:
    """Says in a planner's words what `what_if` changes, given the same arguments. `demand` may be a text to show."""
    demand = changes.get("demand", 1)
    given = {key: _several(value) for key, value in changes.items() if value}
    said = []
    if demand != 1:
        said.append(f"demand {demand}" if isinstance(demand, str) else f"demand {100 * (demand - 1):+g}%")
    for key, wording in (("down", "{} down"), ("away", "{} away"), ("add", "one more {}")):
        said += map(wording.format, given.get(key, ()))
    for key, word in (("parts", "for"), ("periods", "in")):
        if said and key in given:
            said[-1] += f" {word} {', '.join(given[key])}"
    said += (dated_changes.closure_note(dated_changes.read_closure(shop, row)) for row in given.get("closures", ()))
    said += (extra_shift_note(shop, shift, given.get("shift_for", ())) for shift in given.get("shift", ()))
    said += (dated_changes.rush_order_note(dated_changes.read_rush_order(shop, row)) for row in given.get("orders", ()))
    return ", ".join(said)


def _several(given: Any) -> Any:
    """One name or one row may stand for a list of it."""
    return [given] if isinstance(given, str | Mapping) else given


def with_room(shop: Shop) -> Shop:
    """Limits on a cell's size give way as far as the new numbers of units and heads need."""
    cells = shop.setting("cells")
    if not cells:
        return shop
    machines = [name for name in shop.machine_names if shop.machine(name).kind in (None, "cell")]
    seats = [sum(units(shop.machine(name, period)) for name in machines) for period in shop.period_names]
    heads = [sum(units(shop.worker(name, period)) for name in shop.worker_names) for period in shop.period_names]
    needed = {
        "max_cell_size": (max, math.ceil(max(seats) / cells)),
        "min_cell_size": (min, min(seats) // cells),
        "min_cell_workers": (min, min(heads) // cells),
    }
    limits = {key: looser(shop.setting(key), need) for key, (looser, need) in needed.items() if shop.setting(key)}
    return shop.update(settings=limits)


def _check(kind: str, names: Iterable[str], known: Sequence[str]) -> None:
    faults = [f'There is no {kind} "{name}". {suggest(name, known)}' for name in names if name not in known]
    if faults:
        raise InputError(*faults)


def _with_scaled_demand(shop: Shop, factor: float, parts: Sequence[str], periods: Sequence[str]) -> Shop:
    """Scales the orders, and the planner's own pieces beside them. The demand then follows from the two."""
    if not shop.demand:
        raise InputError("The shop has no demand to change. Import some first.")
    owed = 0.0

    def scaled(pieces: float, part: str, period: str) -> float:
        """What rounding takes from one row goes to the next, so that many small orders grow too."""
        nonlocal owed
        if not pieces or (parts and part not in parts) or (periods and period not in periods):
            return pieces
        exact = pieces * factor
        if not pieces.is_integer() or pieces < 0:
            return round(exact, 9)
        whole = max(0, math.floor(exact + owed + 0.5))
        owed += exact - whole
        return whole

    if not shop.orders:
        return shop.replace(
            demand=[row._replace(quantity=scaled(row.quantity, row.part, row.period)) for row in shop.demand]
        )
    orders, demand = [], []
    for order in shop.orders:
        quantity = scaled(order.quantity, order.part, shop.timeline.period_of(order))
        value = order.value * (quantity / order.quantity) if order.value and order.quantity else order.value
        orders.append(order._replace(quantity=quantity, value=value))
    for row in shop.demand:
        own = scaled(row.quantity - (row.ordered or 0.0), row.part, row.period)
        demand.append(row._replace(quantity=max(0.0, own), ordered=max(0.0, -own)))  # only their difference is kept
    return shop.replace(orders=orders, demand=demand)


def _recounted(shop: Shop, kind: str, changes: dict[str, int], periods: Sequence[str]) -> Iterable[dict[str, Any]]:
    rows = getattr(shop, f"{kind}s")
    yield from ({kind: name} for name in getattr(shop, f"{kind}_names"))  # a table must list all, or only a few
    for name, change in changes.items():
        if kind == "machine" and shop.machine(name).kind == "outside":
            raise InputError(f'"{name}" is an outside machine, which has no units. Change its kind to shared first.')
        special = [row.period for row in rows if getattr(row, kind) == name and row.period and row.count is not None]
        wanted: Sequence[str | None] = periods or [None, *special]
        for period in wanted:
            yield {kind: name, "period": period, "count": max(0, units(getattr(shop, kind)(name, period)) + change)}


def first_period(shop: Shop, plan: Plan) -> str:
    """Names the shop's first period in which the plan has cells, or else the plan's own first."""
    periods = dict.fromkeys(row.period for row in plan.cells)
    return next((name for name in shop.period_names if name in periods), next(iter(periods), ""))


def adopt(shop: Shop, plan: Plan, *, period: str | None = None, titles: Mapping[str, str] | None = None) -> Shop:
    """Gives the shop with the plan's cells of one period, by default the first, as today's.

    The cells keep the titles that a report gives them, or else those in `titles`, such as a renamed report's.
    Units and heads are numbered anew by their cells, so a closure or a booking that names one gets its new number.
    It raises InputError if the plan has no cells in that period.
    """
    expect_shop(shop)
    expect_plan(plan)
    periods = list(dict.fromkeys(row.period for row in plan.cells))
    if period is None:
        period = first_period(shop, plan)
    _check("period", [period], periods)
    counts: Counter[tuple[str, str, str]] = Counter()
    for row in plan.cells:
        if row.period == period and row.kind != "part":
            counts[row.cell, row.kind, row.name] += round(row.count)
    rows = [{"cell": cell, "kind": kind, "name": name, "count": count} for (cell, kind, name), count in counts.items()]
    own_titles = {cell: title for cell, title in choose_titles(shop, plan, titles or {}).items() if title != cell}
    cells = [row | {"title": own_titles.get(str(row["cell"]))} for row in rows if row["count"]]
    tables = renumbered_tables(shop, plan, period)
    tables["floor_places"] = with_departments_kept(shop, tables["floor_places"])
    return shop.replace(cells=cells, **tables)
