"""Asks where the printed report or the cells' sheets are to go, and writes them."""

from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from vcms_desktop.dialogs.files import ask_for_target
from vcms_desktop.paper.pdf import save_cell_sheets, save_report_pdf
from vcms_desktop.state.results import Shown
from vcms_desktop.state.session import Session


def ask_to_save_report(session: Session, parent: QWidget) -> None:
    """Saves the plan on the screen as a PDF that opens with the manager's page, once it has its verdict."""
    scene, shown = session.results.scene, session.results.shown
    if not (scene and shown):
        return
    full_report, source = session.analysing.full_report(shown), _source(session, shown)

    def write(path: Path) -> None:
        session.judging.wait()
        save_report_pdf(full_report(), scene.period, source, path)

    ask_for_target(parent, f"{session.project.path.stem} report", ["pdf"], partial(session.export, write))


def ask_to_save_cell_sheets(session: Session, parent: QWidget) -> None:
    scene, shown = session.results.scene, session.results.shown
    if scene and shown:
        write = partial(save_cell_sheets, scene.report, scene.period, _source(session, shown))
        ask_for_target(parent, f"{session.project.path.stem} cells", ["pdf"], partial(session.export, write))


def _source(session: Session, shown: Shown) -> str:
    """Tells the reader of a page which plan it is of."""
    run = f", run {shown.run}" if shown.run else ""
    source = f"{session.project.path.stem}, scenario {session.document.scenario}{run}. Printed on {date.today()}."
    if session.is_stale:
        source += " This plan is out of date: the data have changed since it was made."
    return source
