"""From a shop to a model's problem, and from a plan to its score."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from vcms_api.data.errors import InputError, describe, expect, suggest
from vcms_api.data.plan import PLAN_TABLES, SCHEDULE, Plan
from vcms_api.data.result import Result
from vcms_api.data.score import Score, Violation
from vcms_api.data.shop import Shop
from vcms_api.data.tables import BOOKED_TABLES, FLOOR_PLACES, SETTINGS, TABLES
from vcms_api.data.values import LARGEST, read_value
from vcms_api.plugin.options import share_out
from vcms_api.plugin.registry import pick, plugins, terms_in_force
from vcms_api.plugin.specs import Model, Options, Problem, Spec, Term

DEFAULT_MODEL = "shop"
_SETTINGS_OF_THE_CORE = ("model", "plant", "hours_per", "start", "least_gain", "now", "frozen_hours")
_COLUMNS_OF_THE_CORE = {
    "demand": ("ordered",),
    "parts": ("description",),
    "machines": ("description", "guessed_hours"),
    "workers": ("guessed_hours",),
    "cells": ("title",),
    "orders": ("order", "part", "route", "quantity", "due", "weight", "customer", "value"),
    "closures": ("reason",),
}
"""These reach every model through the demand, or are only shown to people. So no model is said to ignore them."""
_ONLY_FOR_SCHEDULES = {
    "settings": ("move_hours", "handover_hours", "family_setup", "release_days"),
    "routings": ("wait", "family"),
    "orders": ("release",),
}
"""No plan by periods can use these, so one sentence tells of them all."""


def check(
    shop: Shop, plan: Plan, *, model: str | Model | None = None, options: Mapping[str, Any] | None = None
) -> Score:
    """Scores a plan by the model's plain scorer, whatever figures it carries.

    `options` overrides settings of the shop: pass a result's `settings` to judge its plans as it did.
    Without a model, a schedule is judged by the model `schedule`, and any other plan by the shop's.
    A broken rule is one of the score's `violations`. An unknown model, a bad option or a shop that the model refuses
    raises InputError.
    """
    expect_plan(plan)
    case, _ = open_case(shop, model or (SCHEDULE if plan.is_schedule else None), options or {})
    return score_plan(case.shop, case.problem(), plan)


def expect_shop(shop: object) -> None:
    expect(shop, Shop, "Read one with vcms_api.load(path).")


def expect_plan(plan: object) -> None:
    expect(plan, Plan, "Pass one such as result.plans[0].")


def expect_result(result: object) -> None:
    expect(result, Result, "Pass what vcms_api.solve gives.")


def expect_options(options: object) -> None:
    """Raises InputError unless a script has passed a mapping."""
    if not isinstance(options, Mapping):
        raise InputError(f'The options must be a mapping, such as {{"cells": 3}}, not {type(options).__name__}.')


@dataclass(frozen=True)
class Case:
    """A shop with the user's settings laid over it, and the model to judge it by."""

    shop: Shop
    model: Model
    options: Options
    terms: tuple[Term, ...] = ()
    """The plugins' terms for all models, since an analysis may go on to use another."""

    def problem(self) -> Problem:
        """Gives the model's problem with the terms that are meant for it. Raises InputError if it cannot take them."""
        problem = self.model.build(self.shop, self.options)
        terms = [term for term in self.terms if term.model == self.model.name]
        extended = problem.with_terms(terms) if terms else problem
        if extended is None:
            raise InputError(
                f'A plugin adds the term "{terms[0].name}" to the model {self.model.name}, which cannot honour any. '
                "Turn that plugin off with vcms plugins off."
            )
        return extended

    def in_force(self, problem: Problem) -> dict[str, Any]:
        """All that `open_case` needs to give the same problem again, whatever the model has thought of listing."""
        declared = self.model.options.model_fields
        read = SETTINGS if self.model.reads is None else self.model.reads.get("settings", ())
        given = {row.key: row.value for row in self.shop.settings if row.key in (*read, "plant", "start", "least_gain")}
        own = {
            k: v for k, v in self.options.model_dump(mode="json").items() if (v, declared[k].default) != (None, None)
        }
        filled = {key: value for key, value in problem.settings.items() if key in SETTINGS or key in declared}
        return {"model": self.model.name} | given | own | filled

    def ignored(self) -> list[str]:
        """A sentence for each table that holds something which the model does not read."""
        reads = self.model.reads
        if reads is None:
            return []
        read_settings = {*_SETTINGS_OF_THE_CORE, *reads.get("settings", ()), *self.model.options.model_fields}
        unread = {"settings": [row.key for row in self.shop.settings if row.key not in read_settings]}
        for table in TABLES.values():
            if table.name not in ("settings", *BOOKED_TABLES, FLOOR_PLACES):
                unread[table.name] = [
                    column.name
                    for at, column in enumerate(table.columns)
                    if column not in self.model.columns(table.name)
                    and column.name not in _COLUMNS_OF_THE_CORE.get(table.name, ())
                    and any(row[at] is not None for row in getattr(self.shop, table.name))
                ]
        if self.model.name == SCHEDULE:
            return _only_for_periods(unread)
        sentences, for_schedules = [], []
        for name, columns in unread.items():
            for_schedules += [column for column in columns if column in _ONLY_FOR_SCHEDULES.get(name, ())]
            others = [column for column in columns if column not in _ONLY_FOR_SCHEDULES.get(name, ())]
            if others:
                sentences.append(f"The {self.model.name} model ignores {', '.join(others)} in {name}.")
        if for_schedules:
            sentences.append(
                f"The {self.model.name} model ignores what only a schedule or a simulation uses: "
                f"{', '.join(for_schedules)}."
            )
        return sentences


