"""The main window: opens and closes projects, and tells what has gone wrong."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from vcms_api import InputError, Project, Shop, load, plugins
from vcms_desktop import export_commands
from vcms_desktop.dialogs import files
from vcms_desktop.menus import Menus, WindowCommands
from vcms_desktop.pages.catalogue import PAGE_NAMES, SECTIONS
from vcms_desktop.pages.start import StartPage
from vcms_desktop.state import preferences
from vcms_desktop.state.session import Session
from vcms_desktop.state.warming import Warming
from vcms_desktop.state.wording import in_planners_words
from vcms_desktop.widgets import theme
from vcms_desktop.widgets.controls import Banner, button, column, frame, label, tip
from vcms_desktop.widgets.icons import APP_ICON
from vcms_desktop.wizard.dialog import ImportWizard
from vcms_desktop.workspace import Workspace

_WARM_UP_DELAY = 2500
"""Milliseconds. A saved plan is opened in these, and warming up the solver would slow that down."""


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace: Workspace | None = None
        self.warming = Warming()
        self.setWindowIcon(QIcon(APP_ICON))
        self.setAcceptDrops(True)
        self.error_banner = Banner(button("Close", lambda: self.error_banner.hide()))
        self.start = StartPage(self.ask_to_import, self.new_project, self.ask_to_open)
        self._stack = QStackedWidget()
        self.start.example_wanted.connect(self.open_example)
        self.start.project_wanted.connect(lambda path: self.open_files([path]))
        self._stack.addWidget(self.start)
        self.setCentralWidget(frame(column(self.error_banner, self._stack, gap=0)))
        self._place = label("", "faint")
        self.statusBar().addPermanentWidget(self._place)
        commands = WindowCommands(
            new_project=self.new_project,
            ask_to_open=self.ask_to_open,
            ask_to_import=self.ask_to_import,
            open_files=self.open_files,
            save_as=self.save_as,
            close_project=self.close_project,
            set_theme=self.set_theme,
        )
        self.menus = Menus(self, commands)
        self.resize(1280, 760)
        geometry = preferences.settings().value("geometry")
        if isinstance(geometry, QByteArray):
            self.restoreGeometry(geometry)
        QApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)
        self._apply_theme()
        self.setWindowTitle("VCMS")

    def complain(self, text: str) -> None:
        self.error_banner.say(text, "error")
        self.statusBar().clearMessage()

    def _tell(self, text: str) -> None:
        self.statusBar().showMessage(in_planners_words(text))

    def set_theme(self, name: str) -> None:
        preferences.settings().setValue("theme", name)
        self._apply_theme()

    def _apply_theme(self) -> None:
        theme.apply(str(preferences.settings().value("theme", "system")))
        if self.workspace:
            self.workspace.refresh()

    def open_project(self, path: Path) -> Workspace:
        if self.workspace:  # it may be the same file
            self.workspace.data.view.finish_edit()
        session = Session(path, SECTIONS, self.warming)
        self.close_project()
        self.workspace = workspace = Workspace(session, self.ask_to_import, self.menus.exports)
        session.setParent(workspace)
        session.failed.connect(self.complain)
        session.said.connect(self._tell)
        workspace.sheets_wanted.connect(partial(export_commands.cell_sheets, workspace))
        session.undo_stack.changed.connect(self.error_banner.hide)
        workspace.solve_button.pressed.connect(self.error_banner.hide)
        self._stack.setCurrentIndex(self._stack.addWidget(workspace))
        self.menus.attach(workspace)
        page = preferences.settings().value("page")
        if session.project.runs() and page in PAGE_NAMES:
            workspace.go_to(str(page))
        workspace.nav.setFocus()
        self.setWindowTitle(f"{path.stem} – VCMS")
        self._place.setText(f"Saved in {path.absolute().parent.name}/{path.name}  ")
        self._place.setToolTip(tip(str(path.absolute())))
        preferences.remember(path)
        QTimer.singleShot(_WARM_UP_DELAY if session.runs else 0, session, session.solving.warm_up)
        return workspace

    def close_project(self) -> None:
        self.error_banner.hide()
        workspace = self.workspace
        if workspace:
            workspace.data.view.finish_edit()
            preferences.settings().setValue("page", workspace.page)
            workspace.session.close()
            self.workspace = None
            self._stack.removeWidget(workspace)
            workspace.deleteLater()
            self.start.refresh()
            self.menus.attach(None)
            self.setWindowTitle("VCMS")
            self._place.clear()
            self.statusBar().clearMessage()

    def new_project(self, name: str = "New project", shop: Shop | None = None) -> Workspace:
        path = Project.create(preferences.free_path(name), shop).path
        preferences.keep_options(path, {})  # a project that was deleted may have had this name
        return self.open_project(path)

    def begin(self, paths: Sequence[Path]) -> None:
        """Opens the files that the app was started with. Without any, it warms up for the model of most projects."""
        self.open_files(paths)
        if self.workspace is None and "shop" in plugins().models:
            self.warming.begin(plugins().models["shop"])

    def open_example(self, name: str) -> None:
        self.new_project(name, load(f"example:{name}")).solve()

    def open_files(self, paths: Sequence[Path]) -> None:
        """A project is opened. Anything else is imported, into a new project if none is open."""
        try:
            projects = [path for path in paths if path.suffix.lower() == ".vcms"]
            if len(projects) == 1:
                self.open_project(projects[0])
                self.open_files([path for path in paths if path not in projects])
            elif len(paths) == 1 and not self.workspace and str(paths[0]).startswith("example:"):
                self.new_project(paths[0].name.removeprefix("example:"), load(str(paths[0])))
            elif paths:
                self._import(paths)
        except InputError as error:
            self.complain(str(error))

    def _import(self, paths: Sequence[Path]) -> None:
        is_new = self.workspace is None
        workspace = self.workspace or self.new_project(paths[0].absolute().stem)
        wizard = ImportWizard(workspace.session, paths, self)
        wizard.accepted.connect(lambda: workspace.go_to("Cells" if is_new else "Data"))
        if is_new:
            wizard.rejected.connect(self._discard_project)
        wizard.open()

    def _discard_project(self) -> None:
        """Deletes the project that was made for a cancelled import, unless another program has filled it."""
        if not self.workspace:
            return
        self.workspace.session.reload()
        if self.workspace.session.document.is_empty:
            path = self.workspace.session.project.path
            self.close_project()
            path.unlink()
            self.start.refresh()

    def ask_to_open(self) -> None:
        files.ask_for_files(self, self.open_files, is_project=True)

    def ask_to_import(self) -> None:
        files.ask_for_files(self, self.open_files, is_project=False)

    def save_as(self) -> None:
        def copy(target: Path) -> None:
            project.copy(target)
            preferences.keep_options(target, preferences.options(project.path))
            self.open_project(target)

        if self.workspace:
            self.workspace.data.view.finish_edit()
            project = self.workspace.session.project
            files.ask_for_target(self, project.path.stem, ["vcms"], copy)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if files.dropped_files(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        self.open_files(files.dropped_files(event))

    def closeEvent(self, event: QCloseEvent) -> None:
        preferences.settings().setValue("geometry", self.saveGeometry())
        self.warming.stop()
        self.close_project()

    def event(self, event: QEvent) -> bool:
        """Painting passes through here, and so takes Python's lock once, not for every field of a table."""
        is_back = event.type() == QEvent.Type.WindowActivate
        if is_back and self.workspace and not self.workspace.session.search:
            self.workspace.session.reload()
        return super().event(event)
