"""Runs the manual's commands and code, and holds its tables to the declarations."""

import re
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir
from importlib import import_module

import pytest

import vcms_api
from declaring import registered
from shops import ROOT, vcms
from vcms_plugins.models.shop.score.objectives import TERMS
from vcms_plugins.models.shop.score.rules import RULES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(r"(?:`([\w.-]+)`:\n\n)?```(\w+)\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def by_work_done(arguments):
    """A heuristic gets a few iterations in place of a few seconds, which is quicker, and the same on any machine."""
    if "--time-limit" not in arguments or re.search("milp|cpsat", " ".join(arguments)):
        return arguments
    at = arguments.index("--time-limit")
    return [*arguments[:at], "--set", "iterations=30", *arguments[at + 2 :]]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_commands_and_code_of_a_page_run(page, tmp_path):
    shutil.copytree(ROOT / "docs/exports", tmp_path / "docs/exports")
    script = ""
    for file, language, text in blocks(page):
        if language in ("csv", "txt"):
            (tmp_path / file).write_text(text)
        if language == "python":
            script += text
        for line in text.splitlines() if language == "sh" else ():
            program, *arguments = shlex.split(line, comments=True)
            if program == "vcms":
                done = vcms(*by_work_done(arguments), cwd=tmp_path)
                assert done.returncode == 0, done.stderr
            elif arguments[0] == "benchmarks/run.py":  # the long ones stay out of the tests
                subprocess.run([sys.executable, arguments[0], "start"], cwd=ROOT, check=True)
            else:
                assert (ROOT / arguments[0]).exists()  # test_install.py, test_process.py and .ci/run run these
    with chdir(tmp_path), registered():  # what a page registers is forgotten afterwards
        exec(script, {"__name__": "__main__"})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        text = (page.parent / file if file else page).read_text("utf-8", "replace")
        headings = [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in re.findall("(?m)^#+ (.*)", text)]
        assert not anchor or anchor in headings


def column_lines(columns):
    for column in columns:
        kind = ", ".join(f"`{choice}`" for choice in column.choices) or column.holds or column.type
        role = ", ".join(["key"] * column.key + ["required"] * column.required)
        yield f"| `{column.name}` | {kind}{' above 0' * column.positive} | {role} | {column.help} |"


def test_the_manual_lists_every_table_as_it_is_declared():
    text = (ROOT / "docs/tables.md").read_text("utf-8")
    for table in (*vcms_api.TABLES.values(), *vcms_api.PLAN_TABLES.values()):
        assert table.help in text
        assert "\n".join(column_lines(table.columns)) in text
    assert "\n".join(column_lines(vcms_api.SETTINGS.values())) in text


def test_the_manual_has_the_models_rules_and_terms_in_the_order_of_the_code():
    text = (ROOT / "docs/models/shop.md").read_text("utf-8").partition("## Defaults")[0]
    named = [name for line in text.splitlines() if line.startswith("| `") for name in line.split("|")[1].split(",")]
    assert [name.strip(" `") for name in named] == ["figures", "names", *RULES, *(term.__name__ for term in TERMS)]


def test_the_schedules_page_has_what_the_model_reads_and_its_objectives():
    model, text = vcms_api.plugins().models["schedule"], (ROOT / "docs/models/schedule.md").read_text("utf-8")
    for table, own in model.reads.items():
        assert not own or f"| {table} | {', '.join(f'`{column}`' for column in own)} |" in text
    assert re.findall(r"(?m)^\| `(\w+)`", text.partition("## Objectives")[2]) == [own.name for own in model.objectives]


@pytest.mark.parametrize("name", ["cubic", "routes", "reliability", "workforce", "production", "grouping"])
def test_a_models_page_has_its_columns_rules_and_terms_in_the_order_of_the_code(name):
    columns, _, rest = (ROOT / f"docs/models/{name}.md").read_text("utf-8").partition("## Rules")
    for table, own in vcms_api.plugins().models[name].reads.items():
        assert not own or f"| {table} | {', '.join(f'`{column}`' for column in own)} |" in columns
    score = import_module(f"vcms_plugins.models.{name}.score")
    named = [name for line in rest.splitlines() if line.startswith("| `") for name in line.split("|")[1].split(",")]
    expected = [*list(score.RULES)[2:], *(term.__name__ for term in getattr(score, "TERMS", ()))]
    if name == "grouping":
        expected = [*score.RULES, "inside", "exceptions", "voids"]
    assert [own.strip(" `") for own in named if own.count("`") == 2 and own.strip().endswith("`")] == expected
