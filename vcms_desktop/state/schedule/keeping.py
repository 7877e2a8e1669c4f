"""The schedule of each scenario, as the project keeps it."""

from vcms_api import Project, Report, SavedRun, Shop
from vcms_desktop.state.schedule.schedule import Schedule

MODEL = "schedule"
_NOTE = "scheduled in the app"
"""It marks the runs that the app replaces, so that a morning of dragging does not fill the file."""


def _runs(project: Project, scenario: str) -> list[SavedRun]:
    return [run for run in project.runs() if run.is_schedule and run.scenario == scenario and run.plans]


def kept_schedule(project: Project, scenario: str, known: Shop | None) -> Schedule | None:
    """Gives a scenario's latest schedule, whoever has made it."""
    runs = _runs(project, scenario)
    if not runs:
        return None
    schedule = Schedule(Report(*project.run(runs[-1].number, known=known)))
    schedule.run = runs[-1].number
    return schedule


def keep_schedule(project: Project, scenario: str, schedule: Schedule | None) -> None:
    """Stores a schedule, or none, in place of the one that the app has stored before. Other runs stay."""
    replaced = [run.number for run in _runs(project, scenario) if run.note == _NOTE]
    if schedule:
        schedule.run = project.add_run(schedule.report.result, schedule.report.shop, scenario=scenario, note=_NOTE)
    for number in replaced:
        project.delete_run(number)
