"""The simulation from beginning to end."""

from dataclasses import replace

from vcms_api import AnalysisJob, Grid, InputError, Report, Section
from vcms_plugins.analyses.simulation import groups, tables, wording
from vcms_plugins.analyses.simulation.assumptions import (
    BACKLOG,
    assumed_backlog,
    assumed_figures,
    floor_of,
    is_backlog,
    policy_of,
)
from vcms_plugins.analyses.simulation.explaining import explain
from vcms_plugins.analyses.simulation.findings import Findings
from vcms_plugins.analyses.simulation.measures import Case
from vcms_plugins.analyses.simulation.options import TITLE
from vcms_plugins.analyses.simulation.running import open_runner, run_cases
from vcms_plugins.floor.data import on_routes_of


def study(job: AnalysisJob) -> Section:
    """Runs both cases and explains their difference. It raises InputError if there is nothing that can be run."""
    floors = {"today": floor_of(job.shop, None, job.options)}
    if job.result:
        floors["proposal"] = floor_of(job.shop, job.result.plans[0], job.options)
        floors["today"] = on_routes_of(floors["today"], floors["proposal"])
    if not floors["today"].jobs:
        raise InputError("There is nothing to simulate. Give the shop orders, or a demand that its stock cannot meet.")
    policy = policy_of(job.options)
    with open_runner(job) as runner:
        runs = dict(zip(floors, run_cases(job, runner, list(floors.values()), policy), strict=False))
        if not runs:
            return Section(TITLE)
        titles = {
            "today": {row.cell: row.title for row in job.shop.cells if row.title},
            "proposal": Report(job.shop, job.result).titles if job.result else {},
        }
        cases = {
            name: Case.of(floor, runs[name], today=runs["today"], titles=titles[name]) for name, floor in floors.items()
        }
        with_cells = floors.get("proposal", floors["today"])
        findings = Findings(cases, groups.by_cell(with_cells), groups.by_part(with_cells))
        if job.result and job.options.explain and not findings.is_overloaded:
            findings = replace(findings, reasons=explain(job, runner, findings, policy))
    return _section(job, findings)


def _section(job: AnalysisJob, findings: Findings) -> Section:
    floor = findings.today.floor
    assumed = tuple(assumed_figures(job.shop, floor, job.options))
    also_assumed = Grid("Also assumed", ("Assumption",), tuple((sentence,) for sentence in floor.assumed))
    verdict, *reasons = wording.sentences(findings)
    main_reasons = (*wording.main_reasons(findings), *([BACKLOG] if is_backlog(job.shop) else []))
    return Section(
        TITLE if job.result else "Today's lead times",
        short_title="Simulation",
        sentences=(verdict, *assumed_backlog(job.shop), *reasons, *wording.method(findings), *assumed),
        charts=tuple(tables.charts(findings)),
        tables=(*tables.tables(findings), also_assumed),
        figures={**findings.figures(), "assumed": (*assumed, *floor.assumed), "reasons": main_reasons},
    )
