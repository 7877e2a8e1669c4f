"""The example plugins and what `vcms plugins new` writes, installed by pip, in processes of their own."""

import json
import os
import subprocess
import sys

from shops import ROOT, needs_ortools, vcms

USE = """
import json, tempfile
from PySide6.QtWidgets import QApplication
import vcms_api as v
from vcms_desktop.app import main_window
from vcms_desktop.dialogs.solve_options import SolveOptionsDialog

app, found = QApplication([]), {}
with v.keep_warm(), main_window() as window:
    for model, solver in (
        ("crossings", "milp"), ("crossings", "cpsat"), ("crossings", "ga"), ("crossings", "anneal"),
        ("even", "milp"), ("even", "my-climb"),
    ):
        options = {} if solver in ("milp", "cpsat") else {"iterations": 200}
        result = v.solve(v.load(f"example:{model}"), solver=solver, options=options)
        found[f"{model} {solver}"] = [*result.plans[0].objectives.values(), result.status]
    window.open_example("crossings")
    dialog = SolveOptionsDialog(window.workspace.session, window)
    found["form"] = [box.itemText(at) for box in dialog.boxes.values() for at in range(box.count())]
    dialog.boxes["Solver"].setCurrentText("anneal")
    dialog.boxes["Solver"].activated.emit(0)
    found["fields"] = list(dialog.editors["Solver"].fields)
print(json.dumps(found))
"""


@needs_ortools
def test_they_are_listed_solve_show_in_the_desktops_form_and_pass_their_own_tests(tmp_path):
    def run(*arguments):
        done = subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    site = tmp_path / "site"
    environment = os.environ | {"PYTHONPATH": str(site), "VCMS_HOME": str(tmp_path), "QT_QPA_PLATFORM": "offscreen"}
    vcms("plugins", "new", "my-climb", cwd=tmp_path)
    vcms("plugins", "new", "even", "--model", cwd=tmp_path)
    folders = [tmp_path / "my-climb", tmp_path / "even", ROOT / "examples/anneal", ROOT / "examples/crossings"]
    run("-m", "pip", "install", "--no-deps", "--no-build-isolation", "--target", site, *folders)

    listed = json.loads(run("-m", "vcms_api", "plugins", "--json"))
    names = {"my-climb", "even", "anneal", "crossings"}
    assert (names - {each["name"] for each in listed["solvers"] + listed["models"]}, listed["errors"]) == (set(), [])
    found = json.loads(run("-c", USE))
    assert names <= set(found.pop("form"))
    assert found.pop("fields") == ["iterations", "heat", "cycle"]
    # Only the 30 brackets leave the saw's cell. And 16 hours split into 5 + 3 and 5 + 2 + 1.
    assert found == {
        "crossings milp": [30, "optimal"], "crossings cpsat": [30, "optimal"], "crossings ga": [30, "feasible"],
        "crossings anneal": [30, "feasible"], "even milp": [8, "optimal"], "even my-climb": [8, "feasible"],
    }  # fmt: skip
    (tmp_path / "briefly.py").write_text("from vcms_api.testing import SolverTests\nSolverTests.seconds = 0.1\n")
    environment["PYTHONPATH"] += os.pathsep + str(tmp_path)
    tests = run(
        "-m",
        "pytest",
        "-p",
        "briefly",
        "-p",
        "no:pytest-qt",
        "-c",
        os.devnull,
        "--rootdir",
        tmp_path,
        *(own / "tests" for own in folders),
    )
    assert "26 passed" in tests


def test_the_example_solver_has_under_sixty_lines():
    assert len((ROOT / "examples/anneal/vcms_anneal/__init__.py").read_text().splitlines()) < 60
