"""A page that shows a plan."""

from PySide6.QtWidgets import QWidget

from vcms_desktop.state.scene import Scene
from vcms_desktop.widgets.controls import button, column, label, row
from vcms_desktop.widgets.picture import Picture
from vcms_desktop.widgets.plots import Plot


class View(QWidget):
    picture: Picture | Plot | None = None
    """What can be saved as an image."""

    def put(self, scene: Scene) -> None:
        raise NotImplementedError


class PictureView(View):
    def __init__(self, picture: Picture, legend: str) -> None:
        super().__init__()
        self.picture = self._own = picture
        zooming = (
            button("−", lambda: picture.set_zoom(picture.zoom / 1.4), help_="Zoom out (Ctrl and the wheel)"),
            button("+", lambda: picture.set_zoom(picture.zoom * 1.4), help_="Zoom in (Ctrl and the wheel)"),
            button("Fit", lambda: picture.set_zoom(1)),
        ) if picture.can_zoom else ()  # fmt: skip
        top = row(label(legend, "faint", wraps=True), *zooming, gap=6)
        top.setStretch(0, 1)
        top.setContentsMargins(14, 10, 14, 0)
        self.setLayout(column(top, picture, gap=4))

    def put(self, scene: Scene) -> None:
        self._own.put(scene)
