"""The light and the dark theme, and the one that is in use."""

from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication


@dataclass(frozen=True)
class Theme:
    window: str
    card: str
    line: str
    text: str
    faint: str
    accent: str
    on_accent: str
    chosen: str
    bad: str
    bad_ground: str
    warning_ground: str
    good: str


THEMES = {
    "light": Theme(
        "#f3f5f8", "#ffffff", "#d8dde5", "#1b2129", "#5b6573", "#0b62c4", "#ffffff", "#d9e8fb", "#b3261e", "#fbdedb",
        "#fdf1d3", "#1c7c3c",
    ),
    "dark": Theme(
        "#171b21", "#212730", "#39424f", "#e7ebf0", "#9ea9b7", "#63a7f5", "#0d1520", "#27435f", "#ff9187", "#552723",
        "#463b1b", "#6fcf8d",
    ),
}  # fmt: skip
_current = [THEMES["light"]]


def theme() -> Theme:
    return _current[0]


def tinted(colour: str, strength: float) -> QColor:
    """Thins a colour with that of a card. A strength of 1 leaves it as it is."""
    return QColor(*_mixed(colour, theme().card, strength))


@lru_cache(maxsize=1024)
def _mixed(colour: str, ground: str, strength: float) -> tuple[int, ...]:
    own, other = QColor(colour), QColor(ground)
    parts = ("red", "green", "blue")
    return tuple(round(getattr(own, part)() * strength + getattr(other, part)() * (1 - strength)) for part in parts)


def apply(name: str) -> None:
    """Gives the whole app a theme. Any other name than light or dark follows the system."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    own = _current[0] = THEMES.get(name, THEMES["dark" if is_dark else "light"])
    role = QPalette.ColorRole
    palette = QPalette(QColor(own.card), QColor(own.window))
    for colour, roles in (
        (own.card, (role.Base, role.Button, role.ToolTipBase)),
        (own.window, (role.AlternateBase,)),
        (own.text, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText, role.HighlightedText)),
        (own.faint, (role.PlaceholderText,)),
        (own.chosen, (role.Highlight,)),
        (own.accent, (role.Link, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, tinted(own.faint, 0.6))
    app.setPalette(palette)
    folder = Path(__file__).parent
    app.setStyleSheet(
        Template((folder / "style.qss").read_text("utf-8")).substitute(vars(own), folder=folder.as_posix())
    )
