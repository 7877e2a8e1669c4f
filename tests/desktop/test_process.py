"""The app as a process of its own."""

import os
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

import vcms_api
from vcms_desktop.launch import advise_on

BUSY_PLANNER = """
import itertools, sys
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
import vcms_api
from vcms_desktop.app import main_window
from vcms_desktop.state.solving import SolveOptions

app, numbers = QApplication([]), itertools.count(100_001)  # none is the quantity that stands there
with vcms_api.keep_warm(), main_window() as window:
    window.show()
    workspace = window.open_project(Path(sys.argv[1]))
    endless = SolveOptions(solver="search", time_limit=3600)
    workspace.session.solving.options_by_model["shop"] = endless
    workspace.solve()
    workspace.data.open_table("demand")

    def edit():
        if workspace.session.results.scene:
            workspace.data.view.setCurrentIndex(workspace.data.editor_model.index(0, 1))
            app.clipboard().setText(str(number := next(numbers)))
            workspace.data.view.paste()
            print(number, flush=True)

    QTimer(app, interval=1, timeout=edit).start()
    app.exec()
"""


def test_an_app_that_is_killed_in_mid_edit_and_mid_solve_loses_no_edit_and_leaves_no_solver(tmp_path):
    shop = vcms_api.load("example:gearworks")
    path = vcms_api.Project.create(tmp_path / "shop.vcms", shop).path
    environment = os.environ | {"VCMS_HOME": str(tmp_path)}
    with psutil.Popen([sys.executable, "-c", BUSY_PLANNER, path], stdout=subprocess.PIPE, env=environment) as app:
        said = b"".join(app.stdout.readline() for _ in range(10))
        solvers = app.children(recursive=True)
        app.kill()
        finished = int((said + app.stdout.read()).split()[-1])
    assert solvers
    for solver in solvers:  # one that stays holds up the test until pytest fails it
        with suppress(psutil.NoSuchProcess):
            while solver.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.02)
    (edited,) = set(vcms_api.load(path).demand) - set(shop.demand)
    assert edited.quantity in (finished, finished + 1)


def test_missing_libraries_are_named_with_the_command_that_installs_them():
    linked = """
        libQt6Core.so.6 => /somewhere/libQt6Core.so.6 (0x00007f)
        libxcb-icccm.so.4 => not found
        libEGL.so.1 => not found
        libxkbcommon-x11.so.0 => not found
    """
    assert "sudo apt install libegl1 libxcb-icccm4 libxkbcommon-x11-0\n" in advise_on(linked)
    assert advise_on(linked.replace("not found", "/lib/it.so")) is None


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_without_a_screen_it_says_so():
    environment = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")}
    done = subprocess.run([sys.executable, "-m", "vcms_desktop"], env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stderr[:18]) == (1, "There is no screen")
