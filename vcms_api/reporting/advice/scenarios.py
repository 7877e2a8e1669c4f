"""New shops from old ones: what if something changes, and a plan's cells as today's."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

from vcms_api.data.errors import InputError, suggest
from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop
from vcms_api.data.tables import units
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
) -> Shop:
    """Gives the shop with these changes, in the given periods or else in all.

    `demand` is a factor, for `parts` or else for all; whole quantities stay whole. Each name in `down` takes one unit
    of a machine away, in `away` one head of a worker, and in `add` adds one unit of a machine. Limits on the
    size of a cell give way where they would else leave no plan. It raises InputError for an unknown name.
    """
    expect_shop(shop)
    parts, down, away, add, periods = (
        [own] if isinstance(own, str) else own for own in (parts, down, away, add, periods)
    )
    _check("part", parts, shop.part_names)
    _check("machine", [*down, *add], shop.machine_names)
    _check("worker", away, shop.worker_names)
    _check("period", periods, shop.period_names)
    if not (isinstance(demand, Real) and 0 <= demand < math.inf):
        raise InputError(f"The factor for demand must be 0 or more, such as 1.2 for a fifth more, not {demand!r}.")
    if demand != 1:
        shop = shop.replace(demand=list(_scaled(shop, demand, parts, periods)))
    more = Counter(add)
    more.subtract(down)
    for kind, changes in (("machine", more), ("worker", {name: -n for name, n in Counter(away).items()})):
        if changes:
            shop = shop.update(**{f"{kind}s": list(_recounted(shop, kind, changes, periods))})
    return _with_room(shop) if down or away or add else shop


def _with_room(shop: Shop) -> Shop:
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


def _scaled(shop: Shop, factor: float, parts: Sequence[str], periods: Sequence[str]) -> Iterable[Any]:
    """What rounding takes from one row goes to the next, so that many small orders grow too."""
    if not shop.demand:
        raise InputError("The shop has no demand to change. Import some first.")
    owed = 0.0
    for row in shop.demand:
        if row.quantity and (not parts or row.part in parts) and (not periods or row.period in periods):
            exact = row.quantity * factor
            quantity = max(0, math.floor(exact + owed + 0.5)) if row.quantity.is_integer() else round(exact, 9)
            owed += exact - quantity
            row = row._replace(quantity=quantity)
        yield row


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


def adopt(shop: Shop, plan: Plan, *, period: str | None = None) -> Shop:
    """Gives the shop with the plan's cells of one period, by default the first, as today's.

    It raises InputError if the plan has no cells in that period.
    """
    expect_shop(shop)
    expect_plan(plan)
    periods = list(dict.fromkeys(row.period for row in plan.cells))
    if period is None:
        period = next((name for name in shop.period_names if name in periods), next(iter(periods), ""))
    _check("period", [period], periods)
    counts: Counter[tuple[str, str, str]] = Counter()
    for row in plan.cells:
        if row.period == period and row.kind != "part":
            counts[row.cell, row.kind, row.name] += round(row.count)
    rows = [{"cell": cell, "kind": kind, "name": name, "count": count} for (cell, kind, name), count in counts.items()]
    return shop.replace(cells=[row for row in rows if row["count"]])
