"""Works out what a planner should do next, from how far the project has come."""

from enum import Enum, auto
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
    IMPORT = auto()
    MEND = auto()
    SOLVE = auto()
    SOLVE_AGAIN = auto()
    OPTIONS = auto()
    VERDICT = auto()
    SHEETS = auto()
    SCHEDULE = auto()
    PLAN_AGAIN = auto()
    PRINT = auto()


class Step(NamedTuple):
    """The question that is open, why, and the button that answers it. While VCMS is at work, there is no button."""

    question: str
    advice: str
    label: str = ""
    action: Action | None = None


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
        return Step(DATA, "Bring in your routings and orders.", "Import your files…", Action.IMPORT)
    if document.validation is None:
        return Step(DATA, "VCMS is checking the data.")
    if document.validation.faults:
        errors = counted(len(document.validation.faults), "error")
        return Step(DATA, f"The data have {errors} to mend.", "Go to the first", Action.MEND)
    return None


def _for_cells(session: Session) -> Step | None:
    """A planner who has a schedule may well go on in the cells that there are."""
    if session.document.model.name == SCHEDULE:
        return None
    if session.results.scene is None:
        if session.results.queue.is_busy:
            return Step(CELLS, "VCMS is opening the plan.")
        if session.scheduling.kept is None:
            return Step(CELLS, "The data have no errors.", "Find the cells", Action.SOLVE)
    elif session.is_stale and not session.is_adopted:
        advice = "The data have changed since these cells were found."
        return Step(CELLS, advice, "Find the cells again", Action.SOLVE_AGAIN)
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
        return Step(PAY, advice, "See whether they pay", Action.VERDICT)
    if judging.is_running:
        return Step(PAY, "VCMS is simulating these cells.")
    if judging.verdict and not judging.is_harmless:
        return Step(PAY, "These cells are not shown to pay.", "Try other cells…", Action.OPTIONS)
    return None


def _for_monday(session: Session) -> Step:
    scheduling = session.scheduling
    if not (session.document.tables["orders"] or scheduling.kept or session.document.model.name == SCHEDULE):
        if scheduling.cells is None:
            return Step(CELLS, "This plan has no cells.", "Try other options…", Action.OPTIONS)
        return Step(MONDAY, "Hang up a sheet in each cell.", "Save the cells' sheets…", Action.SHEETS)
    if scheduling.is_reading:
        return Step(MONDAY, "VCMS is opening the schedule.")
    if scheduling.kept is None or (scheduling.cells and not _is_scheduled(session)):
        return Step(MONDAY, "Put each order on a machine and a person.", "Schedule the orders", Action.SCHEDULE)
    if scheduling.is_stale:
        return Step(MONDAY, "The data have changed since the schedule.", "Fit the schedule…", Action.PLAN_AGAIN)
    return Step(MONDAY, "Hang up the lists. Next month, drop the new orders here.", "Print the lists…", Action.PRINT)
