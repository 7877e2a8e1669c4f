"""Works out what a planner should do next, from how far the project has come."""

from enum import Enum
from typing import NamedTuple

from vcms_desktop.state.import_wording import counted
from vcms_desktop.state.schedule.keeping import MODEL as SCHEDULE
from vcms_desktop.state.session import Session

DATA, CELLS, PAY, MONDAY = QUESTIONS = (
    "Is my data right?",
    "Which cells?",
    "Do they pay?",
    "What do we do on Monday?",
)


class Action(Enum):
    """Each value is the text of its button."""

    IMPORT = "Import your files…"
    MEND = "Go to the first"
    SOLVE = "Find the cells"
    SOLVE_AGAIN = "Find the cells again"
    OPTIONS = "Try other cells…"
    VERDICT = "See whether they pay"
    ADOPT = "Adopt these cells…"
    SHEETS = "Save the cells' sheets…"
    SCHEDULE = "Schedule the orders"
    SCHEDULE_AS_TODAY = "Schedule as today"
    PLAN_AGAIN = "Fit the schedule…"
    PRINT = "Print the lists…"


class Step(NamedTuple):
    """The question that is open, why, and what answers it. While VCMS is at work, there is nothing to do."""

    question: str
    advice: str
    action: Action | None = None
    other: Action | None = None
    """What else is worth doing now."""


def next_step(session: Session, *, has_seen_verdict: bool) -> Step:
    """Gives the first step that is not done yet."""
    if session.scheduling.is_running:
        return Step(MONDAY, "VCMS is making the schedule.")
    if session.solving.is_running:
        return Step(CELLS, "VCMS is looking for cells. Stop keeps the best so far.")
    return _for_data(session) or _for_cells(session) or _for_verdict(session, has_seen_verdict) or _for_monday(session)


def _for_data(session: Session) -> Step | None:
    document = session.document
    if document.is_empty:
        return Step(DATA, "Bring in your routings and orders.", Action.IMPORT)
    if document.validation is None:
        return Step(DATA, "VCMS is checking the data.")
    if document.validation.faults:
        errors = counted(len(document.validation.faults), "error")
        return Step(DATA, f"The data have {errors} to mend.", Action.MEND)
    return None


def _for_cells(session: Session) -> Step | None:
    """A planner who has a schedule may well go on in the cells that there are."""
    if session.document.model.name == SCHEDULE:
        return None
    if session.results.scene is None:
        if session.results.queue.is_busy:
            return Step(CELLS, "VCMS is opening the plan.")
        if session.scheduling.kept is None:
            return Step(CELLS, "The data have no errors.", Action.SOLVE)
    elif session.is_stale and not session.is_adopted:
        advice = "The data have changed since these cells were found."
        return Step(CELLS, advice, Action.SOLVE_AGAIN)
    return None


def _is_scheduled(session: Session) -> bool:
    """Tells whether there is a schedule in the cells on the screen, which the planner has thus decided for."""
    schedule, cells = session.scheduling.kept, session.scheduling.cells
    return bool(schedule and cells and schedule.runs_in(cells))


def _for_verdict(session: Session, has_seen_verdict: bool) -> Step | None:
    judging = session.judging
    if session.results.scene is None or session.is_adopted or _is_scheduled(session):
        return None
    if not has_seen_verdict:
        advice = "VCMS is simulating these cells." if judging.is_running else "Compare these cells with today."
        return Step(PAY, advice, Action.VERDICT)
    if judging.is_running:
        return Step(PAY, "VCMS is simulating these cells.")
    return None


def _for_monday(session: Session) -> Step:
    """Cells that the simulation has not shown to be faster are not the ones to schedule in, unless the planner has."""
    scheduling, verdict = session.scheduling, session.judging.verdict
    scene, schedule = session.results.scene, scheduling.kept
    are_new = scene is not None and scheduling.cells is not None and scene.seats() != session.todays_seats()
    do_not_pay = are_new and verdict is not None and not session.judging.is_faster
    adopt = Action.ADOPT if are_new else None
    if not (session.document.tables["orders"] or schedule or session.document.model.name == SCHEDULE):
        if scheduling.cells is None:
            return Step(CELLS, "This plan has no cells.", Action.OPTIONS)
        advice = "If these cells pay, hang up a sheet in each." if are_new else "Hang up a sheet in each cell."
        return Step(MONDAY, advice, Action.SHEETS, adopt)
    if scheduling.is_reading:
        return Step(MONDAY, "VCMS is opening the schedule.")
    is_as_today = schedule is not None and schedule.runs_as_today(session.todays_seats())
    if _is_scheduled(session) or (schedule and scene is None) or (is_as_today and (do_not_pay or not are_new)):
        if scheduling.is_stale:
            return Step(MONDAY, "The data have changed since the schedule.", Action.PLAN_AGAIN)
        advice = "Hang up the lists. Next month, drop the new orders here."
        return Step(MONDAY, advice, Action.PRINT, None if do_not_pay else adopt)
    if do_not_pay:
        return Step(MONDAY, "These cells are not shown to pay.", Action.SCHEDULE_AS_TODAY, Action.OPTIONS)
    return Step(MONDAY, "Put each order on a machine and a person.", Action.SCHEDULE, adopt)
