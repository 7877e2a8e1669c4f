"""Gets the simulation's verdict for a report that is about to be handed out."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from vcms_api.cli.progress import progress_display
from vcms_api.data.errors import InputError
from vcms_api.host.analysing import analyse
from vcms_api.host.watch import Flag
from vcms_api.project.project import Project
from vcms_api.reporting.analyses import SIMULATION
from vcms_api.reporting.report import Report
from vcms_api.system.quiet import prints_to_stderr

_WITH_A_MANAGERS_PAGE = (".html", ".htm", ".pdf", ".xlsx")
_TIME_LIMIT = 300.0
"""Seconds. A plant takes far fewer, and Ctrl-C ends the simulation."""


def judged(
    report: Report, outs: Sequence[str], simulate: bool | None, cancel: Flag | None, threads: int | None = None
) -> Report:
    """Gives the report with its verdict, or as it is if that is not wanted or cannot be had.

    Unless `simulate` says otherwise, it is wanted for a shop with orders whose manager's page is to be written.
    """
    if simulate is None:
        simulate = report.can_be_simulated and any(Path(out).suffix.lower() in _WITH_A_MANAGERS_PAGE for out in outs)
    if not simulate or not report.result.plans or report.verdict or (cancel and cancel.is_set()):
        return report
    plans = report.result.plans
    chosen_first = replace(report.result, plans=(report.plan, *(plan for plan in plans if plan is not report.plan)))
    print("Simulating today's shop and these cells, to see whether they pay. Ctrl-C skips it.", file=sys.stderr)
    try:
        with prints_to_stderr(), progress_display(_TIME_LIMIT) as on_progress:
            output = analyse(
                report.shop,
                SIMULATION,
                result=chosen_first,
                time_limit=_TIME_LIMIT,
                threads=threads,
                on_progress=on_progress,
                cancel=cancel,
            )
    except InputError as error:
        print(f"The cells were not simulated. {error}", file=sys.stderr)
        return report
    number = next(number for number, plan in enumerate(plans, 1) if plan is report.plan)
    section = replace(output.section, figures={**output.section.figures, "plan": number})
    with_verdict = report.with_analyses([replace(output, section=section)])
    if output.stopped != "finished" or not with_verdict.verdict:
        print(" ".join(("The cells were not simulated to the end.", *output.warnings)), file=sys.stderr)
        return report
    return with_verdict


def keep_verdict(report: Report, path: str, scenario: str | None, run: int) -> None:
    """Keeps the verdict on a run's first plan in its project, so that it is not simulated again."""
    if report.verdict and report.plan is report.result.plans[0]:
        try:
            Project(path).add_analysis(report.verdict, scenario=scenario, run=run)
        except InputError as error:
            print(f"The verdict was not kept in the project. {error}", file=sys.stderr)
