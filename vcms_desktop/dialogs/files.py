"""Asks where files are, and where they are to go."""

from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QFileDialog, QWidget

from vcms_api import plugins, save, save_report, save_template
from vcms_desktop.exporting import save_cell_sheets, save_picture
from vcms_desktop.state import preferences

if TYPE_CHECKING:
    from vcms_desktop.workspace import Workspace

_KINDS = {
    "vcms": "VCMS project", "xlsx": "Excel workbook", "html": "Web page", "pdf": "PDF", "png": "PNG image",
    "svg": "SVG drawing",
}  # fmt: skip


def _dialog(parent: QWidget, title: str, filters: list[str]) -> QFileDialog:
    dialog = QFileDialog(parent, title, str(preferences.settings().value("folder", str(Path.home()))))
    dialog.setNameFilters(filters)
    dialog.filesSelected.connect(lambda files: preferences.settings().setValue("folder", str(Path(files[0]).parent)))
    dialog.finished.connect(dialog.deleteLater)
    return dialog


def ask_for_files(parent: QWidget, then: Callable[[list[Path]], object], *, is_project: bool) -> None:
    endings = (ending for own in plugins().formats.values() if own.read for ending in own.endings if ending)
    filters = ["VCMS project (*.vcms)"] if is_project else [f"Tables ({' '.join(f'*{ending}' for ending in endings)})"]
    dialog = _dialog(parent, "Open a project" if is_project else "Import", filters)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile if is_project else QFileDialog.FileMode.ExistingFiles)
    dialog.accepted.connect(lambda: then(list(map(Path, dialog.selectedFiles()))))
    dialog.open()


def dropped_files(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]


def ask_for_target(parent: QWidget, name: str, endings: list[str], then: Callable[[Path], object]) -> None:
    filters = {f"{_KINDS[ending]} (*.{ending})": ending for ending in endings}
    dialog = _dialog(parent, "Save as", list(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(endings[0])
    dialog.selectFile(f"{name}.{endings[0]}")
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    dialog.accepted.connect(lambda: then(Path(dialog.selectedFiles()[0])))
    dialog.open()


def _export(workspace: "Workspace", what: str, ending: str, write: Callable[[Path], object]) -> None:
    session = workspace.session
    ask_for_target(workspace, f"{session.project.path.stem} {what}", [ending], partial(session.export, write))


def report(ending: str, workspace: "Workspace") -> None:
    scene = workspace.session.results.scene
    if scene:
        _export(workspace, "plan", ending, partial(save_report, scene.report))


def cell_sheets(workspace: "Workspace") -> None:
    scene = workspace.session.results.scene
    if scene:
        session = workspace.session
        shown = workspace.session.results.shown
        run = f", run {shown.run}" if shown and shown.run else ""
        source = f"{session.project.path.stem}, scenario {session.document.scenario}{run}. Printed on {date.today()}."
        _export(workspace, "cells", "pdf", partial(save_cell_sheets, scene.report, scene.period, source))


def data(workspace: "Workspace") -> None:
    shop = workspace.session.document.shop
    if shop:
        _export(workspace, "data", "xlsx", partial(save, shop))


def template(workspace: "Workspace") -> None:
    _export(workspace, "template", "xlsx", partial(save_template, model=workspace.session.document.model))


def picture(workspace: "Workspace") -> None:
    def write(path: Path) -> None:
        if workspace.view and workspace.view.picture:
            save_picture(workspace.view.picture, path)
            workspace.session.said.emit(f"Saved {path}")

    ask_for_target(workspace, f"{workspace.session.project.path.stem} {workspace.page.lower()}", ["png", "svg"], write)
