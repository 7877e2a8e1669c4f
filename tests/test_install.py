"""The ways in: the README's command, and pip outside the checkout. `.ci/run` itself sets up a bare copy."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig

from shops import OPTIMAL_PLAN, ROOT


def run(*command, cwd, **environment):
    command, environment = list(map(str, command)), os.environ | environment
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def test_the_demo_solves_the_example():
    assert "Moves that stay inside a cell" in run(sys.executable, "dev.py", "demo", cwd=ROOT).stdout


def test_pip_installs_from_a_git_url_and_the_first_solve_says_that_it_compiles(tmp_path):
    copy, site = tmp_path / "copy", tmp_path / "site"
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__"))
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
