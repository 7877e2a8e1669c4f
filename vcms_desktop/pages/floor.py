"""The units where they stand, with today's trips beside the proposal's."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QPoint, QPointF
from PySide6.QtWidgets import QMenu

from vcms_desktop.dialogs.drawing_scale import DrawingScaleDialog
from vcms_desktop.dialogs.files import ask_for_drawing
from vcms_desktop.pages.inspector import overrule_menu
from vcms_desktop.pages.page import Need, Page
from vcms_desktop.pages.picture_page import zoom_buttons
from vcms_desktop.state.floor import placing
from vcms_desktop.state.floor.drawings import ENDINGS, Ground, read_ground
from vcms_desktop.state.floor.flows import STAFFING, TODAYS_CELL
from vcms_desktop.state.floor.layout import Layout, Point
from vcms_desktop.state.results import Choice
from vcms_desktop.state.scene import Scene
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import button, column, combo, fill, label, row
from vcms_desktop.widgets.floor.pair import FloorPair
from vcms_desktop.widgets.floor.side import Handle
from vcms_desktop.widgets.picture import Spot

_VIEWS = {"": "Side by side", "Today": "Today", "Proposal": "Proposal"}
_USUAL_WIDTH = 100.0
"""Metres. This is proposed for a new drawing."""


class FloorPage(Page):
    name = "Floor"
    needs = Need.WORK
    icon = "M3 4h6v5H3zM15 6h6v5h-6zM7 15h6v5H7zM9 7l6 1M17 11l-4 6"
    shows_period = True
    sections = (STAFFING,)
    picture: FloorPair

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.picture = FloorPair(session)
        self._todays_cell: Choice | None = None
        self._laid_out: tuple[object, Layout] | None = None
        self.view_box = combo("What to show", self._show_only, 11)
        fill(self.view_box, _VIEWS, "")
        self._advice = label("", "faint", wraps=True)
        drawing = button("Drawing", look="menu", help_="Show the machines on your own drawing of the floor")
        drawing.setMenu(self._drawing_menu())
        top = row(self.view_box, self._advice, drawing, *zoom_buttons(lambda: self.picture.shown[0]), gap=6)
        top.setStretch(1, 1)
        top.setContentsMargins(14, 10, 14, 0)
        self.setLayout(column(top, self.picture, gap=4))
        for side in self.picture.sides:
            side.chosen.connect(self._choose)
            side.moved.connect(self._move)
        for picture in (self.picture.proposal, self.picture.keys[self.picture.proposal]):
            picture.menu_wanted.connect(self._show_menu)
        session.results.selected.connect(self._follow_choice)
        session.drawings.changed.connect(self._refresh_in_sight)

    def _drawing_menu(self) -> QMenu:
        menu = QMenu(self)
        menu.addAction("Choose a file…", partial(ask_for_drawing, self, ENDINGS, self._read_drawing))
        self._needing_drawing = (
            menu.addAction("Scale…", self._ask_for_scale),
            menu.addAction("Remove the drawing", lambda: self.session.drawings.replace("Remove the drawing", None)),
        )
        return menu

    def put(self, scene: Scene) -> None:
        self.session.drawings.want()
        ground = self.session.drawings.ground
        layout = self._layout(scene)
        for action in self._needing_drawing:
            action.setEnabled(ground is not None)
        if ground:
            unit: str | None = ground.drawing.unit
        else:
            unit = "in x and y" if placing.has_distances(self.session.document.tables) and layout.places else None
        advice = "Each square is a unit. Click a cell for its trips."
        if ground and any((machine, None) not in layout.places for machine in layout.middles):
            advice = "Drag departments, names or single units onto the drawing."
        self._advice.setText(advice)
        self.picture.put(scene, layout, self._todays_cell or self.session.results.choice, unit)

    def _layout(self, scene: Scene) -> Layout:
        """The layout is kept until what it is made of changes."""
        ground = self.session.drawings.ground
        counts = {name: max(len(own), len(scene.todays_floor.units[name])) for name, own in scene.floor.units.items()}
        places = {**placing.places_in(self.session.document.tables), **scene.located_units()}
        made_of = (scene.departments, counts, places, ground.area if ground else None)
        if not self._laid_out or self._laid_out[0] != made_of:
            self._laid_out = made_of, Layout(*made_of)
        return self._laid_out[1]

    def _show_only(self, side: str) -> None:
        self.picture.show_only(side)
        self.refresh()

    def _refresh_in_sight(self) -> None:
        if self.isVisible():
            self.refresh()

    def _follow_choice(self) -> None:
        self._todays_cell = None
        self._refresh_in_sight()

    def _choose(self, choice: Choice | None, cell: str | None) -> None:
        """The other pages know nothing of today's cells, so the choice of one stays here."""
        is_todays = choice is not None and choice.kind == TODAYS_CELL
        self.session.results.select(None if is_todays else choice, cell)
        if is_todays or self._todays_cell:
            self._todays_cell = choice if is_todays else None
            self.refresh()

    def _move(self, handle: Handle, step: QPointF) -> None:
        document, scene = self.session.document, self.session.results.scene
        if scene:
            keeps_rest = self.session.drawings.ground is None
            tables = placing.moved(document.tables, self._layout(scene), *handle, step, keeps_rest=keeps_rest)
            document.edit(f"Place {handle.machines[0] if len(handle.machines) == 1 else 'a department'}", tables)

    def _show_menu(self, spot: Spot, where: QPoint) -> None:
        menu = overrule_menu(self.session, spot.choice, spot.cell, self)
        if not menu.isEmpty():
            menu.popup(where)

    def _read_drawing(self, path: Path) -> None:
        def ask(ground: Ground) -> None:
            DrawingScaleDialog(ground, self._keep_drawing, self, is_new=True).open()

        old = self.session.drawings.ground
        self.session.drawings.queue.add(partial(read_ground, path, old.drawing.width if old else _USUAL_WIDTH), ask)

    def _ask_for_scale(self) -> None:
        ground = self.session.drawings.ground
        if ground:
            DrawingScaleDialog(ground, self._keep_drawing, self, is_new=False).open()

    def _keep_drawing(self, ground: Ground, keeps_spots: bool) -> None:
        old, new = self.session.drawings.ground, ground.drawing
        if self.session.drawings.replace("Set the drawing", ground) and old and keeps_spots:
            before, factor = old.drawing, new.width / old.drawing.width

            def follow(point: Point) -> Point:
                x, y = new.x + (point[0] - before.x) * factor, new.y + (point[1] - before.y) * factor
                return round(x, 4), round(y, 4)

            document = self.session.document
            document.edit("Keep the machines' spots", placing.transformed(document.tables, follow))
