"""A result from what was saved of it. Its plans are scored afresh."""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from vcms_api.data.errors import InputError
from vcms_api.data.plan import Plan
from vcms_api.data.result import Result, SavedPlans
from vcms_api.data.shop import Shop
from vcms_api.plugin.specs import Model, Problem
from vcms_api.scoring.cases import is_same, open_case, saved_settings, score_plan, with_score


def restore(shop: Shop, stored: Mapping[str, Any], model: str | Model | None = None) -> Result:
    """From `Result.to_dict`, and the very shop that was solved. A plan that is judged otherwise now gets a warning."""
    stored = {**stored, "settings": saved_settings(shop, model or stored["model"], stored["settings"])}
    case, _ = open_case(shop, model or stored["model"], stored["settings"])
    problem = case.problem()
    broken: list[str] = []
    changed: list[str] = []

    def scored(tables: Mapping[str, Any], judge: Problem) -> Plan:
        plan = replace(Plan.from_dict(tables), bounds=tables["bounds"])
        score = score_plan(case.shop, judge, plan)
        broken.extend(f"A saved plan breaks a rule. {violation}" for violation in score.violations[:1])
        if not all(is_same(was, score.objectives.get(name, was)) for name, was in tables["objectives"].items()):
            changed.append("The model scores a saved plan differently now, so its bounds and proof are dropped.")
            plan = replace(plan, bounds={})
        return with_score(plan, score)

    values = {field.name: stored[field.name] for field in fields(Result) if field.name in stored}
    given: dict[str, Any] = {name: tuple(value) if isinstance(value, list) else value for name, value in values.items()}
    plans = tuple(scored(tables, problem) for tables in stored["plans"])
    as_today = problem.as_today() if stored["today"] else None
    today = scored(stored["today"], as_today) if as_today else None
    result = replace(Result(**given), plans=plans, today=today)
    if broken:
        return replace(result, status="unknown", warnings=(*broken, *result.warnings))
    if changed and plans:
        return replace(result, status="feasible", warnings=(changed[0], *result.warnings))
    return result


def result_of(shop: Shop, saved: SavedPlans, source: str, options: Mapping[str, Any] | None = None) -> Result:
    """For plans from any file. They must keep this shop's rules, and nothing is taken as proven.

    `options` overrides the settings that were saved with them.
    """
    case, _ = open_case(shop, saved.model, {**saved_settings(shop, saved.model, saved.settings), **(options or {})})
    problem, plans = case.problem(), []
    for plan in saved.plans:
        score = score_plan(case.shop, problem, plan)
        if not score.feasible:
            raise InputError(
                f"{source} does not fit this shop: {score.violations[0]} vcms check lists all that is broken."
            )
        plans.append(with_score(plan, score))
    if not plans:
        raise InputError(f"{source} holds no plan.")
    today = None
    as_today = problem.as_today() if saved.today else None
    if saved.today and as_today:
        score = score_plan(case.shop, as_today, saved.today)
        if score.feasible:
            today = with_score(saved.today, score)
    return Result(
        case.model.name, "", "", 0, 0.0, "feasible", "finished", settings=case.in_force(problem),
        assumed=tuple(problem.assumed), warnings=tuple(problem.warnings), plans=tuple(plans), today=today,
        cell_titles=saved.cell_titles,
    )  # fmt: skip
