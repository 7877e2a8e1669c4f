"""What the window shows while no project is open."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QGridLayout, QPushButton, QScrollArea, QSizePolicy

from vcms_api import plugins
from vcms_desktop.state import preferences
from vcms_desktop.state.document import USUAL_MODEL
from vcms_desktop.state.next_step import QUESTIONS
from vcms_desktop.widgets.controls import Call, button, column, frame, label, refill, row
from vcms_desktop.widgets.icons import APP_ICON


def _tile(name: str, about: str, call: Callable[[], object]) -> QPushButton:
    tile = button("", call)
    heading = label(name, "heading")
    text = label(about, "faint", wraps=True)
    tile.setAccessibleName(name)
    tile.setCursor(Qt.CursorShape.PointingHandCursor)
    heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    tile.setLayout(column(heading, text, None, margin=10, gap=2))
    tile.setMinimumHeight(heading.sizeHint().height() + 2 * text.fontMetrics().lineSpacing() + 26)
    return tile


def _tiles(tiles: list[QPushButton]) -> QGridLayout:
    layout = QGridLayout()
    layout.setSpacing(10)
    for at in range(4):
        layout.setColumnStretch(at, 1)
    for at, tile in enumerate(tiles):
        layout.addWidget(tile, *divmod(at, 4))
    return layout


class StartPage(QScrollArea):
    example_wanted = Signal(str)
    project_wanted = Signal(Path)

    def __init__(self, import_: Call, new: Call, open_: Call) -> None:
        super().__init__(widgetResizable=True)
        self._calls = import_, new, open_
        self.refresh()

    def refresh(self) -> None:
        import_, new, open_ = self._calls
        logo = label()
        logo.setPixmap(QIcon(APP_ICON).pixmap(56, 56))
        about = label("Finds virtual cells in your job shop, says whether they pay, and schedules it.", "faint")
        actions = row(
            button("Import your files…", import_, "primary"), button("New project", new), button("Open…", open_),
            label("  or drop ERP exports, workbooks or a project onto this window", "faint"), None,
        )  # fmt: skip
        recent = [
            _tile(
                path.stem,
                f"{datetime.fromtimestamp(path.stat().st_mtime):%Y-%m-%d %H:%M}\nin {path.parent.name}",
                partial(self.project_wanted.emit, path),
            )
            for path in preferences.recent()
        ]
        shops: list[QPushButton] = []
        of_other_models: list[QPushButton] = []
        for model in plugins().models.values():
            for own in model.examples:
                name = own.name.replace("-", " ").capitalize()
                tile = _tile(name, own.help, partial(self.example_wanted.emit, own.name))
                (shops if model.name == USUAL_MODEL else of_other_models).append(tile)
        steps = "      ".join(f"{number}  {question}" for number, question in enumerate(QUESTIONS, 1))
        groups = {"Recent projects": recent, "Try an example": shops, "Examples of other models": of_other_models}
        body = frame(
            column(
                row(logo, column(label("VCMS", "brand"), about, gap=0), None, gap=14),
                column(label(steps, "question"), actions, gap=12),
                *(column(label(heading, "heading"), _tiles(own)) for heading, own in groups.items() if own),
                margin=24,
                gap=18,
            )
        )
        body.setMaximumWidth(1180)
        centred = row(None, body, None)
        centred.setStretch(1, 100)
        refill(self, frame(column(None, centred, None, None)))
