"""Tells of what is selected, and lets the planner overrule its place."""

import math
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QInputDialog, QLayout, QMenu, QWidget

from vcms_api import shown
from vcms_desktop.state.finding import KINDS, Entry
from vcms_desktop.state.names import descriptions
from vcms_desktop.state.particulars import Line, particulars
from vcms_desktop.state.results import Choice
from vcms_desktop.state.scene import Scene, SectionKey
from vcms_desktop.state.session import Session
from vcms_desktop.widgets.controls import button, clear, column, frame, label, literal, row, scrolled

_DELIVERIES = SectionKey("deliveries")
_LIMITS = SectionKey("limits")
_COVER = SectionKey("cover")
_PIECES = ("Demand", "Made", "Bought", "Short", "Stock", "Late")
_MOST_FACTS = 24
"""More lines than these would push the buttons out of sight."""


def overrule_menu(session: Session, choice: Choice, cell: str | None, parent: QWidget) -> QMenu:
    """Makes the menu that pins or moves something, in one cell or else in each of its cells."""
    menu = QMenu(parent)
    menu.aboutToHide.connect(menu.deleteLater)
    overruling, scene = session.overruling, session.results.scene
    if not scene:
        return menu
    if choice.kind == "cell":
        menu.addAction("Rename…", partial(ask_for_title, session, choice.name, parent)).setEnabled(overruling.can_move)
        return menu
    for own in [cell] if cell else scene.cells_of(*choice):
        is_pinned = (*choice, own) in overruling.pins()
        title = scene.report.title(own)
        text = f"Unpin from cell {title}" if is_pinned else f"Pin to cell {title}"
        pin = menu.addAction(literal(text), partial(overruling.set_pinned, choice, own, is_pinned=not is_pinned))
        pin.setEnabled(overruling.can_pin)
        moves = menu.addMenu(literal(f"Move from cell {title} to"))
        moves.setEnabled(overruling.can_move)
        for other in scene.report.cells:
            if other != own:
                moves.addAction(literal(scene.heading(other)), partial(overruling.move, choice, other, own))
    return menu


def ask_for_title(session: Session, cell: str, parent: QWidget) -> None:
    """Lets the planner rename a cell of the plan on the screen."""
    scene = session.results.scene
    if scene:
        title, is_given = QInputDialog.getText(parent, "Rename the cell", "Name:", text=scene.report.title(cell))
        if is_given:
            session.overruling.rename(cell, title)


class Inspector(QFrame):
    sections = (_DELIVERIES, _LIMITS, _COVER)
    closed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setProperty("look", "side")
        self.found: Entry | None = None
        """What the search box has found. It keeps the inspector open on a page that otherwise has none."""
        self.closer = button("Close", self._close, "small")
        self._lists = column(gap=14)
        self._kind = label("", "faint")
        self.name = label("", "heading", wraps=True)
        self.facts = label(wraps=True)
        self.why = label(wraps=True)
        self.pin = button("Pin", self._toggle_pin)
        self.mover = button("Move…", self._offer_moves)
        self.renamer = button("Rename…", self._rename)
        self.ask = button("Why is it here?", self._ask)
        self.everywhere = QCheckBox("In all periods")
        self.everywhere.setChecked(True)
        self.everywhere.setToolTip("Moves and pins hold for every period")
        self.everywhere.toggled.connect(lambda is_on: setattr(session.overruling, "in_all_periods", is_on))
        body = frame(
            column(
                column(row(self._kind, None, self.closer), self.name, gap=0),
                self.facts,
                row(self.pin, self.mover),
                self.everywhere,
                self.renamer,
                self.ask,
                self.why,
                self._lists,
                None,
                margin=12,
                gap=10,
            )
        )
        area = scrolled(body)
        body.setAutoFillBackground(False)
        area.viewport().setAutoFillBackground(False)
        self.setLayout(column(area))
        self.setFixedWidth(self.fontMetrics().averageCharWidth() * 40)
        for signal in (session.results.selected, session.results.changed, session.document.changed):
            signal.connect(self.refresh)

    def show_found(self, entry: Entry) -> None:
        """Selects what the search box has found. An order stands for its part."""
        self._session.results.select(_choice_of(entry))
        self.found = entry
        self.refresh()

    def _close(self) -> None:
        self.found = None
        self.closed.emit()

    def showEvent(self, event: QShowEvent) -> None:
        self._list_particulars()

    def _list_particulars(self) -> None:
        clear(self._lists)
        results, found = self._session.results, self.found
        if results.choice is None or not self.isVisible():
            return
        order = found.name if found and found.kind == "order" and _choice_of(found) == results.choice else None
        for heading, lines in particulars(results.choice, order, self._session.document.tables, results.scene).items():
            listed = map(_listed, lines)
            self._lists.addWidget(frame(column(label(heading, "heading", wraps=True), *listed, gap=5)))

    def refresh(self) -> None:
        results = self._session.results
        overruling = self._session.overruling
        scene = results.scene
        choice = results.choice
        cells = results.chosen_cells()
        self._kind.setText(KINDS.get(choice.kind, choice.kind.capitalize()) if choice else "Nothing is selected")
        self.name.setText(choice.name if choice else "")
        is_cell = bool(scene and choice and choice.kind == "cell" and choice.name in scene.report.cells)
        if scene and choice and is_cell:
            self.name.setText(scene.report.title(choice.name))
        self.renamer.setVisible(is_cell)
        if choice is None:
            self.facts.setText("Click or search for a machine, a person or a part. It stays selected in every view.")
        elif scene:
            self.facts.setText("\n".join(_facts(scene, choice)))
        else:
            self.facts.setText(descriptions(choice.kind, self._session.document.tables).get(choice.name, ""))
        self._list_particulars()
        self.name.setVisible(bool(choice))
        for widget in (self.pin, self.mover):
            widget.setVisible(bool(cells))
        self.everywhere.setVisible(bool(cells and scene and len(scene.report.shop.period_names) > 1))
        if choice and any((*choice, cell) in overruling.pins() for cell in cells):
            self.pin.setText("Unpin")
        else:
            self.pin.setText("Pin…" if len(cells) > 1 else "Pin here")
        self.pin.setEnabled(overruling.can_pin)
        self.pin.setToolTip(
            "The next solve keeps it in this cell" if overruling.can_pin else "This model reads no pins"
        )
        self.ask.setVisible(bool(scene and choice and choice.kind == "part"))
        self.why.clear()

    def _toggle_pin(self) -> None:
        results = self._session.results
        overruling = self._session.overruling
        choice = results.choice
        if results.scene and choice:
            cells = results.chosen_cells()
            pinned = [cell for cell in cells if (*choice, cell) in overruling.pins()]
            if len(cells) > 1 and not pinned:
                self._offer_moves()  # its menu asks for the cell
                return
            for cell in pinned or cells:
                overruling.set_pinned(choice, cell, is_pinned=not pinned)

    def _rename(self) -> None:
        choice = self._session.results.choice
        if choice:
            ask_for_title(self._session, choice.name, self)

    def _offer_moves(self) -> None:
        choice = self._session.results.choice
        if choice:
            overrule_menu(self._session, choice, None, self).popup(
                self.mover.mapToGlobal(self.mover.rect().bottomLeft())
            )

    def _ask(self) -> None:
        results = self._session.results
        asked = results.scene, results.choice
        if results.choice:
            self.why.setText("Trying the other cells…")
            self._session.overruling.ask_why(
                results.choice.name,
                lambda text: self.why.setText(text) if asked == (results.scene, results.choice) else None,
            )


