"""The entries of the Export menu. Each asks where the file is to go, and then writes it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from vcms_api import Format, plugins, save, save_formulation, save_report, save_template
from vcms_desktop.dialogs.files import ask_for_folder, ask_for_target
from vcms_desktop.dialogs.report_export import ask_to_save_cell_sheets, ask_to_save_report
from vcms_desktop.exporting import save_picture
from vcms_desktop.workspace import Workspace


def formats_that(job: str) -> dict[str, Format]:
    """Gives, by ending, the formats that have the function `job`. An empty ending stands for a folder.

    Of two formats with one ending, the later writes the file. Projects are left to Save as.
    """
    able = (format_ for format_ in plugins().formats.values() if getattr(format_, job))
    return {ending.removeprefix("."): format_ for format_ in able for ending in format_.endings if ending != ".vcms"}


def _export(workspace: Workspace, what: str, ending: str, write: Callable[[Path], object]) -> None:
    session = workspace.session
    then = partial(session.export, write)
    if ending:
        ask_for_target(workspace, f"{session.project.path.stem} {what}", [ending], then)
    else:
        ask_for_folder(workspace, then)


def report(ending: str, workspace: Workspace) -> None:
    """Exports the plan on the screen, with the analyses that the project keeps for it, once it has its verdict."""
    session = workspace.session
    if session.results.shown is None:
        return
    full_report = session.analysing.full_report(session.results.shown)

    def write(path: Path) -> None:
        session.judging.wait()
        save_report(full_report(), path)

    _export(workspace, "plan", ending, write)


def printed_report(workspace: Workspace) -> None:
    ask_to_save_report(workspace.session, workspace)


def cell_sheets(workspace: Workspace) -> None:
    ask_to_save_cell_sheets(workspace.session, workspace)


def data(ending: str, workspace: Workspace) -> None:
    shop = workspace.session.document.shop
    if shop:
        _export(workspace, "data", ending, partial(save, shop))


def formulation(ending: str, workspace: Workspace) -> None:
    shop = workspace.session.document.shop
    if shop:
        _export(workspace, "formulation", ending, partial(save_formulation, shop))


def template(ending: str, workspace: Workspace) -> None:
    _export(workspace, "template", ending, partial(save_template, model=workspace.session.document.model))


def picture(workspace: Workspace) -> None:
    def write(path: Path) -> None:
        if workspace.view and workspace.view.picture:
            save_picture(workspace.view.picture, path)
            workspace.session.said.emit(f"Saved {path}")

    ask_for_target(workspace, f"{workspace.session.project.path.stem} {workspace.page.lower()}", ["png", "svg"], write)
