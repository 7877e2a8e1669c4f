"""One question, beside the rows that it is about."""

from itertools import zip_longest

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent
from PySide6.QtWidgets import QButtonGroup, QFrame, QRadioButton, QWidget

from vcms_api import Question, SheetReport
from vcms_desktop.widgets.controls import column, frame, label, refill, row, scrolled
from vcms_desktop.widgets.theme import theme
from vcms_desktop.wizard.sample import Sample


class _AnswerCard(QFrame):
    """A choice with its effect. The text of a radio button cannot wrap, so labels stand beside a bare one."""

    def __init__(self, choice: str, effect: str) -> None:
        super().__init__()
        self.setProperty("look", "card")
        self.radio = QRadioButton()
        self.radio.setAccessibleName(choice)
        self.radio.setAccessibleDescription(effect)
        texts = column(label(choice, wraps=True), gap=2)
        if effect:
            texts.addWidget(label(f"Gives {effect}.", "faint", wraps=True))
        layout = row(self.radio, texts, margin=8, gap=4)
        layout.setAlignment(self.radio, Qt.AlignmentFlag.AlignTop)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.radio.setFocus()
        self.radio.click()


class QuestionPage(QWidget):
    """No choice is made for the planner, so that pressing Next twice cannot answer a question unseen."""

    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.question: Question | None = None
        self.text = label("", "question", wraps=True)
        self._caption = label("", "faint", wraps=True)
        self.rows = Sample("The rows that the question is about")
        self._headings: list[str] = []
        self._radios = QButtonGroup(self)
        self._radios.idToggled.connect(self._follow_choice)
        self._choices = scrolled(QWidget())
        body = row(
            column(label("The likeliest answer comes first.", "faint"), self._choices),
            column(self._caption, self.rows),
            gap=12,
        )
        body.setStretch(0, 2)
        body.setStretch(1, 3)
        layout = column(self.text, body, gap=14)
        layout.setStretch(1, 1)
        self.setLayout(layout)

    @property
    def choice(self) -> str | None:
        at = self._radios.checkedId()
        return self.question.choices[at] if self.question and at >= 0 else None

    def put(self, question: Question, sheet: SheetReport | None, choice: str | None) -> None:
        self.question = question
        self.text.setText(question.text)
        self._show_rows(question, sheet)
        for radio in self._radios.buttons():
            self._radios.removeButton(radio)
        cards = [_AnswerCard(*own) for own in zip_longest(question.choices, question.effects, fillvalue="")]
        refill(self._choices, frame(column(*cards, None, gap=6)))
        for at, card in enumerate(cards):
            self._radios.addButton(card.radio, at)
        self.setFocusProxy(cards[0].radio)
        if choice in question.choices:
            card = cards[question.choices.index(choice)]
            card.radio.setChecked(True)
            self.setFocusProxy(card.radio)
            self._choices.ensureWidgetVisible(card)

    def _show_rows(self, question: Question, sheet: SheetReport | None) -> None:
        """The columns in question follow the first, which mostly names the row, so that they are in sight."""
        headings = sheet.mapping.headings if sheet else ()
        rows = [cells for _, cells in question.rows]
        if sheet and not rows:
            rows = list(sheet.top)
        width = max(map(len, [headings, *rows]))
        marked = {place for place, heading in enumerate(headings) if heading in question.about}
        places = sorted(range(width), key=lambda place: place > 0 and place not in marked)
        self.rows.put(headings, rows, places)
        self.rows.setVerticalHeaderLabels([str(number) for number, _ in question.rows])
        self.rows.verticalHeader().setVisible(bool(question.rows))
        self.rows.horizontalScrollBar().setValue(0)
        self.rows.setVisible(bool(rows))
        self._headings = [headings[place] if place < len(headings) else "" for place in places]
        self._caption.setText(question.source)
        self._mark_columns(None)

    def _mark_columns(self, choice: str | None) -> None:
        """The columns in question are yellow. One that is the chosen answer is blue."""
        about = self.question.about if self.question else ()
        for x, heading in enumerate(self._headings):
            ground = theme().card
            if heading == choice:
                ground = theme().chosen
            elif heading in about:
                ground = theme().warning_ground
            for y in range(self.rows.rowCount()):
                item = self.rows.item(y, x)
                if item:
                    item.setBackground(QColor(ground))

    def _follow_choice(self) -> None:
        choice = self.choice
        self._mark_columns(choice)
        if choice in self._headings:
            self.rows.scrollTo(self.rows.model().index(0, self._headings.index(choice)))
        self.chosen.emit()
