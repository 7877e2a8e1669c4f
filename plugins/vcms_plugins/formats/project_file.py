"""The project file, as one of the forms in which a shop or a result is read and saved."""

from pathlib import Path

from pydantic import Field

from vcms_api import (
    TABLES,
    Fault,
    Format,
    InputError,
    Notes,
    Options,
    Project,
    RawTable,
    Reading,
    Report,
    SavedPlans,
    Shop,
    Sources,
    hookimpl,
)


class ProjectOptions(Options):
    """The options for reading a project."""

    scenario: str | None = Field(None, description="The scenario to read. By default the shop itself.")


def read(sources: Sources) -> Reading:
    """Reads the chosen scenario of each project."""
    return sources.each(lambda path: _scenario(path, sources.options.scenario))


def _scenario(path: Path, name: str | None) -> Reading:
    tables = Project(path).tables(name)
    raw = (RawTable(t, f"{path.name}, {t}", list(map(TABLES[t].as_row, own))) for t, own in tables.items())
    return Reading(tuple(raw), notes=Notes(totals={"rows read": sum(map(len, tables.values()))}), is_whole_shop=True)


def read_plans(path: Path) -> SavedPlans:
    """Reads the plans of the latest run that has any. A schedule counts only if there is no other."""
    project = Project(path)
    runs = [run for run in project.runs() if run.plans]
    if not runs:
        raise InputError(Fault("holds no plan yet. Solve it first.", str(path)))
    _, result = project.run(max(runs, key=lambda run: (not run.is_schedule, run.number)).number)
    return SavedPlans(result.plans, model=result.model, settings=result.settings, today=result.today)


def write_shop(shop: Shop, path: Path) -> None:
    """Stores the shop as the first scenario. An existing project keeps its other scenarios and its runs."""
    if path.exists() and path.stat().st_size:
        Project(path).save(shop)
    else:
        Project.create(path, shop)


def write_result(report: Report, path: Path) -> None:
    """Adds the report's result as a run, with the analyses that the report was given."""
    project = Project(path) if path.exists() and path.stat().st_size else Project.create(path, report.shop)
    number = project.add_run(report.kept, report.shop)
    for analysis in report.analyses:
        project.add_analysis(analysis, run=number)


@hookimpl
def vcms_formats() -> list[Format]:
    """Offers this module's formats to VCMS."""
    return [
        Format(
            name="project",
            help="One file with a shop, its scenarios, their runs and the import mappings.",
            options=ProjectOptions,
            endings=(".vcms",),
            read=read,
            read_plans=read_plans,
            write_shop=write_shop,
            write_result=write_result,
        )
    ]
