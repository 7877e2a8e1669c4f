"""What `vcms analyse` and `vcms simulate` do. It knows no analysis by name."""

import json
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from vcms_api.cli.inputs import (
    latest_run,
    load_shop,
    parse,
    plant_at,
    report_of,
    run_number,
    scenario_of_run,
    without_reading_options,
)
from vcms_api.cli.output import bullets, console, print_json
from vcms_api.cli.progress import progress_display
from vcms_api.cli.report import print_section
from vcms_api.data.errors import Fault, InputError
from vcms_api.data.result import Result
from vcms_api.data.sections import AnalysisResult
from vcms_api.data.shop import Shop
from vcms_api.files import loading, saving
from vcms_api.host.analysing import analyse
from vcms_api.host.watch import Flag
from vcms_api.plugin.analyses import Analysis
from vcms_api.plugin.registry import pick, plugins
from vcms_api.project.project import Project
from vcms_api.reporting.report import Report
from vcms_api.scoring.cases import DEFAULT_MODEL
from vcms_api.system.quiet import prints_to_stderr
from vcms_api.system.writing import check_replaceable, file_errors, replace_files

_REPORT_ENDINGS = (".xlsx", ".html", ".htm")


@dataclass(frozen=True, kw_only=True)
class Request:
    """The arguments and flags of one `vcms analyse`."""

    name: str
    path: str
    plan: str | None
    pairs: Sequence[str]
    outs: Sequence[str]
    time_limit: float
    seed: int
    threads: int | None
    show: int
    full: bool
    as_json: bool
    takes_latest_run: bool = False
    """Whether a project's latest plan is looked at even by an analysis that could do without one."""
    leads_with_figures: bool = False
    """Whether the section's figures also stand at the top of the JSON."""


def run_analysis(request: Request, cancel: Flag) -> int:
    """Runs the analysis, prints it, keeps it, and gives the exit status: 1 if the analysis has nothing to show."""
    with prints_to_stderr():
        analysis = pick("analysis", request.name, plugins().analyses)
        request = _with_latest_schedule(request, analysis)
        shop, result, is_outdated = _shop_and_result(request, analysis)
        for out in request.outs:  # now, so that no work is lost to a slip
            _check_out(Path(out).expanduser(), has_plan=result is not None)
        given = parse(request.pairs)
        own_options = {key: value for key, value in given.items() if key in analysis.options.model_fields}
        options = without_reading_options(given) | own_options
        with progress_display(request.time_limit) as on_progress:
            analysed = analyse(
                shop,
                analysis,
                result=result,
                options=options,
                time_limit=request.time_limit,
                seed=request.seed,
                threads=request.threads,
                on_progress=on_progress,
                cancel=cancel,
            )
    has_failed = analysed.stopped != "finished" and analysed.section.is_empty
    saved: list[str] = []
    try:  # the analysis is shown even if it cannot be saved
        if not has_failed:
            with prints_to_stderr():
                saved += _keep_in_project(request, analysis, analysed, options)
                for out in request.outs:
                    _save(request, analysed, shop, result, Path(out).expanduser(), is_outdated=is_outdated)
                    saved.append(out)
    finally:
        _print(request, analysed, saved)
    return 1 if has_failed else 0


def _with_latest_schedule(request: Request, analysis: Analysis) -> Request:
    """An analysis of schedules takes a project's latest schedule, unless a plan is named."""
    if request.plan is not None or analysis.plans != "schedules" or not loading.is_project(request.path):
        return request
    number = latest_run(request.path, parse(request.pairs).get("scenario"), is_schedule=True)
    return request if number is None else replace(request, plan=f"run:{number}")


def _looks_at_a_plan(request: Request, analysis: Analysis) -> bool:
    """An analysis that needs a plan takes a project's latest, unless another is named."""
    if request.plan is not None:
        return True
    if not loading.is_project(request.path):
        return False
    if analysis.result == "needed":
        return True
    return request.takes_latest_run and latest_run(request.path, parse(request.pairs).get("scenario")) is not None


