"""The ways in: the README's command, and pip outside the checkout. `.ci/run` itself sets up a bare copy."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig

import pytest

from shops import OPTIMAL_PLAN, ROOT


def run(*command, cwd, **environment):
    command, environment = list(map(str, command)), os.environ | environment
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def figures_in(text, row):
    """Gives today's figure and the proposal's, from a row of the manager's page."""
    return [float(figure) for figure in re.search(rf"{row} +([\d.]+)\D+([\d.]+)", text).groups()]


def test_the_demo_does_the_whole_job_and_gives_what_the_readme_shows():
    printed, shown = run(sys.executable, "dev.py", "demo", cwd=ROOT).stdout, (ROOT / "README.md").read_text("utf-8")
    for row in ("Mean lead time", "Orders on time", "Moves inside a cell"):
        assert figures_in(printed, row)[0] == pytest.approx(figures_in(shown, row)[0], rel=0.05)
    today, proposal = figures_in(printed, "Moves inside a cell")
    assert proposal > today  # by how much depends on how far the search gets in its time
    assert "WO-4101" in (ROOT / "build/demo/monday.html").read_text("utf-8")
    assert "Mean lead time" in (ROOT / "build/demo/manager.html").read_text("utf-8")


def test_pip_installs_from_a_git_url_and_the_first_solve_says_that_it_compiles(tmp_path):
    copy, site = tmp_path / "copy", tmp_path / "site"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "build"))
    for command in ("init", "add .", "-c user.name=test -c user.email=test@example.org commit -m copy"):
        run("git", *command.split(), cwd=copy)
    pip = (sys.executable, "-m", "pip", "install", "--no-deps", "--no-compile", "--no-build-isolation")
    run(*pip, "--target", site, f"git+{copy.as_uri()}", cwd=tmp_path)

    def installed(*arguments):
        """-S keeps the checkout off the path, so that only the wheel can answer."""
        path = os.pathsep.join([str(site), sysconfig.get_path("purelib")])
        return run(sys.executable, "-S", *arguments, cwd=tmp_path, PYTHONPATH=path, VCMS_CACHE_DIR=str(tmp_path))

    checked = installed("-m", "vcms_api", "check", "example:small", OPTIMAL_PLAN, "--json")
    assert json.loads(checked.stdout)["plans"][0]["feasible"]
    solved = installed("-m", "vcms_api", "solve", "example:grouping", "--set", "iterations=100", "--out", "plan.html")
    assert "Compiling the search" in solved.stderr
    assert (site / "vcms_desktop/widgets/style.qss").exists()
