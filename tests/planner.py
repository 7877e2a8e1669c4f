"""Works the desktop app as a planner does: by mouse and keys."""

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QFileDialog, QLineEdit, QMenu

import vcms_api
from vcms_desktop.state import preferences
from vcms_desktop.state.solving import SolveOptions
from vcms_desktop.state.task_queue import TaskQueue

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
NEVER = 3600
PATIENCE = 200
"""A wait fails after so many seconds, since pytest's own timeout cannot end a Qt event loop."""
"""Seconds. A test that hangs is ended by pytest's own limit, so nothing else in it need watch the clock."""


def by_work(iterations, **solve_options):
    """A solve that ends after so much work, however fast the machine is."""
    return SolveOptions(time_limit=NEVER, options={"iterations": iterations}, **solve_options)


class Planner:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window

    @property
    def workspace(self):
        return self.window.workspace

    @property
    def session(self):
        return self.workspace.session

    @property
    def scene(self):
        return self.session.results.scene

    @property
    def picture(self):
        return self.workspace.view.picture

    @property
    def dialog(self):
        (dialog,) = (own for own in self.window.findChildren(QDialog) if own.isVisible())
        return dialog

    def stored(self):
        """The shop as the file has it."""
        return vcms_api.Project(self.session.project.path).shop(self.session.document.scenario)

    def open(self, shop, result=None):
        project = vcms_api.Project.create(preferences.free_path("shop"), shop)
        if result:
            project.add_run(result, shop)
        self.drop(project.path)

    def until(self, is_so):
        self.qtbot.waitUntil(is_so, timeout=1000 * PATIENCE)

    def wait(self):
        """Until all threads have handed in their work, those of dialogs too."""
        self.until(lambda: not any(queue.is_busy for queue in self.window.findChildren(TaskQueue)))
        QApplication.processEvents()

    def focus(self):
        self.window.activateWindow()
        self.until(self.window.isActiveWindow)

    def press(self, text, within=None):
        buttons = (within or self.window).findChildren(QAbstractButton)
        button = next(own for own in buttons if own.isVisible() and text in (own.text(), own.accessibleName()))
        assert button.isEnabled()
        QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))
        QApplication.processEvents()

    def keys(self, *sequences):
        self.focus()
        for sequence in map(QKeySequence, sequences):
            QTest.keyClick(
                QApplication.focusWidget() or self.window, sequence[0].key(), sequence[0].keyboardModifiers()
            )
            QApplication.processEvents()

    def type(self, text):
        for letter in text:
            QTest.keyClicks(QApplication.focusWidget(), letter)

    def fill(self, field, text):
        field.selectAll()
        QTest.keyClicks(field, text)

    def pick(self, box, value):
        QTest.mouseClick(box, LEFT)
        box.view().setCurrentIndex(box.model().index(box.findData(value), 0))
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        QApplication.processEvents()

    def menu(self, text):
        (action,) = (own for own in self.window.findChildren(QAction) if own.text().replace("&", "") == text)
        menu = next(own for own in action.associatedObjects() if isinstance(own, QMenu))
        assert action.isEnabled()
        menu.popup(self.window.pos())
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())

    def save_as(self, path):
        assert isinstance(self.dialog, QFileDialog)
        self.dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        self.press("&Save", self.dialog)
        self.wait()

    def drop(self, *paths, onto=None):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        for kind in (QDragEnterEvent, QDropEvent):
            event = kind(QPointF(9, 9), Qt.DropAction.CopyAction, data, LEFT, PLAIN)
            QApplication.sendEvent(onto or self.window, event)
        self.wait()

    def answer(self, choice):
        """Answers the import's question."""
        self.press(choice, self.dialog)
        self.press("Next")
        self.wait()

    def open_sheet(self, source):
        """Picks a sheet in the import's list, and gives its page."""
        files = self.dialog.files
        self.click_item(files.view, [status.source for status in files.statuses].index(source))
        return self.dialog.sheet

    def click_item(self, view, row, column=0, modifiers=PLAIN):
        view.scrollTo(index := view.model().index(row, column))
        QTest.mouseClick(view.viewport(), LEFT, modifiers, view.visualRect(index).center())
        QApplication.processEvents()

    def go_to(self, page):
        nav = self.workspace.nav
        self.click_item(nav, nav.row(nav.entries[page]))
        assert self.workspace.page == page

    def open_table(self, name):
        self.go_to("Data")
        tables = self.workspace.data.tables
        self.click_item(tables, next(at for at in range(tables.count()) if tables.item(at).data(Qt.UserRole) == name))
        self.focus()
        return self.workspace.data.view

    def solve(self, iterations=5000, **solve_options):
        self.session.solving.options_by_model[self.session.document.model.name] = by_work(iterations, **solve_options)
        runs = len(self.session.runs)
        self.keys("F5")
        self.wait()
        assert len(self.session.runs) == runs + 1

    def point_of(self, *choice):
        spot = next(spot for spot in self.picture.spots if spot.choice == choice)
        return (spot.area.topLeft() - self.picture.corner + QPointF(5, 5)).toPoint()

    def click(self, *choice):
        QTest.mouseClick(self.picture.viewport(), LEFT, pos=self.point_of(*choice))

    def drag(self, start, end):
        viewport = self.picture.viewport()
        QTest.mousePress(viewport, LEFT, pos=start)
        for point in ((start + end) / 2, end):
            QTest.mouseMove(viewport, point)
        viewport.grab()
        QTest.mouseRelease(viewport, LEFT, pos=end)
        self.wait()
