"""The menu bar. Each entry has a condition, which is looked at whenever the state changes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from vcms_desktop import export_commands
from vcms_desktop.dialogs.help import HelpDialog, PluginsDialog
from vcms_desktop.dialogs.order_export import ask_to_export_orders
from vcms_desktop.pages.catalogue import PAGES_BY_QUESTION
from vcms_desktop.pages.orders import OrdersPage
from vcms_desktop.pages.overview import OverviewPage
from vcms_desktop.state import preferences
from vcms_desktop.state.undo import Command
from vcms_desktop.widgets.controls import Call, literal, tip
from vcms_desktop.workspace import Workspace

Condition = Callable[[Workspace], object]


@dataclass(frozen=True, kw_only=True)
class WindowCommands:
    """What the menus can ask of the window that holds them."""

    new_project: Call
    ask_to_open: Call
    ask_to_import: Call
    open_files: Callable[[Sequence[Path]], object]
    save_as: Call
    close_project: Call
    set_theme: Callable[[str], object]


def _is_idle(workspace: Workspace) -> bool:
    return workspace.session.search is None


def _has_plan(workspace: Workspace) -> bool:
    return workspace.session.results.scene is not None


def _has_orders(workspace: Workspace) -> bool:
    return workspace.is_listed(OrdersPage.name)


def _has_shop(workspace: Workspace) -> bool:
    return workspace.session.document.shop is not None


def _is_settled(workspace: Workspace) -> bool:
    return _is_idle(workspace) and _has_plan(workspace)


def _shows_schedule(workspace: Workspace) -> bool:
    return (
        _is_idle(workspace) and workspace.view is workspace.schedule and workspace.session.scheduling.shown is not None
    )


def _stop(workspace: Workspace) -> None:
    if workspace.session.search:
        workspace.session.search.stop()


def _print(workspace: Workspace) -> None:
    """Prints what the page is about: the dispatch lists, the report, or else the cells' sheets."""
    if _shows_schedule(workspace):
        workspace.schedule.list_panel.print_all()
    elif workspace.page == OverviewPage.name:
        export_commands.printed_report(workspace)
    else:
        export_commands.cell_sheets(workspace)


def _find(workspace: Workspace) -> None:
    """Goes to the page's own filter if it has one, and else to the search box."""
    if workspace.view is workspace.data:
        workspace.data.filter.setFocus()
    elif _shows_schedule(workspace):
        workspace.schedule.chart_panel.search.setFocus()
    else:
        workspace.search.begin()


def _naming_latest(verb: str, commands: Sequence[Command]) -> str:
    return f"{verb}: {literal(commands[-1].label)}" if commands else verb


