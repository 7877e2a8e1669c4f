"""Keeps, saves and shows the result of a solve."""

import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from vcms_api.cli.judging import keep_verdict
from vcms_api.cli.output import print_json
from vcms_api.data.errors import Fault, InputError
from vcms_api.data.shop import Shop
from vcms_api.files import loading, saving
from vcms_api.project.project import Project
from vcms_api.reporting.report import Report
from vcms_api.system.quiet import prints_to_stderr


def checked_outs(path: str, outs: Sequence[str]) -> list[str]:
    """Checks the paths of --out before the solve, so that none is lost to a slip. A project keeps its run anyway."""
    others = [out for out in outs if not (loading.is_project(path) and Path(out).resolve() == Path(path).resolve())]
    for out in others:
        saving.check_result_path(out)
    return others


def deliver(
    report: Report,
    shop: Shop,
    path: str,
    scenario: str | None,
    outs: Sequence[str],
    *,
    show: Callable[[], None] | None,
    further: Mapping[str, Any] | None = None,
) -> int:
    """Saves the result and has it shown, or without `show` prints it as JSON with any `further` keys.

    It gives the command's exit status.
    """
    result = report.result
    saved = _keep_run(path, scenario, shop, report) if loading.is_project(path) else []
    faults: list[Fault] = []
    try:  # the result is shown even if it cannot be saved, and saved even if nobody reads the output
        for out in outs:
            if result.plans or not Path(out).exists():  # no plan does not replace an older one
                try:
                    with prints_to_stderr():
                        saving.save_report(report, out)
                    saved.append(out)
                except InputError as error:  # the other files can still keep the result
                    faults += error.faults
    finally:
        if show:
            show()
        else:
            print_json({**result.to_dict(), **(further or {})})
    if show and result.plans and saved:
        print(f"\nSaved to {', '.join(saved)}.")
    if faults:
        raise InputError(*faults)
    if show and result.plans and not saved:
        print("\nNot saved. For that, add --out plan.xlsx, plan.html or plan.json.")
    return 0 if result.plans else 1


def _keep_run(path: str, scenario: str | None, shop: Shop, report: Report) -> list[str]:
    """A project that cannot be written is still solved."""
    result = report.result
    try:
        number = Project(path).add_run(result, shop, scenario=scenario, time_limit=result.time_limit)
    except InputError as error:
        print(f"The run was not kept. {error}", file=sys.stderr)
        return []
    keep_verdict(report, path, scenario, number)
    return [f"{path} as run:{number}"]
