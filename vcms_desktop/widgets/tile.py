"""A card with one of the manager's figures."""

from PySide6.QtWidgets import QFrame

from vcms_api import KeyFigure
from vcms_desktop.widgets.controls import column, label


class Tile(QFrame):
    """The proposal's figure in large type, and below it today's, the judgement and the change."""

    def __init__(self, figure: KeyFigure) -> None:
        super().__init__()
        self.about = label(figure.title, "faint", wraps=True)
        self.figure = label(figure.written(figure.proposal), "missing" if figure.proposal is None else "figure")
        self.note = label(f"Today: {figure.written(figure.today)}", wraps=True)
        self.mark = label(figure.mark, figure.judgement if figure.judgement in ("better", "worse") else "faint")
        self.change = label(figure.change.replace(" (", "\n("), "faint", wraps=True)
        self.setProperty("look", "card")
        self.setLayout(column(self.about, self.figure, self.note, self.mark, self.change, None, margin=10, gap=1))
