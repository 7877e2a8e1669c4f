import os

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from planner import Planner
from vcms_desktop.app import main_window
from vcms_desktop.state.schedule.scheduling import Scheduling
from vcms_desktop.state.solving import Solving


@pytest.fixture
def planner(qtbot, tmp_path, monkeypatch):
    monkeypatch.setenv("VCMS_HOME", str(tmp_path))
    monkeypatch.setattr(Solving, "warm_up", lambda _: None)  # a timer starts it, in the middle of any test
    monkeypatch.setattr(Scheduling, "warm_up", lambda _: None)
    with main_window() as window:
        window.resize(1366, 768)
        window.show()
        planner = Planner(qtbot, window)
        planner.focus()
        yield planner
        assert "failed" not in window.error_banner.text.text()
    window.deleteLater()
