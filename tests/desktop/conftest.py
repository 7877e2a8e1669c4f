import os

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from planner import Planner
from vcms_desktop.app import main_window


@pytest.fixture
def planner(qtbot, tmp_path, monkeypatch):
    monkeypatch.setenv("VCMS_HOME", str(tmp_path))
    with main_window() as window:
        window.resize(1366, 768)
        window.show()
        planner = Planner(qtbot, window)
        planner.focus()
        yield planner
        assert "failed" not in window.trouble.text.text()
    window.deleteLater()
