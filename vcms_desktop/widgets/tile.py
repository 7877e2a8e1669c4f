"""A card with one large figure."""

from PySide6.QtWidgets import QFrame

from vcms_desktop.widgets.controls import column, label


class Tile(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.about = label("", "faint", wraps=True)
        self.figure = label("", "figure")
        self.note = label("", "faint")
        self.setProperty("look", "card")
        self.setLayout(column(self.about, self.figure, self.note, None, margin=12, gap=2))

    def put(self, about: str, figure: str, note: str) -> None:
        """Shows a figure, with what it is above it, and a note below."""
        self.about.setText(about)
        self.figure.setText(figure)
        self.note.setText(note)
        self.note.setVisible(bool(note))