class Menus:
    """The menus of the main window, which act on the workspace that is attached."""

    def __init__(self, window: QMainWindow, commands: WindowCommands) -> None:
        self._window = window
        self._commands = commands
        self._workspace: Workspace | None = None
        self._conditions: dict[QAction, Condition] = {}
        self._format_lists: list[Call] = []
        self.exports = QMenu("&Export", window)
        bar = window.menuBar()
        self._fill_file(bar.addMenu("&File"))
        self._edit = bar.addMenu("&Edit")
        self._fill_edit(self._edit)
        self._fill_view(bar.addMenu("&View"))
        self._fill_plan(bar.addMenu("&Plan"))
        help_ = bar.addMenu("&Help")
        self._always(help_, "&How to plan with VCMS", "F1", lambda: HelpDialog(window).show())
        self._always(help_, "&Plugins", "", lambda: PluginsDialog(window).open())
        self.refresh()

    def attach(self, workspace: Workspace | None) -> None:
        """Has the menus act on this workspace, or on none."""
        self._workspace = workspace
        if workspace:
            for list_formats in self._format_lists:
                list_formats()
            self._edit.addActions(workspace.data.view.actions())
            workspace.changed.connect(self.refresh)
            workspace.session.undo_stack.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        """Enables the entries whose conditions hold."""
        workspace = self._workspace
        for action, condition in self._conditions.items():
            action.setEnabled(bool(workspace and condition(workspace)))
        self._undo.setText(_naming_latest("&Undo", workspace.session.undo_stack.done if workspace else ()))
        self._redo.setText(_naming_latest("&Redo", workspace.session.undo_stack.undone if workspace else ()))
        if workspace:
            for action in workspace.data.view.actions():
                action.setEnabled(workspace.view is workspace.data)

    def _fill_file(self, menu: QMenu) -> None:
        commands = self._commands
        self._always(menu, "&New project", "Ctrl+N", commands.new_project)
        self._always(menu, "&Open…", "Ctrl+O", commands.ask_to_open)
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._list_recent)
        self._always(menu, "&Import…", "Ctrl+I", commands.ask_to_import)
        self._add(menu, "Save &as…", "Ctrl+Shift+S", lambda _: commands.save_as(), _is_idle)
        menu.addMenu(self.exports)
        self._fill_exports(self.exports)
        self._add(menu, "&Print…", "Ctrl+P", _print, lambda w: _shows_schedule(w) or _has_plan(w))
        menu.addSeparator()
        self._add(menu, "&Close the project", "Ctrl+W", lambda _: commands.close_project())
        self._always(menu, "&Quit", "Ctrl+Q", self._window.close)

    def _fill_exports(self, menu: QMenu) -> None:
        self._add(menu, "The &report for the manager, as PDF…", "", export_commands.printed_report, _has_plan)
        self._add(menu, "The plan to &Excel…", "Ctrl+E", partial(export_commands.report, "xlsx"), _has_plan)
        self._add(menu, "The plan as a &web page…", "", partial(export_commands.report, "html"), _has_plan)
        self._add_formats(menu, "The plan in &any format", "write_result", export_commands.report, _has_plan)
        self._add(menu, "A sheet for each cell, as &PDF…", "", export_commands.cell_sheets, _has_plan)
        self._add(menu, "The &order list for the ERP…", "", lambda w: ask_to_export_orders(w.session, w), _has_orders)
        self._add(menu, "This p&icture…", "", export_commands.picture, lambda w: w.view and w.view.picture)
        menu.addSeparator()
        self._add(menu, "The &data to Excel…", "", partial(export_commands.data, "xlsx"), _has_shop)
        self._add_formats(menu, "The data in a&ny format", "write_shop", export_commands.data, _has_shop)
        self._add_formats(menu, "The integer pro&gram", "write_formulation", export_commands.formulation, _has_shop)
        self._add(menu, "A workbook to &fill in…", "", partial(export_commands.template, "xlsx"))

    def _fill_edit(self, menu: QMenu) -> None:
        def can_undo(workspace: Workspace) -> bool:
            return bool(workspace.session.undo_stack.done) and _is_idle(workspace)

        def can_redo(workspace: Workspace) -> bool:
            return bool(workspace.session.undo_stack.undone) and _is_idle(workspace)

        self._undo = self._add(menu, "&Undo", "Ctrl+Z", lambda w: w.session.undo_stack.undo(), can_undo)
        self._redo = self._add(menu, "&Redo", "Ctrl+Y; Ctrl+Shift+Z", lambda w: w.session.undo_stack.redo(), can_redo)
        self._add(menu, "&Find", "Ctrl+F", _find)
        self._add(menu, "&Search the project", "Ctrl+K", lambda w: w.search.begin())
        menu.addSeparator()

    def _fill_view(self, menu: QMenu) -> None:
        for number, (question, pages) in enumerate(PAGES_BY_QUESTION.items(), 1):
            self._add(menu, question, f"Ctrl+{number}", partial(Workspace.go_to_question, question=question))
            for page in (own.name for own in pages):
                go_there = partial(Workspace.go_to, page=page)
                self._add(menu, f"    {literal(page)}", "", go_there, partial(Workspace.is_listed, page=page))
            menu.addSeparator()
        self._add(menu, "&Earlier period", "Alt+Left", lambda w: w.step_period(-1), _has_plan)
        self._add(menu, "&Later period", "Alt+Right", lambda w: w.step_period(1), _has_plan)
        menu.addSeparator()
        themes = QActionGroup(menu)
        for name, text in {"system": "As the s&ystem", "light": "Li&ght", "dark": "Dar&k"}.items():
            action = themes.addAction(self._always(menu, text, "", partial(self._commands.set_theme, name)))
            action.setCheckable(True)
            action.setChecked(name == preferences.settings().value("theme", "system"))

    def _fill_plan(self, menu: QMenu) -> None:
        solve_again = partial(Workspace.solve, from_shown=True)
        self._add(menu, "&Solve", "F5", Workspace.solve, _is_idle)
        self._add(menu, "Solve &again from this plan", "Shift+F5", solve_again, _is_settled)
        self._add(menu, "Solve with &options…", "Ctrl+F5", Workspace.ask_options, _is_idle)
        self._add(menu, "S&top", "Ctrl+.", _stop, lambda w: not _is_idle(w))
        menu.addSeparator()
        self._add(menu, "&What if…", "", lambda w: w.scenarios.what_if(), _is_idle)
        self._add(menu, "A&dopt these cells as today's…", "", Workspace.adopt, _is_settled)
        menu.addSeparator()
        self._add(menu, "Make the s&chedule", "F6", Workspace.make_schedule, _is_idle)
        self._add(menu, "&Plan the schedule again…", "Shift+F6", lambda w: w.schedule.plan_again(), _shows_schedule)

    def _always(self, menu: QMenu, text: str, keys: str, call: Call) -> QAction:
        """Adds an entry that is always enabled."""
        action = menu.addAction(text)
        action.setShortcuts(QKeySequence.listFromString(keys))
        action.triggered.connect(lambda: call())
        return action

    def _add(
        self, menu: QMenu, text: str, keys: str, call: Callable[[Workspace], object], condition: Condition = bool
    ) -> QAction:
        """Adds an entry that needs an open project."""
        action = self._always(menu, text, keys, partial(self._with_workspace, call))
        self._conditions[action] = condition
        return action

    def _with_workspace(self, call: Callable[[Workspace], object]) -> None:
        if self._workspace:
            call(self._workspace)

    def _add_formats(
        self, menu: QMenu, text: str, job: str, export: Callable[[str, Workspace], object], condition: Condition
    ) -> None:
        """Adds a submenu with an entry for each ending of the formats that have the function `job`."""

        def list_formats() -> None:
            submenu.clear()
            for ending, format_ in export_commands.formats_that(job).items():
                entry = literal(f"{format_.name} (.{ending})…" if ending else f"{format_.name} (a folder)…")
                action = self._always(submenu, entry, "", partial(self._with_workspace, partial(export, ending)))
                action.setToolTip(tip(format_.help))

        submenu = menu.addMenu(text)
        submenu.setToolTipsVisible(True)
        self._format_lists.append(list_formats)
        self._conditions[submenu.menuAction()] = condition

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in preferences.recent():
            self._recent.addAction(literal(str(path)), partial(self._commands.open_files, [path]))
