"""Labels, buttons and boxes. A user's text is never taken for markup in them."""

import html
from collections.abc import Callable, Iterable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QListWidget,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from vcms_desktop.state.wording import in_planners_words

Item = QWidget | QLayout | None
"""What a row or a column holds. None is empty space that stretches."""
Call = Callable[[], object]


class _Sentences(QLabel):
    def setText(self, text: str) -> None:
        super().setText(in_planners_words(text))


def label(text: str = "", look: str = "", *, wraps: bool = False) -> QLabel:
    """Makes a label. One that wraps holds sentences, and puts them into the planner's words."""
    own = (_Sentences if wraps else QLabel)(textFormat=Qt.TextFormat.PlainText, wordWrap=wraps)
    own.setText(text)
    own.setProperty("look", look)
    return own


def tip(text: str) -> str:
    """Escapes a text for a tooltip, which would take it for HTML."""
    return text and f"<p style='white-space: pre-wrap'>{html.escape(in_planners_words(text))}</p>"


def literal(text: str) -> str:
    """Escapes a text for a menu or a button, which would take "&" for the mark of a key."""
    return text.replace("&", "&&")


def button(text: str, call: Call | None = None, look: str = "", help_: str = "") -> QPushButton:
    own = QPushButton(literal(text), autoDefault=False)
    own.setProperty("look", look)
    own.setToolTip(tip(help_))
    if call:
        own.clicked.connect(lambda: call())
    return own


def text_field(name: str, text: str = "", example: str = "") -> QLineEdit:
    """Makes a field to type in. The example shows while it is empty."""
    own = QLineEdit(text, placeholderText=example)
    own.setAccessibleName(name)
    return own


class _Combo(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling through a form must not change it."""
        event.ignore()


def combo(name: str, chosen: Callable[[str], object] | None = None, letters: int = 10) -> QComboBox:
    """Makes a drop-down box. `chosen` is called only for the user's own choice."""
    own = _Combo(minimumContentsLength=letters, maxVisibleItems=24)
    own.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    own.setAccessibleName(name)
    if chosen:
        own.activated.connect(lambda: chosen(own.currentData()))
    return own


def fill(box: QComboBox, choices: Mapping[str, str] | Iterable[str], current: str | None) -> None:
    """Puts choices into a drop-down box and selects one. A mapping gives the text for each value."""
    texts = dict(choices) if isinstance(choices, Mapping) else {name: name for name in choices}
    if list(texts.items()) != [(box.itemData(at), box.itemText(at)) for at in range(box.count())]:
        box.clear()
        for value, text in texts.items():
            box.addItem(text, value)
        box.view().setMinimumWidth(min(520, box.view().sizeHintForColumn(0) + 30))
    box.setCurrentIndex(max(0, box.findData(current)))


def _filled(layout: QBoxLayout, items: Iterable[Item], margin: int, gap: int) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(gap)
    for item in items:
        if item is None:
            layout.addStretch(1)
        else:
            if isinstance(item, QLayout):
                layout.addLayout(item)
            else:
                layout.addWidget(item)


def row(*items: Item, margin: int = 0, gap: int = 8) -> QHBoxLayout:
    layout = QHBoxLayout()
    _filled(layout, items, margin, gap)
    return layout


def column(*items: Item, margin: int = 0, gap: int = 8) -> QVBoxLayout:
    layout = QVBoxLayout()
    _filled(layout, items, margin, gap)
    return layout


def clear(layout: QLayout) -> None:
    """Takes all widgets out of a layout. They are deleted later, as one of their signals may be running."""
    while layout.count():
        item = layout.takeAt(0)
        widget = item.widget() if item else None
        if widget:
            widget.hide()
            widget.deleteLater()


def frame(layout: QLayout, look: str = "") -> QFrame:
    own = QFrame()
    own.setProperty("look", look)
    own.setLayout(layout)
    return own


def scrolled(widget: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setWidget(widget)
    return area


def refill(area: QScrollArea, widget: QWidget) -> None:
    """Puts another widget into the area. The old one goes later, as one of its signals may be running."""
    old = area.takeWidget()
    if old:
        old.deleteLater()
    area.setWidget(widget)


def empty_state(heading: QLabel, advice: QLabel, *buttons: QPushButton) -> QFrame:
    for own in (heading, advice):
        own.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return frame(column(None, heading, advice, row(None, *buttons, None), None, margin=60, gap=14))


class Banner(QFrame):
    """A line of news above a page, with what can be done about it."""

    def __init__(self, *buttons: QPushButton) -> None:
        super().__init__()
        self.text = label(wraps=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        layout = row(self.text, *buttons)
        self.setLayout(layout)
        layout.setStretch(0, 1)
        layout.setContentsMargins(16, 6, 12, 6)
        self.hide()

    def say(self, text: str, look: str = "note") -> None:
        self.text.setText(text)
        if look != self.property("look"):
            self.setProperty("look", look)
            self.style().polish(self)
        self.setVisible(bool(text))


class NameList(QListWidget):
    """A list to choose one name from. `chosen` is called only for the user's own choice."""

    def __init__(self, name: str, chosen: Call) -> None:
        super().__init__()
        self.names: list[str] = []
        self.setAccessibleName(name)
        self.setFixedWidth(self.fontMetrics().averageCharWidth() * 30)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentRowChanged.connect(lambda _: chosen())

    @property
    def current(self) -> str:
        """The chosen name, or an empty text if the list is empty."""
        return self.names[self.currentRow()] if self.names else ""

    def put(self, texts: Mapping[str, str]) -> None:
        """Lists a text for each name. The chosen name stays chosen if it is still there."""
        current = self.current
        self.blockSignals(True)
        self.clear()
        self.names = list(texts)
        self.addItems(list(texts.values()))
        self.setCurrentRow(self.names.index(current) if current in texts else 0)
        self.blockSignals(False)

    def fit_height(self, most: int) -> None:
        """Makes the list just high enough for its names, or for so many of them."""
        rows = min(self.count(), most)
        self.setFixedHeight(rows * max(0, self.sizeHintForRow(0)) + 2 * self.frameWidth())

    def choose(self, name: str) -> None:
        """Chooses one of the names, as a click would."""
        self.setCurrentRow(self.names.index(name))
