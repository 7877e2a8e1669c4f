"""The one box that finds any part, order, machine or person."""

from PySide6.QtCore import QEvent, QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCompleter, QLineEdit, QListView, QStyledItemDelegate

from vcms_desktop.state.document import Document
from vcms_desktop.state.finding import Directory, Entry

_MOST_OFFERED = 50
_LIST_WIDTH = 420


class SearchBox(QLineEdit):
    """Offers matches while the planner types. A click takes one, and Enter the marked one or else the best."""

    found = Signal(Entry)

    def __init__(self, document: Document) -> None:
        super().__init__(placeholderText="Find a part, order, machine or person", clearButtonEnabled=True)
        self.setAccessibleName("Search")
        self.setToolTip("Ctrl+K")
        self._document = document
        self._directory: Directory | None = None
        self.matches: list[Entry] = []
        self._lines = QStringListModel(self)
        self.offer = QCompleter(self._lines, self, maxVisibleItems=14)
        self.offer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.popup = QListView(uniformItemSizes=True)
        self.popup.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.popup.setProperty("look", "matches")
        self.popup.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.offer.setPopup(self.popup)
        self.popup.setItemDelegate(QStyledItemDelegate(self.popup))  # the completer's own would not take the style
        self.offer.setWidget(self)
        self.offer.activated[QModelIndex].connect(lambda index: self._take(index.row()))  # type: ignore[index]
        self.textEdited.connect(self._list_matches)
        self.returnPressed.connect(self._take_marked)

    def begin(self) -> None:
        self.setFocus(Qt.FocusReason.ShortcutFocusReason)
        self.selectAll()

    def event(self, event: QEvent) -> bool:
        """The box keeps the focus after a search. While it is empty, keys such as Ctrl+Z belong to the menus."""
        if event.type() == QEvent.Type.ShortcutOverride and not self.text():
            return False
        return super().event(event)

    def _list_matches(self, text: str) -> None:
        if self._directory is None or self._directory.tables is not self._document.tables:
            self._directory = Directory(self._document.tables)
        found = self._directory.find(text)
        self.matches = found[:_MOST_OFFERED]
        lines = [entry.text for entry in self.matches]
        if len(found) > len(lines):
            lines.append(f"… and {len(found) - len(lines):,} more. Type more to narrow them down.")
        self._lines.setStringList(lines or ["Nothing has these words in its name or description."])
        if text.strip():
            self.offer.complete(self.rect().adjusted(0, 0, max(0, _LIST_WIDTH - self.width()), 0))
        else:
            self.popup.hide()

    def _take_marked(self) -> None:
        self._take(max(0, self.popup.currentIndex().row()))

    def _take(self, row: int) -> None:
        if 0 <= row < len(self.matches):
            entry, self.matches = self.matches[row], []
            self.popup.hide()
            self.clear()
            self.found.emit(entry)
