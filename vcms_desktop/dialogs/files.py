"""Asks where files are, and where they are to go."""

from collections.abc import Callable, Iterable
from pathlib import Path

from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QFileDialog, QWidget

from vcms_api import plugins
from vcms_desktop.state import preferences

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


def ask_for_drawing(parent: QWidget, endings: Iterable[str], then: Callable[[Path], object]) -> None:
    """Asks for a picture of the floor. The endings have their dots."""
    dialog = _dialog(parent, "A drawing of the floor", [f"Drawings ({' '.join(f'*{ending}' for ending in endings)})"])
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.accepted.connect(lambda: then(Path(dialog.selectedFiles()[0])))
    dialog.open()


def dropped_files(event: QDropEvent) -> list[Path]:
    return [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]


def ask_for_target(parent: QWidget, name: str, endings: list[str], then: Callable[[Path], object]) -> None:
    """Asks for a file to write, proposing this name. The endings have no dot, and the first is the usual one."""
    filters = {f"{_KINDS.get(ending, ending.upper())} (*.{ending})": ending for ending in endings}
    dialog = _dialog(parent, "Save as", list(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(endings[0])
    dialog.selectFile(f"{name}.{endings[0]}")
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    dialog.accepted.connect(lambda: then(Path(dialog.selectedFiles()[0])))
    dialog.open()


def ask_for_folder(parent: QWidget, then: Callable[[Path], object]) -> None:
    """Asks for a folder to write into."""
    dialog = _dialog(parent, "Choose a folder", [])
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.accepted.connect(lambda: then(Path(dialog.selectedFiles()[0])))
    dialog.open()
