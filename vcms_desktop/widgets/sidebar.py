"""The pages at the window's side, under the questions that they answer, and the next step below them."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from vcms_desktop.state.next_step import Action, Step
from vcms_desktop.widgets.controls import button, column, frame, label
from vcms_desktop.widgets.icons import icon
from vcms_desktop.widgets.theme import theme

_ROW_PADDING, _HEADING_PADDING, _SIDE_PADDING = 9, 12, 30


class PageList(QListWidget):
    """Its rows have their own heights, so they do not depend on whether the window's style has reached it yet."""

    turned = Signal()

    def __init__(self, icons_by_question: Mapping[str, Mapping[str, str]]) -> None:
        """It takes the icon of each page, by the page's name and its question."""
        super().__init__()
        self.setProperty("look", "nav")
        self.setAccessibleName("Pages")
        self.setIconSize(QSize(17, 17))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.headings: dict[str, QListWidgetItem] = {}
        self.entries: dict[str, QListWidgetItem] = {}
        bold = QFont(self.font())
        bold.setBold(True)
        height = self.fontMetrics().height()
        for number, (question, icons) in enumerate(icons_by_question.items(), 1):
            heading = self.headings[question] = QListWidgetItem(f"{number}  {question}", self)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            heading.setFont(bold)
            heading.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
            heading.setSizeHint(QSize(0, height + _HEADING_PADDING))
            for name, path in icons.items():
                self.entries[name] = QListWidgetItem(icon(path), name, self)
                self.entries[name].setSizeHint(QSize(0, height + _ROW_PADDING))
        self.needed_width = max(QFontMetrics(bold).horizontalAdvance(own.text()) for own in self.headings.values())
        self.currentRowChanged.connect(lambda _: self.turned.emit())

    @property
    def page(self) -> str:
        return self.currentItem().text()

    def choose(self, page: str) -> None:
        self.setCurrentItem(self.entries[page])

    def list_only(self, pages: Collection[str]) -> None:
        for name, entry in self.entries.items():
            entry.setHidden(name not in pages)

    def mark(self, open_question: str) -> None:
        for question, heading in self.headings.items():
            heading.setForeground(QColor(theme().accent if question == open_question else theme().text))


class Sidebar(QFrame):
    step_taken = Signal(Action)

    def __init__(self, pages: PageList) -> None:
        super().__init__()
        self.setProperty("look", "sidebar")
        self._pages = pages
        self._step = Step("", "")
        self._heading = label("", "heading")
        self.advice = label("", "faint", wraps=True)
        self.go = button("", lambda: self.step_taken.emit(self._step.action), "primary")
        self._other = button("", lambda: self.step_taken.emit(self._step.other), "small")
        card = frame(column(self._heading, self.advice, self.go, self._other, margin=10, gap=5), "step")
        layout = column(pages, card, gap=0)
        layout.setContentsMargins(0, 4, 1, 0)
        self.setLayout(layout)
        self.setFixedWidth(pages.needed_width + _SIDE_PADDING)

    def put(self, step: Step) -> None:
        self._step = step
        self._pages.mark(step.question)
        self._heading.setText("Next step" if step.action else "One moment")
        self.advice.setText(step.advice)
        for own, action in ((self.go, step.action), (self._other, step.other)):
            own.setText(action.value if action else "")
            own.setVisible(action is not None)