def _shop_and_result(request: Request, analysis: Analysis) -> tuple[Shop, Result | None, bool]:
    """Reads them without the analysis's own options, of which a file format may have a namesake.

    The third value tells whether the result is of a project's run whose data have changed since.
    """
    own_options = analysis.options.model_fields
    other_pairs = [f"{key}={value}" for key, value in parse(request.pairs).items() if key not in own_options]
    if not _looks_at_a_plan(request, analysis):
        if analysis.result == "needed":
            raise InputError(
                f"The analysis {analysis.name} needs a plan. After the shop, name one that --out has saved."
            )
        shop, _ = load_shop(request.path, other_pairs)
        return shop, None, False
    report = _report_at_any_start(request, other_pairs)
    others = (plan for plan in report.result.plans if plan is not report.plan)
    return report.shop, replace(report.result, plans=(report.plan, *others)), report.is_outdated


def _report_at_any_start(request: Request, pairs: Sequence[str]) -> Report:
    """A plan's quantities fit only the start that it was made for, but its cells can be analysed from any other."""
    without_start = [f"{key}={value}" for key, value in parse(pairs).items() if key != "start"]
    if "start" in parse(pairs):
        with suppress(InputError):
            return report_of(request.path, request.plan, without_start, request.show)
    return report_of(request.path, request.plan, pairs, request.show)


def _keep_in_project(
    request: Request, analysis: Analysis, analysed: AnalysisResult, options: Mapping[str, str]
) -> list[str]:
    """Gives the project's path if it has kept the analysis. A project keeps only what is true of its own data."""
    if not loading.is_project(request.path):
        return []
    scenario, run = parse(request.pairs).get("scenario"), None
    try:
        if options.keys() - analysis.options.model_fields.keys():
            raise InputError("It was made with other settings than the project's.")
        project = Project(request.path)
        if _looks_at_a_plan(request, analysis):
            run = run_number(request.path, request.plan, scenario)
            if run is None or request.show != 1:
                raise InputError("A project keeps only the analyses of the first plan of one of its own runs.")
            scenario = scenario_of_run(project, run)
        project.add_analysis(analysed, scenario=scenario, run=run)
    except InputError as error:
        print(f"The analysis was not kept in the project. {error}", file=sys.stderr)
        return []
    return [request.path]


def _check_out(path: Path, *, has_plan: bool) -> None:
    """Raises InputError if the path cannot take the analysis, or if something else would be lost there."""
    ending = path.suffix.lower()
    if ending == ".json":
        with file_errors(path, "written"):
            check_replaceable(path)
            if path.exists() and path.stat().st_size and not _holds_analysis(path):
                raise InputError(Fault("holds no analysis, and would be overwritten. Choose another name.", str(path)))
    elif ending in _REPORT_ENDINGS:
        saving.check_result_path(path)
        if not has_plan and _holds_plan(path):
            raise InputError(Fault("holds a plan, which would be lost. Choose another name.", str(path)))
    else:
        raise InputError(Fault("cannot take an analysis. Use NAME.xlsx, NAME.html or NAME.json.", str(path)))


def _holds_analysis(path: Path) -> bool:
    with suppress(ValueError, RecursionError):
        content = json.loads(path.read_bytes())
        return isinstance(content, dict) and {"analysis", "section"} <= content.keys()
    return False


def _holds_plan(path: Path) -> bool:
    with suppress(InputError):
        return any(plan.cells for plan in loading.load_plans(path).plans)
    return False


def _save(
    request: Request, analysed: AnalysisResult, shop: Shop, result: Result | None, path: Path, *, is_outdated: bool
) -> None:
    """Writes the JSON of --json, or else a report that holds the analysis, and the plan if there is one."""
    if path.suffix.lower() == ".json":
        text = json.dumps(_as_json(request, analysed), ensure_ascii=False)
        with file_errors(path, "written"):
            replace_files({path: f"{text}\n".encode()})
        return
    if result is None:
        model = shop.setting("model") or DEFAULT_MODEL
        result = Result(model, solver="", method="", seed=0, seconds=0.0, status="unknown", stopped="finished")
    saving.save_report(
        Report(shop, result, analyses=[analysed], is_outdated=is_outdated, plant=plant_at(request.path)), path
    )


def _as_json(request: Request, analysed: AnalysisResult) -> dict[str, Any]:
    figures = analysed.section.figures if request.leads_with_figures else {}
    return {**figures, **analysed.to_dict()}


def _print(request: Request, analysed: AnalysisResult, saved: Sequence[str]) -> None:
    if request.as_json:
        print_json(_as_json(request, analysed))
        return
    out = console()
    print_section(out, analysed.section, full=request.full)
    bullets(out, "Warnings", analysed.warnings)
    if saved:
        print(f"\nSaved to {', '.join(saved)}.")