def _listed(line: Line) -> QLayout:
    details = [label(line.detail, "faint", wraps=True)] if line.detail else []
    return column(label(line.text, wraps=True), *details, gap=0)


def _choice_of(entry: Entry) -> Choice:
    return Choice("part", entry.part) if entry.kind == "order" else Choice(entry.kind, entry.name)


def _made_elsewhen(scene: Scene, part: str) -> list[str]:
    """Names the first period that makes a part which the period on the screen does not."""
    cells = (cell for cell in scene.report.summary.cells if part in cell.parts)
    return [f"In period {cell.period}: cell {scene.report.title(cell.name)}" for cell in cells][:1]


def _pieces(scene: Scene, part: str) -> list[str]:
    """Adds up a part's supply in the period on the screen, over all its routes and orders in progress."""
    supplies = scene.rows_about(_DELIVERIES, "Part", part)
    totals = {name: sum(supply.get(name) or 0 for supply in supplies) for name in _PIECES}
    return [f"{name}: {shown(pieces)}" for name, pieces in totals.items() if pieces]


def _facts(scene: Scene, choice: Choice) -> list[str]:
    if choice.kind == "cell":
        cell = next((cell for cell in scene.cells if cell.name == choice.name), None)
        counts = (
            {"Machines": cell.machines, "People": cell.workers, "Parts": dict.fromkeys(cell.parts, 1)} if cell else {}
        )
        return [f"{name}: {sum(own.values()):,}" for name, own in counts.items()] or [f"Empty in period {scene.period}"]
    cells = scene.cells_of(*choice)
    facts = [f"In period {scene.period}: " + (f"cell {scene.titles(cells)}" if cells else "in no cell")]
    if choice.kind == "part" and not cells:
        facts += _made_elsewhen(scene, choice.name)
    description = scene.report.description(*choice)
    if description:
        facts.insert(0, description)
    for cell in scene.cells if choice.kind == "machine" else ():
        numbers = scene.report.unit_numbers(choice.name, cell.units.get(choice.name, ()))
        if numbers:
            facts.append(f"{numbers} in cell {scene.report.title(cell.name)}")
    for load in (load for load in scene.loads if (load.kind, load.name) == choice):
        regular = f" of {shown(round(load.regular, 1))}" if load.regular < math.inf else ""
        where = f" in cell {scene.report.title(load.cell)}" if load.cell and len(cells) > 1 else ""
        facts.append(f"{shown(round(load.hours, 1))}{regular} hours{where}")
    if choice.kind == "part":
        facts += _pieces(scene, choice.name)
    if choice.kind == "machine":
        for limit in scene.rows_about(_LIMITS, "Machine", choice.name):
            facts += ["", limit["Finding"]]
        for cover in scene.rows_about(_COVER, "Machine", choice.name):
            advice = f" Train {cover['Train']}." if cover["Train"] else ""
            facts += ["", f"Only run by {cover['Only run by']}.{advice}"]
    return facts[:_MOST_FACTS]
