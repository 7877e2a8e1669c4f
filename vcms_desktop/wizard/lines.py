"""A box of errors, warnings or assumptions."""

import html
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from vcms_desktop.widgets.controls import column, label

_MOST_LINES = 100
"""Nobody reads more, and a label of thousands of lines holds up the window."""


class Lines(QFrame):
    """A heading with a count, and a line for each text. It is hidden while there is none."""

    def __init__(self, heading: str, look: str = "", text_look: str = "") -> None:
        super().__init__()
        self.setProperty("look", look)
        self._name = heading
        self._heading = label("", "heading")
        self.body = label("", text_look, wraps=True)
        self.body.setTextFormat(Qt.TextFormat.RichText)
        self.body.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setLayout(column(self._heading, self.body, None, margin=10, gap=4))

    def put(self, texts: Sequence[str]) -> None:
        lines = list(texts[:_MOST_LINES])
        if len(texts) > _MOST_LINES:
            lines.append(f"And {len(texts) - _MOST_LINES:,} more.")
        self._heading.setText(f"{self._name} ({len(texts):,})")
        items = "".join(f"<li style='margin-bottom: 3px'>{html.escape(line, quote=False)}</li>" for line in lines)
        self.body.setText(f"<ul style='margin-left: 14px; -qt-list-indent: 0'>{items}</ul>")
        self.setVisible(bool(texts))
