"""The files of an import and their sheets, each with its status."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from vcms_desktop.dialogs.files import ask_for_files
from vcms_desktop.state.importing import Importing
from vcms_desktop.state.sheet_status import SheetStatus, Standing
from vcms_desktop.widgets.controls import button, column, row, tip
from vcms_desktop.widgets.icons import badge
from vcms_desktop.widgets.theme import theme


class FileList(QWidget):
    chosen = Signal()
    """The planner has picked a sheet."""

    def __init__(self, importing: Importing) -> None:
        super().__init__()
        self._importing = importing
        self.statuses: Sequence[SheetStatus] = ()
        self.view = QListWidget()
        self.view.setAccessibleName("Files and sheets")
        self.view.setIconSize(QSize(20, 20))
        self.view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.view.currentRowChanged.connect(self._choose)
        self.view.itemClicked.connect(self._choose)
        add = button("Add files…", lambda: ask_for_files(self, importing.add_files, is_project=False))
        self._remove = button(
            "Remove file", self._remove_file, help_="Takes it out of this import, with all its sheets"
        )
        self.setLayout(column(self.view, row(add, self._remove, None)))
        self.setFixedWidth(self.fontMetrics().averageCharWidth() * 48)

    @property
    def current(self) -> SheetStatus | None:
        at = self.view.currentRow()
        return self.statuses[at] if at >= 0 else None

    def put(self, statuses: Sequence[SheetStatus], source: str | None) -> None:
        """Selects the sheet with this source, or else the first with errors, or else the first that is read."""
        self.statuses = statuses
        self.view.blockSignals(True)
        self.view.clear()
        for status in statuses:
            item = QListWidgetItem(_badge(status.standing), f"{status.source}\n{status.text}", self.view)
            item.setToolTip(tip(status.source))
        ranks = [
            (status.source != source, status.standing != Standing.ERRORS, status.standing == Standing.UNREAD)
            for status in statuses
        ]
        if ranks:
            self.view.setCurrentRow(ranks.index(min(ranks)))
        self.view.blockSignals(False)
        self._enable()

    def _choose(self) -> None:
        self._enable()
        self.chosen.emit()

    def _enable(self) -> None:
        self._remove.setEnabled(bool(self.current and self.current.path))

    def _remove_file(self) -> None:
        if self.current and self.current.path:
            self._importing.remove_file(self.current.path)


def _badge(standing: Standing) -> QIcon:
    badges = {
        Standing.READ: ("read", theme().good),
        Standing.QUESTION: ("question", theme().accent),
        Standing.ERRORS: ("error", theme().bad),
        Standing.UNREAD: ("unread", theme().faint),
    }
    return badge(*badges[standing])
