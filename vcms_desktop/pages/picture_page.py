"""A page that consists of one picture of the plan."""

from collections.abc import Callable

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QPushButton

from vcms_desktop.pages.inspector import overrule_menu
from vcms_desktop.pages.page import Page
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import button, column, label, row
from vcms_desktop.widgets.picture import Picture, Spot

_ZOOM_STEP = 1.4
"""Two presses about double the size."""


def zoom_buttons(picture: Callable[[], Picture]) -> list[QPushButton]:
    """Makes the buttons that zoom whichever picture the function gives."""

    def zoom_by(factor: float) -> None:
        picture().set_zoom(picture().zoom * factor)

    return [
        button("−", lambda: zoom_by(1 / _ZOOM_STEP), help_="Zoom out (Ctrl and the wheel)"),
        button("+", lambda: zoom_by(_ZOOM_STEP), help_="Zoom in (Ctrl and the wheel)"),
        button("Fit", lambda: picture().set_zoom(1)),
    ]


class PicturePage(Page):
    """A picture below its legend, with buttons to zoom if it can, and a menu to move and pin."""

    shows_period = True
    picture: Picture

    def __init__(self, session: Session, picture: Picture, legend: str) -> None:
        super().__init__(session)
        self.picture = picture
        picture.menu_wanted.connect(self._show_menu)
        top = row(label(legend, "faint", wraps=True), gap=6)
        if picture.can_zoom:
            for own in zoom_buttons(lambda: picture):
                top.addWidget(own)
        top.setStretch(0, 1)
        top.setContentsMargins(14, 10, 14, 0)
        self.setLayout(column(top, picture, gap=4))

    def put(self, scene: Scene) -> None:
        self.picture.put(scene)

    def reveal(self) -> None:
        self.picture.reveal()

    def _show_menu(self, spot: Spot, where: QPoint) -> None:
        menu = overrule_menu(self.session, spot.choice, spot.cell, self)
        if not menu.isEmpty():
            menu.popup(where)
