"""Schedules a shop in the cells of a plan."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from vcms_api.data.plan import SCHEDULE, Plan
from vcms_api.data.result import Progress, Result
from vcms_api.data.shop import Shop
from vcms_api.host.solve import solve
from vcms_api.reporting.advice.scenarios import first_period
from vcms_api.reporting.naming.titles import choose_titles
from vcms_api.reporting.schedules.cells import first_training, in_cells_of
from vcms_api.scoring.cases import as_started


def solve_schedule(
    shop: Shop,
    plan: Plan | None = None,
    *,
    titles: Mapping[str, str] | None = None,
    on_progress: Callable[[Progress], object] | None = None,
    **arguments: Any,
) -> Result:
    """Schedules the shop in the cells of the plan's first period, or without a plan in today's.

    The other arguments are those of `solve`, and `titles` are what the plan's cells are called. Each schedule carries
    the cells and the training that it needs, so it is checked, reported and stored with `shop` as it is.
    """
    if plan is None:
        return solve(shop, model=SCHEDULE, on_progress=on_progress, **arguments)
    scheduled = in_cells_of(shop, plan, titles=titles)
    first = as_started(shop, arguments.get("options") or {}).period_names[0]
    training = tuple(row._replace(period=first) for row in first_training(shop, plan))

    def tell(progress: Progress) -> None:
        if on_progress:
            on_progress(replace(progress, plan=replace(progress.plan, training=training) if progress.plan else None))

    result = solve(scheduled, model=SCHEDULE, on_progress=tell, **arguments)
    taken = [f"The plan's cells of period {first_period(shop, plan)} are kept throughout."] if plan.cells else []
    return replace(
        result,
        plans=tuple(replace(own, training=training) for own in result.plans),
        assumed=(*taken, *result.assumed),
        cell_titles=choose_titles(shop, plan, titles or {}),
    )
