"""How public exports that others wrote come through the import.

exports.json names each one's repository and files, its totals as they were worked out apart from VCMS, and what a
planner who knows the file would answer. The files themselves are not ours to ship: `--exports` names a folder that
holds them as NAME/files/.
"""

import json
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import vcms_api
from measuring import Row

_TOLERANCE = 0.005
_MOST_ROUNDS = 6
_NOBODY = "(unnamed)"
"""The import gives this worker the hours that a log books on no person, and the references count only people."""
_PLANNED = ("uk-active-ops", "sap-plpo-plaf", "press-shop-mrp-dates", "frepple-workbook", "run-time-per-1000")


def _cases(options: Namespace) -> dict[str, Any]:
    cases = json.loads(Path(__file__).with_suffix(".json").read_text("utf-8"))
    return {name: case for name, case in cases.items() if (options.exports / name).is_dir()}


def _import(folder: Path, case: dict[str, Any]) -> tuple[vcms_api.Preview, int]:
    """Answers each question as the case says for the end of its id, or else with its first choice."""
    paths, answers = sorted((folder / "files").iterdir()), {}
    for _ in range(_MOST_ROUNDS):
        found = vcms_api.preview(*paths, answers=answers)
        for question in found.questions:
            said = [choice for topic, choice in case.get("answers", {}).items() if question.id.endswith(topic)]
            answers[question.id] = said[0] if said else question.choices[0]
        if not found.questions:
            break
    return found, len(answers)


def _outside(shop: vcms_api.Shop) -> set[str]:
    """Names the vendors, whose hours the references leave out."""
    return {row.machine for row in shop.machines if row.kind == "outside"}


def _totals(found: vcms_api.Preview) -> dict[str, float]:
    totals, shop = found.totals, found.shop
    totals["skilled_pairs"] = totals.get("skilled pairs", 0)
    if shop:
        outside = _outside(shop)
        first = {(row.part, row.route, row.operation): row for row in reversed(shop.routings)}.values()
        inside = [row for row in first if row.machine not in outside]
        totals["machines"] = len({row.machine for row in shop.routings} - outside)
        totals["workers"] = sum(name != _NOBODY for name in shop.worker_names)
        totals["run_hours_a_piece"] = sum(row.time or 0 for row in inside)
        totals["hours"] = totals.get("hours booked") or sum(
            (step.setup or 0) + want.quantity * (step.time or 0)
            for want in shop.demand
            for step, *_ in shop.operations(want.part)[want.route]
            if step.machine not in outside
        )
    return totals


def exports(options: Namespace, scratch: Path) -> Iterator[Row]:
    yield [
        "export",
        "kept back",
        "questions",
        "the same by its mappings",
        "totals that agree",
        "others: ours against theirs",
    ]
    for name, case in _cases(options).items():
        found, questions = _import(options.exports / name, case)
        ours = _totals(found)
        expected = {key: value for key, value in case["totals"].items() if key in ours}
        wrong = [key for key, value in expected.items() if abs(ours[key] - value) > _TOLERANCE * value]
        said = [f"{key} {ours[key]:,.6g} against {expected[key]:,.6g}" for key in wrong]
        agree = ", ".join(key for key in expected if key not in wrong)
        faults = [fault.message[:60] for fault in found.faults[:1]]
        mappings = [sheet.mapping for sheet in found.notes.sheets]
        again = vcms_api.preview(*sorted((options.exports / name / "files").iterdir()), mappings=mappings)
        is_same = again.shop == found.shop and not again.questions
        yield [
            name,
            "yes" if case["kept back"] else "",
            questions,
            "yes" if is_same else "no",
            agree,
            "; ".join(said + faults),
        ]


def planned(options: Namespace, scratch: Path) -> Iterator[Row]:
    yield ["export", "hours in the file", "hours in the plan", "pieces short", "the plan checks"]
    for name, case in _cases(options).items():
        if name in _PLANNED:
            shop = _import(options.exports / name, case)[0].shop
            plan = vcms_api.solve(shop, time_limit=10).plans[0]
            score, outside = vcms_api.check(shop, plan), _outside(shop)
            hours = sum(load.hours for load in score.loads if load.kind == "machine" and load.name not in outside)
            short = sum(row.short or 0 for row in plan.supply)
            yield [name, f"{case['totals']['hours']:,.1f}", f"{hours:,.1f}", f"{short:g}", score.feasible]
