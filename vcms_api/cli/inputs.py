"""From the words of a command to shops and plans."""

import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from vcms_api.cli.outdated import changes_since, warn_of
from vcms_api.cli.questions import refusal
from vcms_api.data.errors import Fault, InputError
from vcms_api.data.plan import Plan
from vcms_api.data.result import Result, SavedPlans
from vcms_api.data.sections import AnalysisResult
from vcms_api.data.shop import Shop
from vcms_api.files import loading
from vcms_api.plugin.registry import plugins
from vcms_api.project.project import Project
from vcms_api.reporting.report import Report
from vcms_api.reporting.schedules.dispatch import USUAL_DAYS
from vcms_api.scoring.restoring import result_of

_RUN = re.compile(r"run:(\d{1,9}|last)")


def parse(pairs: Sequence[str]) -> dict[str, str]:
    """Gives the value of each --set by its key. It raises InputError for a pair without an equals sign."""
    malformed = [pair for pair in pairs if "=" not in pair]
    if malformed:
        raise InputError(*(f"--set {pair}: write it as KEY=VALUE, such as cells=4." for pair in malformed))
    return {key.strip(): value.strip() for key, _, value in (pair.partition("=") for pair in pairs)}


def without_reading_options(options: Mapping[str, str]) -> dict[str, str]:
    """Gives the options that no file format declares."""
    for_reading = {key for format_ in plugins().formats.values() for key in format_.options.model_fields}
    return {key: value for key, value in options.items() if key not in for_reading}


def load_shop(path: str, pairs: Sequence[str]) -> tuple[Shop, dict[str, str]]:
    """Gives the shop, and the options that were not for reading it. It raises InputError if there is no valid shop."""
    options = parse(pairs)
    if "scenario" in options and not loading.is_project(path):
        raise InputError(Fault("has no scenarios: only a .vcms project has. vcms import makes one.", path))
    others = without_reading_options(options)
    found = loading.preview(path, options={key: value for key, value in options.items() if key not in others})
    if found.shop is None:
        raise refusal(found, path)
    return found.shop, others


def run_number(path: str, plan: str | None, scenario: str | None = None) -> int | None:
    """Gives the number of the project's run that `plan` names. It is None for a file.

    By default it is the latest plan by periods, or without any the latest schedule. `run:last` may be either.
    """
    if plan is not None and not _RUN.fullmatch(plan):
        return None
    if not loading.is_project(path):
        raise InputError(Fault("is no project, so it keeps no runs. Name a plan that --out has saved.", path))
    if plan not in (None, "run:last"):
        return int(str(plan).removeprefix("run:"))
    of_periods, of_schedules = latest_run(path, scenario), latest_run(path, scenario, is_schedule=True)
    number = of_periods or of_schedules
    if plan is not None and of_periods and of_schedules:
        number = max(of_periods, of_schedules)
    if number is None:
        scenario = scenario or next(iter(Project(path).scenarios()))
        raise InputError(Fault(f'has no plan for "{scenario}" yet. Solve it first.', path))
    return number


def latest_run(path: str, scenario: str | None = None, *, is_schedule: bool = False) -> int | None:
    """Gives the number of the project's latest run that found a plan by periods, or a schedule, or else None."""
    project = Project(path)
    scenario = scenario or next(iter(project.scenarios()))
    runs = (run for run in project.runs() if run.plans and run.scenario == scenario)
    return max((run.number for run in runs if run.is_schedule == is_schedule), default=None)


def scenario_of_run(project: Project, number: int) -> str:
    """Gives the name of the scenario on which a run was solved. That scenario may have been deleted since."""
    return next(run.scenario for run in project.runs() if run.number == number)


def saved_plans(path: str, plan: str, scenario: str | None = None) -> SavedPlans:
    """Gives the plans in the file that `plan` names, or in that run of the project at `path`."""
    number = run_number(path, plan, scenario)
    if number is None:
        return loading.load_plans(plan)
    project = Project(path)
    solved, result = project.run(number)
    changes = changes_since(project, scenario_of_run(project, number), number, solved)
    warn_of(changes, "Its plan is used with the data as they are now.")
    return SavedPlans(
        result.plans, model=result.model, settings=result.settings, today=result.today, cell_titles=result.cell_titles
    )


def nth_plan(result: Result, number: int) -> Plan | None:
    """Gives the plan with this number, counted from 1, or the last if there are fewer."""
    if not result.plans:
        return None
    if number > len(result.plans):
        print(f"There is no plan {number}, so this shows plan {len(result.plans)}.", file=sys.stderr)
        return result.plans[-1]
    return result.plans[number - 1]


def plant_at(path: str) -> str:
    """Gives the name of a shop's file, folder or example, which stands for the plant's until a setting names that."""
    return Path(path.removeprefix("example:")).resolve().stem


def report_of(
    path: str,
    plan: str | None,
    pairs: Sequence[str],
    show: int = 1,
    *,
    named: bool = False,
    against: Report | None = None,
    is_for_erp: bool = False,
    days: int | None = None,
) -> Report:
    """Gives the report of a saved plan.

    A project's run comes with the shop that it was solved on, and with the analyses that the project keeps for it.
    If the data have changed since, that is said, and a report `is_for_erp` is refused unless the run is named.
    A plan from a file must fit the shop as it is.
    """
    number = run_number(path, plan, parse(pairs).get("scenario"))
    analyses: tuple[AnalysisResult, ...] = ()
    changes = None
    if number is None:
        name = str(plan)
        shop, options = load_shop(path, pairs)
        saved = loading.load_plans(name)
        result = result_of(shop, saved, name, options)
    else:
        name = f"Run {number}"
        project = Project(path)
        shop, result = project.run(number)
        if not result.plans:
            raise InputError(Fault(f"run {number} found no plan. {result.warnings[0]}", path))
        scenario = scenario_of_run(project, number)
        changes = changes_since(project, scenario, number, shop)
        if changes and is_for_erp and plan in (None, "run:last"):
            raise InputError(
                f"{changes} Nothing was exported. Solve again, or name the run to export its old orders: "
                f"vcms orders {path} run:{number}"
            )
        warn_of(changes, "What follows is about the old data. Solve again for a plan that is up to date.")
        if show == 1 and scenario in project.scenarios():  # what a project keeps is about a run's first plan
            analyses = project.analyses(scenario, run=number)
    heading = name if named else "Proposal"
    chosen = nth_plan(result, show)
    return Report(
        shop,
        result,
        plan=chosen,
        name=heading,
        against=against,
        analyses=analyses,
        is_outdated=changes is not None,
        days=days or USUAL_DAYS,
        plant=plant_at(path),
    )
