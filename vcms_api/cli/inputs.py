"""From the words of a command to shops and plans."""

import re
import sys
from collections.abc import Sequence

from vcms_api.cli.questions import refusal
from vcms_api.data.errors import Fault, InputError
from vcms_api.data.plan import Plan
from vcms_api.data.result import Result, SavedPlans
from vcms_api.data.shop import Shop
from vcms_api.files import loading
from vcms_api.plugin.registry import plugins
from vcms_api.project.project import Project
from vcms_api.reporting.report import Report
from vcms_api.scoring.restoring import result_of

_RUN = re.compile(r"run:(\d{1,9}|last)")


def parse(pairs: Sequence[str]) -> dict[str, str]:
    if bad := [pair for pair in pairs if "=" not in pair]:
        raise InputError(*(f"--set {pair}: write it as KEY=VALUE, such as cells=4." for pair in bad))
    return {key.strip(): value.strip() for key, _, value in (pair.partition("=") for pair in pairs)}


def load_shop(path: str, pairs: Sequence[str]) -> tuple[Shop, dict[str, str]]:
    """The shop, and the options that were not for reading it."""
    options = parse(pairs)
    if "scenario" in options and not loading.is_project(path):
        raise InputError(Fault("has no scenarios: only a .vcms project has. vcms import makes one.", path))
    for_reading = {key for format_ in plugins().formats.values() for key in format_.options.model_fields}
    found = loading.preview(path, options={key: options[key] for key in options.keys() & for_reading})
    if found.shop is None:
        raise refusal(found, path)
    return found.shop, {key: value for key, value in options.items() if key not in for_reading}


def _run_number(path: str, plan: str | None, scenario: str | None = None) -> int | None:
    """None if the plan is in a file of its own."""
    if plan is not None and not _RUN.fullmatch(plan):
        return None
    if not loading.is_project(path):
        raise InputError(Fault("is no project, so it keeps no runs. Name a plan that --out has saved.", path))
    if plan not in (None, "run:last"):
        return int(str(plan).removeprefix("run:"))
    project = Project(path)
    scenario = scenario or next(iter(project.scenarios()))
    if runs := [run.number for run in project.runs() if run.plans and run.scenario == scenario]:
        return runs[-1]
    raise InputError(Fault(f'has no plan for "{scenario}" yet. Solve it first.', path))


def saved_plans(path: str, plan: str) -> SavedPlans:
    if (number := _run_number(path, plan)) is None:
        return loading.load_plans(plan)
    _, result = Project(path).run(number)
    return SavedPlans(result.plans, model=result.model, settings=result.settings, today=result.today)


def nth_plan(result: Result, number: int) -> Plan | None:
    if number > len(result.plans) > 0:
        print(f"There is no plan {number}, so this shows plan {len(result.plans)}.", file=sys.stderr)
    return result.plans[min(number, len(result.plans)) - 1] if result.plans else None


def report_of(
    path: str,
    plan: str | None,
    pairs: Sequence[str],
    show: int = 1,
    *,
    named: bool = False,
    against: Report | None = None,
) -> Report:
    """A project's run comes with the shop that it was solved on. A plan from a file must fit the shop as it is."""
    if (number := _run_number(path, plan, parse(pairs).get("scenario"))) is not None:
        (shop, result), name = Project(path).run(number), f"Run {number}"
        if not result.plans:
            raise InputError(Fault(f"run {number} found no plan. {result.warnings[0]}", path))
    else:
        (shop, options), saved, name = load_shop(path, pairs), loading.load_plans(str(plan)), str(plan)
        result = result_of(
            shop,
            SavedPlans(saved.plans, model=saved.model, settings={**saved.settings, **options}, today=saved.today),
            name,
        )
    return Report(shop, result, plan=nth_plan(result, show), name=name if named else "Proposal", against=against)
