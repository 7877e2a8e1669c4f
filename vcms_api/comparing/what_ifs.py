"""Solves a changed shop so that it can be compared fairly with the shop that it was made from."""

from collections import Counter
from dataclasses import replace
from typing import Any

from vcms_api.data.plan import Member, Plan
from vcms_api.data.result import Result
from vcms_api.data.shop import Shop
from vcms_api.data.tables import SETTINGS, units
from vcms_api.host.keeper import START_IS_A_HINT
from vcms_api.host.solve import solve
from vcms_api.plugin.goal import Objective
from vcms_api.reporting.advice.scenarios import with_room
from vcms_api.scoring.cases import expect_options, expect_result, expect_shop, is_same, open_case

_SHARE_FOR_THE_BASE = 0.25
"""The base is searched again for this share of the what-if's time."""
_LEAST_SECONDS_FOR_THE_BASE = 2.0


def solve_what_if(shop: Shop, base_shop: Shop, base: Result, **arguments: Any) -> tuple[Result, Result]:
    """Solves a changed shop from the plan of its base, and then tries the cells that it has found in the base.

    It gives the what-if's result and the base's. The second is `base` itself, unless a better plan was found for it.
    The arguments are those of `solve`, and bad input raises InputError.
    """
    expect_shop(shop)
    expect_shop(base_shop)
    expect_result(base)
    options = arguments.get("options") or {}
    expect_options(options)
    model = open_case(shop, arguments.get("model"), _settings_among(options))[0].model
    if not base.plans or model.name != base.model:
        return solve(shop, **arguments), base
    inherited = _inherited_settings(shop, base_shop, base, options)
    start = arguments.get("start") or base.plans[0]
    from_the_base: dict[str, Any] = dict(arguments, start=start, options={**inherited, **options})
    result = solve(shop, **from_the_base)
    result = replace(result, warnings=tuple(text for text in result.warnings if not text.startswith(START_IS_A_HINT)))
    listed = ", ".join(f"{key} = {value:g}" for key, value in inherited.items() if value)
    if listed:
        result = replace(result, assumed=(f"As in the base plan: {listed}.", *result.assumed))
    objective = next((own for own in model.objectives if result.objectives == (own.name,)), None)
    if objective is None or not _may_improve(base, result, model.objectives[0].name):
        return result, base
    return result, _better_of(base, _solve_base_again(base_shop, base, result, arguments), objective)


def _solve_base_again(base_shop: Shop, base: Result, what_if: Result, arguments: dict[str, Any]) -> Result:
    """Solves the base under its own settings, from the what-if's plan."""
    options = {key: value for key, value in (arguments.get("options") or {}).items() if key not in SETTINGS}
    seconds = max(_LEAST_SECONDS_FOR_THE_BASE, _SHARE_FOR_THE_BASE * (what_if.time_limit or 0.0))
    changed: dict[str, Any] = dict(
        arguments,
        start=_filled_up(what_if.plans[0], base_shop, base.plans[0]),
        options={**options, **base.settings},
        time_limit=min(seconds, what_if.time_limit or seconds),
        on_progress=_without_plans(arguments.get("on_progress")),
    )
    return solve(base_shop, **changed)


def _better_of(base: Result, again: Result, objective: Objective) -> Result:
    """Gives the result with the better plan, and with the better of their plans for today's cells."""

    def beats(plan: Plan, other: Plan) -> bool:
        figure, other_figure = plan.objectives[objective.name], other.objectives[objective.name]
        return objective.beats(figure, other_figure) and not is_same(figure, other_figure)

    if not again.plans or not beats(again.plans[0], base.plans[0]):
        return base
    if base.today and not (again.today and beats(again.today, base.today)):
        again = replace(again, today=base.today, today_spread=base.today_spread)
    return replace(again, assumed=base.assumed)


def _settings_among(options: Any) -> dict[str, Any]:
    return {key: value for key, value in options.items() if key in SETTINGS}


def _inherited_settings(shop: Shop, base_shop: Shop, base: Result, options: Any) -> dict[str, Any]:
    """Gives the settings that were filled in for the base, since other defaults would blur the comparison.

    A shop with settings, cells or rules of its own inherits nothing, because the two might not fit together.
    """
    is_alike = all(getattr(shop, table) == getattr(base_shop, table) for table in ("settings", "cells", "rules"))
    if not is_alike or _settings_among(options).keys() - {"model", "least_gain"}:
        return {}
    numbers = {key: value for key, value in _settings_among(base.settings).items() if isinstance(value, int | float)}
    roomy = with_room(shop.update(settings=numbers))
    return {key: roomy.setting(key) for key in numbers if shop.setting(key) is None and key not in options}


def _may_improve(base: Result, result: Result, usual_objective: str) -> bool:
    """A result that does not record its objectives was solved for the usual one."""
    has_same_aim = result.objectives == (base.objectives or (usual_objective,))
    return bool(result.plans) and has_same_aim and base.status != "optimal" and result.stopped != "cancelled"


def _filled_up(plan: Plan, base_shop: Shop, base_plan: Plan) -> Plan:
    """Gives the what-if's plan with the units and heads that it lacks, in the cells where the base plan has them."""
    seats, seats_of_base = _seats(plan), _seats(base_plan)
    seated: Counter[tuple[str, str, str]] = Counter()
    for (period, _, kind, name), count in seats.items():
        seated[period, kind, name] += count
    for (period, cell, kind, name), count in (seats_of_base - seats).items():
        lacking = units(getattr(base_shop, kind)(name, period)) - seated[period, kind, name]
        added = max(0, min(count, lacking))
        seats[period, cell, kind, name] += added
        seated[period, kind, name] += added
    if seats == _seats(plan) or any(row.location for row in plan.cells):
        return plan
    families = [row for row in plan.cells if row.kind == "part"]
    return replace(plan, cells=(*(Member(*seat, count) for seat, count in seats.items() if count), *families))


def _seats(plan: Plan) -> Counter[tuple[str, str, str, str]]:
    seats: Counter[tuple[str, str, str, str]] = Counter()
    for row in plan.cells:
        if row.kind != "part":
            seats[row.period, row.cell, row.kind, row.name] += round(row.count)
    return seats


def _without_plans(on_progress: Any) -> Any:
    """The caller shows the plans as the what-if's, so it must not get those of the base."""
    if on_progress is None:
        return None
    activity = "Trying these cells in the base"
    return lambda progress: on_progress(replace(progress, activity=activity, plan=None, bounds={}))