def _only_for_periods(unread: Mapping[str, Sequence[str]]) -> list[str]:
    """Most shops that are scheduled are planned by periods too, so one sentence tells of all that is for that."""
    whole_tables = ("rules", "distances", "locations")
    names = [name for name in whole_tables if unread.get(name)]
    names += (column for name, columns in unread.items() if name not in whole_tables for column in columns)
    # A bare "cells" would be taken for the table, which a schedule does read.
    listed = ", ".join("the number of cells" if name == "cells" else name for name in dict.fromkeys(names))
    return [f"These serve only the search for cells, not a schedule: {listed}."] if names else []


def open_case(
    shop: Shop, model: str | Model | None, given: Mapping[str, Any], others: Sequence[Spec] = ()
) -> tuple[Case, list[Options]]:
    """The case, and the options that `given` holds for the other plugins of a run."""
    expect_shop(shop)
    expect_options(given)
    chosen = pick("model", model or given.get("model") or shop.setting("model") or DEFAULT_MODEL, plugins().models)
    stored = {row.key: row.value for row in shop.settings if row.key in chosen.options.model_fields}
    own, *options = share_out({**stored, **given}, [chosen, *others], also=SETTINGS)
    settings, faults = {}, []
    for key in SETTINGS.keys() & given.keys():
        try:
            settings[key] = read_value(given[key], SETTINGS[key])
        except ValueError as error:
            faults.append(f"Setting {key}: {error}")
    if faults:
        raise InputError(*sorted(faults))
    if any(value != shop.setting(key) for key, value in settings.items()):
        shop = shop.update(settings=dict(sorted(settings.items())))
    terms = terms_in_force()
    for term in terms:
        if term.model != chosen.name and term.model not in plugins().models:
            raise InputError(
                f'A plugin adds the term "{term.name}" to the model "{term.model}", but there is no such model. '
                f"{suggest(term.model, plugins().models)}"
            )
    return Case(shop, chosen, own, terms), options


def saved_settings(shop: Shop, model: str | Model | None, stated: Mapping[str, Any]) -> Mapping[str, Any]:
    """Gives a saved result's settings, with those that its model has gained since and would now choose otherwise."""
    case, _ = open_case(shop, model, {key: value for key, value in stated.items() if key in SETTINGS})
    unstated = {key: value for key, value in case.model.unstated_settings.items() if key not in stated}
    is_from_a_solve = bool(stated.keys() - {"model"})
    if not (unstated and is_from_a_solve):
        return stated
    chosen = case.problem().settings
    changed = {
        key: value for key, value in unstated.items() if shop.setting(key) is None and chosen.get(key, value) != value
    }
    return {**stated, **changed}


def as_started(shop: Shop, settings: Mapping[str, Any]) -> Shop:
    """Gives the shop with the start that a result's settings hold, since its periods and demand follow from that."""
    start = settings.get("start")
    return shop if start in (None, shop.setting("start")) else shop.update(settings={"start": start})


def score_plan(shop: Shop, problem: Problem, plan: Plan) -> Score:
    """A plan that makes the scorer fail is not valid."""
    try:
        invalid = tuple(invalid_values(shop, plan))
        score = Score(violations=invalid) if invalid else problem.score(plan)
        if not all(map(math.isfinite, (*score.objectives.values(), *score.terms.values()))):
            return Score(violations=(*score.violations, Violation("figures", "Its objectives are not finite.")))
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        if os.environ.get("VCMS_DEBUG"):
            raise
        return Score(violations=(Violation("scorer", f"The model cannot score it: {describe(error)}"),))
    return score


def is_same(figure: float, other: float) -> bool:
    return math.isclose(figure, other, rel_tol=1e-6, abs_tol=1e-6)


def with_score(plan: Plan, score: Score) -> Plan:
    """The plan as a user sees it: with the scorer's figures in place of any that it came with."""
    cells = plan.cells
    if score.families:
        cells = (*(row for row in cells if row.kind != "part"), *score.families)
    return replace(plan, cells=cells, objectives=score.objectives, terms=score.terms, loads=score.loads)


def invalid_values(shop: Shop, plan: Plan) -> Iterator[Violation]:
    """What no model accepts: a missing or unknown name, or a figure that is negative or not finite."""
    known = {
        "period": set(shop.period_names),
        "part": set(shop.part_names),
        "machine": set(shop.machine_names),
        "worker": set(shop.worker_names),
    }
    listed = known["part"].union(row.part for row in shop.parts)  # one without a routing can only be in a cell
    for table in PLAN_TABLES.values():
        rows = table.whole_rows(getattr(plan, table.name))
        for at, column in enumerate(table.columns):
            where = f"{table.name}, column {column.name}"
            pairs = {(r.kind, r[at]) for r in rows} if column.refers_to == "kind" else None
            for kind, value in pairs or {(column.refers_to, value) for value in {row[at] for row in rows}}:
                if column.is_added and value is None and not column.required:
                    continue
                if column.type != "text":
                    if not (isinstance(value, int | float) and math.isfinite(value)):
                        yield Violation("figures", f"{where}: {value} is not a finite number.")
                    elif abs(value) > LARGEST**2 or (column.minimum is not None and value < column.minimum - 1e-6):
                        yield Violation("figures", f"{where}: {value} is negative or out of range.")
                elif value is None or value == "":
                    if column.required:
                        yield Violation("names", f"{where}: a row has no name.")
                elif column.choices and value not in column.choices:
                    yield Violation("names", f'{where}: "{value}" is none of {", ".join(column.choices)}.')
                elif kind in known and value not in (listed if pairs and kind == "part" else known[kind]):
                    yield Violation("names", f'{where}: unknown {kind} "{value}".')
