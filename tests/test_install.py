"""The ways in: the README's one command on a bare copy, and pip outside the checkout."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from shops import OPTIMAL_PLAN, ROOT

pytestmark = pytest.mark.timeout(900)


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def test_one_command_sets_up_and_solves_and_pip_installs_from_a_git_url(tmp_path, monkeypatch):
    monkeypatch.setenv("VCMS_CACHE_DIR", str(tmp_path / "cache"))
    copy, tools = tmp_path / "copy", tmp_path / ("copy/.venv/Scripts" if os.name == "nt" else "copy/.venv/bin")
    shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    for command in ("init", "add .", "-c user.name=test -c user.email=test@example.org commit -m copy"):
        run("git", *command.split(), cwd=copy)

    demo = run(sys.executable, "dev.py", "demo", cwd=copy)
    assert "Compiling the search" in demo.stderr
    assert "Moves that stay inside a cell" in demo.stdout

    # pip builds a wheel from the URL. With the sources gone, only that wheel can answer.
    run(tools / "pip", "install", "--force-reinstall", "--no-deps", f"git+{copy.as_uri()}", cwd=tmp_path)
    for package in ("vcms_api", "plugins"):
        shutil.rmtree(copy / package)
    checked = run(tools / "vcms", "check", "example:small", OPTIMAL_PLAN, "--json", cwd=tmp_path)
    assert json.loads(checked.stdout)["plans"][0]["feasible"]
    solved = run(tools / "vcms", "solve", "example:gearworks", "--set", "iterations=100", "--json", cwd=tmp_path)
    assert json.loads(solved.stdout)["status"] == "feasible"
