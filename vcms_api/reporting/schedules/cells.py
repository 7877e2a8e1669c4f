"""The shop in which a plan's cells are scheduled."""

from collections import Counter
from collections.abc import Mapping

from vcms_api.data.plan import Plan, Training
from vcms_api.data.shop import Shop
from vcms_api.data.tables import units
from vcms_api.reporting.advice.scenarios import adopt, first_period
from vcms_api.scoring.cases import expect_plan, expect_shop


def in_cells_of(shop: Shop, plan: Plan, *, titles: Mapping[str, str] | None = None) -> Shop:
    """Gives the shop with the cells of the plan's first period as today's, and with that period's training done.

    Units and heads are numbered as `adopt` numbers them. If nothing changes, it gives the shop itself, and a plan
    without cells leaves today's. It raises InputError if the plan's cells do not fit the shop.
    """
    expect_shop(shop)
    expect_plan(plan)
    trained = first_training(shop, plan)
    if plan.cells and not has_todays_cells(shop, plan):
        shop = adopt(shop, plan, titles=titles)
    if trained:
        shop = shop.update(
            skills=[{"worker": row.worker, "machine": row.machine, "level": "skilled"} for row in trained]
        )
    return shop


def has_todays_cells(shop: Shop, plan: Plan) -> bool:
    """Tells whether the plan begins with every unit and head in the cell that it is in today."""
    period = first_period(shop, plan)
    difference: Counter[tuple[str, str, str]] = Counter()
    for member in plan.cells:
        if member.period == period and member.kind != "part":
            difference[member.cell, member.kind, member.name] += round(member.count)
    for row in shop.cells:
        difference[row.cell, row.kind, row.name] -= units(row)
    return not any(difference.values())


def first_training(shop: Shop, plan: Plan) -> list[Training]:
    """Gives the plan's training up to its first period, as far as the shop lacks those skills."""
    if not shop.skills:  # then everybody can run every machine
        return []
    periods = shop.period_names
    first = first_period(shop, plan)
    later = periods[periods.index(first) + 1 :] if first in periods else periods[1:]
    skilled = {(row.worker, row.machine) for row in shop.skills if row.level in (None, "skilled")}
    return [row for row in plan.training if row.period not in later and (row.worker, row.machine) not in skilled]
