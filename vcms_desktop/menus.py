"""The menu bar. Each entry has a condition, which is looked at whenever the state changes."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from vcms_desktop.dialogs import files
from vcms_desktop.dialogs.help import HelpDialog, PluginsDialog
from vcms_desktop.state import preferences
from vcms_desktop.widgets.controls import Call, literal
from vcms_desktop.workspace import PAGES, Workspace

if TYPE_CHECKING:
    from vcms_desktop.window import MainWindow

Test = Callable[[Workspace], object]


def _is_idle(w: Workspace) -> bool:
    return not w.session.solving.is_running


def _has_plan(w: Workspace) -> bool:
    return w.session.results.scene is not None


def _is_settled(w: Workspace) -> bool:
    return _is_idle(w) and _has_plan(w)


def _is_listed(page: int, w: Workspace) -> bool:
    return not w.nav.item(page).isHidden()


class Menus:
    def __init__(self, window: "MainWindow") -> None:
        self._window = window
        self._tests: dict[QAction, Test] = {}
        self.exports = QMenu("&Export", window)
        file, self._edit, view, plan, help_ = map(
            window.menuBar().addMenu, ("&File", "&Edit", "&View", "&Plan", "&Help")
        )
        self._fill_file(file)
        self._undo = self._add(
            self._edit,
            "&Undo",
            "Ctrl+Z",
            lambda w: w.session.undo_stack.undo(),
            lambda w: w.session.undo_stack.done and _is_idle(w),
        )
        self._redo = self._add(
            self._edit,
            "&Redo",
            "Ctrl+Y; Ctrl+Shift+Z",
            lambda w: w.session.undo_stack.redo(),
            lambda w: w.session.undo_stack.undone and _is_idle(w),
        )
        self._add(
            self._edit, "&Filter the table", "Ctrl+F", lambda w: w.data.filter.setFocus(), lambda w: w.page == "Data"
        )
        self._edit.addSeparator()
        self._fill_view(view)
        self._add(plan, "&Solve", "F5", Workspace.solve, _is_idle)
        self._add(
            plan, "Solve &again from this plan", "Shift+F5", partial(Workspace.solve, from_shown=True), _is_settled
        )
        self._add(plan, "Solve with &options…", "Ctrl+F5", Workspace.ask_options, _is_idle)
        self._add(plan, "S&top", "Ctrl+.", lambda w: w.session.solving.stop(), lambda w: not _is_idle(w))
        plan.addSeparator()
        self._add(plan, "&What if…", "", lambda w: w.scenarios.what_if(), _is_idle)
        self._add(plan, "A&dopt these cells as today's", "", lambda _: window.adopt(), _is_settled)
        self._always(help_, "&How to plan with VCMS", "F1", lambda: HelpDialog(window).show())
        self._always(help_, "&Plugins", "", lambda: PluginsDialog(window).open())

    def _fill_file(self, menu: QMenu) -> None:
        window = self._window
        self._always(menu, "&New project", "Ctrl+N", window.new_project)
        self._always(menu, "&Open…", "Ctrl+O", window.ask_to_open)
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        self._always(menu, "&Import…", "Ctrl+I", window.ask_to_import)
        self._add(menu, "Save &as…", "Ctrl+Shift+S", lambda _: window.save_as(), _is_idle)
        menu.addMenu(self.exports)
        self._add(self.exports, "The plan to &Excel…", "Ctrl+E", partial(files.report, "xlsx"), _has_plan)
        self._add(self.exports, "The plan as a &web page…", "", partial(files.report, "html"), _has_plan)
        self._add(self.exports, "A sheet for each cell, as &PDF…", "Ctrl+P", files.cell_sheets, _has_plan)
        self._add(self.exports, "This p&icture…", "", files.picture, lambda w: w.view and w.view.picture)
        self.exports.addSeparator()
        self._add(self.exports, "The &data to Excel…", "", files.data, lambda w: w.session.document.shop)
        self._add(self.exports, "A workbook to &fill in…", "", files.template)
        menu.addSeparator()
        self._add(menu, "&Close the project", "Ctrl+W", lambda _: window.close_project())
        self._always(menu, "&Quit", "Ctrl+Q", window.close)

    def _fill_view(self, menu: QMenu) -> None:
        for number, page in enumerate(PAGES, 1):
            keys = f"Ctrl+{number}" if number < 10 else "Ctrl+0" * (page == PAGES[-1])
            self._add(menu, page, keys, partial(Workspace.go_to, page=page), partial(_is_listed, number - 1))
        menu.addSeparator()
        self._add(menu, "&Earlier period", "Alt+Left", lambda w: w.step_period(-1), _has_plan)
        self._add(menu, "&Later period", "Alt+Right", lambda w: w.step_period(1), _has_plan)
        menu.addSeparator()
        themes = QActionGroup(menu)
        for name, text in {"system": "As the s&ystem", "light": "Li&ght", "dark": "Dar&k"}.items():
            action = themes.addAction(self._always(menu, text, "", partial(self._window.set_theme, name)))
            action.setCheckable(True)
            action.setChecked(name == preferences.settings().value("theme", "system"))

    def _always(self, menu: QMenu, text: str, keys: str, call: Call) -> QAction:
        action = menu.addAction(text)
        action.setShortcuts(QKeySequence.listFromString(keys))
        action.triggered.connect(lambda: call())
        return action

    def _add(
        self, menu: QMenu, text: str, keys: str, call: Callable[[Workspace], object], test: Test = bool
    ) -> QAction:
        """An entry that needs an open project."""
        action = self._always(menu, text, keys, lambda: self._window.workspace and call(self._window.workspace))
        self._tests[action] = test
        return action

    def attach(self, workspace: Workspace) -> None:
        self._edit.addActions(workspace.data.view.actions())
        for signal in (workspace.changed, workspace.session.undo_stack.changed):
            signal.connect(self.refresh)

    def refresh(self) -> None:
        workspace = self._window.workspace
        for action, test in self._tests.items():
            action.setEnabled(bool(workspace and test(workspace)))
        undo_stack = workspace and workspace.session.undo_stack
        for action, verb, steps in (
            (self._undo, "&Undo", undo_stack and undo_stack.done),
            (self._redo, "&Redo", undo_stack and undo_stack.undone),
        ):
            action.setText(f"{verb}: {literal(steps[-1].label)}" if steps else verb)
        for action in workspace.data.view.actions() if workspace else ():
            action.setEnabled(bool(workspace and workspace.page == "Data"))

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences.recent():
            self._recent.addAction(literal(str(path)), partial(self._window.open_files, [path]))
