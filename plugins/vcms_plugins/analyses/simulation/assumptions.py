"""The floor and the policy that are simulated, with what is assumed where neither shop nor options say."""

from collections.abc import Iterator
from dataclasses import replace

from vcms_api import Plan, Shop
from vcms_plugins.analyses.simulation.options import USUAL_TIME_CV, FloorOptions
from vcms_plugins.floor.data import Floor, read_floor
from vcms_plugins.floor.data.orders import release_of
from vcms_plugins.floor.dispatching import Policy
from vcms_plugins.floor.transfers import handover_hours

BACKLOG = (
    "Most orders have no release, so they all start at once, "
    "and these figures show how fast that backlog is worked off."
)


def floor_of(shop: Shop, plan: Plan | None, options: FloorOptions) -> Floor:
    """Gives the floor with the usual handover, unless the shop has its own."""
    return replace(read_floor(shop, plan, lot_hours=options.lot_hours), handover_hours=handover_hours(shop))


def policy_of(options: FloorOptions) -> Policy:
    return Policy(
        rule=options.rule,
        time_cv=USUAL_TIME_CV if options.time_cv is None else options.time_cv,
        overflow=options.overflow,
        overlap=options.overlap,
        load_limit=options.load_limit,
    )


def figures_in_doubt(shop: Shop, options: FloorOptions) -> list[str]:
    """Names the figures that get a break-even value: those that are assumed, and the handover in any case."""
    is_assumed = {
        "move_hours": shop.setting("move_hours") is None,
        "family_setup": shop.setting("family_setup") is None and any(row.setup for row in shop.routings),
        "time_cv": options.time_cv is None,
    }
    return ["handover_hours", *(figure for figure in is_assumed if is_assumed[figure])]


def is_backlog(shop: Shop) -> bool:
    """Tells whether most orders start at once for want of a release, as an ERP's open orders do."""
    unreleased = sum(1 for order in shop.orders if order.due and release_of(shop, order) is None)
    return 2 * unreleased > len(shop.orders)


def assumed_backlog(shop: Shop) -> Iterator[str]:
    """Yields a warning for a backlog, with what to do about it."""
    if is_backlog(shop):
        advice = "For everyday lead times, set release_days to how long before its due date you release an order."
        yield f"{BACKLOG} {advice}"


def assumed_figures(shop: Shop, floor: Floor, options: FloorOptions) -> Iterator[str]:
    """Yields a sentence that names the assumed figures, if there are any."""
    in_doubt = figures_in_doubt(shop, options)
    clauses = []
    if shop.setting("handover_hours") is None:
        hours = floor.handover_hours
        clauses.append(f"a handover to another department or cell takes {hours:g} hours (handover_hours)")
    if "move_hours" in in_doubt:
        clauses.append("a move inside a cell takes no time (move_hours)")
    if "family_setup" in in_doubt:
        clauses.append(f"a setup after the same family takes {floor.family_setup:.0%} of a full one (family_setup)")
    if "time_cv" in in_doubt:
        clauses.append(f"times vary by {USUAL_TIME_CV:.0%} (time_cv)")
    if clauses:
        yield f"Assumed, until you set your own: {'; '.join(clauses)}."
