"""Takes the manual's pictures of the desktop app. With --all, it takes every page of a shop, light and dark."""

import argparse
import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QWidget

import vcms_api
from vcms_desktop.app import main_window
from vcms_desktop.dialogs.solve_options import SolveOptionsDialog
from vcms_desktop.dialogs.what_if import WhatIfDialog
from vcms_desktop.launch import unhook_imports
from vcms_desktop.pages.catalogue import PAGE_NAMES
from vcms_desktop.state.results import Choice
from vcms_desktop.state.solving import SolveOptions
from vcms_desktop.state.task_queue import TaskQueue
from vcms_desktop.wizard.dialog import ImportWizard

ROOT = Path(__file__).parents[1]
EXPORTS = ROOT / "docs/exports"
MANUAL = {"light-import", "light-overview", "light-cells", "light-floor", "dark-matrix", "light-schedule"}
"""The manual's pictures. All show the shop of the README's demo."""


def pause(seconds: float) -> None:
    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", type=Path, metavar="FOLDER")
    parser.add_argument("--shop", default=str(EXPORTS))
    parser.add_argument("--size", default="1366x768")
    parser.add_argument("--method", default="lexicographic")
    parser.add_argument("--seconds", type=float, default=8)
    options = parser.parse_args()
    folder = options.all or ROOT / "docs/images"
    folder.mkdir(parents=True, exist_ok=True)

    exports = sorted(EXPORTS.glob("*.csv"))

    def take(widget: QWidget, name: str) -> None:
        pause(0.15)
        if options.all or name in MANUAL:
            widget.grab().save(str(folder / f"{name}.png"))

    unhook_imports()
    QApplication([])
    with tempfile.TemporaryDirectory() as home, vcms_api.keep_warm():
        os.environ["VCMS_HOME"] = home
        with main_window() as window:
            window.resize(*map(int, options.size.split("x")))
            window.show()
            take(window, "light-start")
            name = "Gear shop" if options.shop == str(EXPORTS) else Path(options.shop.removeprefix("example:")).stem
            path = Path(home) / "Plans" / f"{name}.vcms"
            workspace = window.open_project(vcms_api.Project.create(path, vcms_api.load(options.shop)).path)
            session = workspace.session
            session.solving.options_by_model[session.document.model.name] = SolveOptions(
                method=options.method, time_limit=options.seconds
            )
            workspace.solve()
            while session.is_busy and len({value for _, value in session.solving.curve}) < 3:
                pause(0.1)
            take(window, "light-solving")
            while session.is_busy:
                pause(0.1)
            if session.document.tables["orders"]:
                session.solving.options_by_model["schedule"] = SolveOptions(time_limit=options.seconds)
                workspace.make_schedule()
                while session.is_busy:
                    pause(0.1)
            first_part = next(part for cell in session.results.scene.cells for part in cell.parts)
            for theme in ("light", "dark"):
                window.set_theme(theme)
                for page in filter(workspace.is_listed, PAGE_NAMES):
                    workspace.go_to(page)
                    session.results.select(Choice("part", first_part) if page == "Cells" else None)
                    while any(queue.is_busy for queue in window.findChildren(TaskQueue)):
                        pause(0.1)
                    take(window, f"{theme}-{workspace.page.lower()}")
                wizard = ImportWizard(session, exports, window)
                wizard.replaces.setChecked(True)
                dialogs = {
                    "import": wizard,
                    "options": SolveOptionsDialog(session, window),
                    "what-if": WhatIfDialog(session, window),
                }
                for name, dialog in dialogs.items():
                    dialog.open()
                    pause(1)
                    take(dialog, f"{theme}-{name}")
                    if dialog is wizard:
                        wizard.accept()
                        take(dialog, f"{theme}-totals")
                    dialog.reject()


if __name__ == "__main__":
    main()
