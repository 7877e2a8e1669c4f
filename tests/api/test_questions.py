"""The command line's side of an import's questions, with a small format that asks."""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest

import vcms_api
from shops import vcms
from vcms_api import Fault, Format, Notes, Project, Question, RawTable, Reading, SheetMapping, SheetReport
from vcms_api.cli import importing, questions
from vcms_api.plugin import registry

SOURCE = "Ann's jobs.ask"
UNIT = Question(
    f"{SOURCE}:unit", 'What is "Run" in?', ("minutes", "hours", "1 = a $shift"),
    effects=("0.5 hours", "30 hours", ""), source=SOURCE, about=("Run",), rows=((2, ("[bold]Pin", "30", "2")),),
)  # fmt: skip
SHIFT = Question(f"{SOURCE}:shift", "How long is a shift?", ("8", "12"), source=SOURCE)


def read(sources):
    """Asks for the unit of a time of 30, and then, if that is shifts, for their length."""
    kept = next((mapping.answers for mapping in sources.mappings if mapping.source == SOURCE), {})
    answers = {**kept, **{key.partition(":")[2]: choice for key, choice in sources.answers.items()}}
    hours = {"minutes": 1 / 60, "hours": 1, "1 = a $shift": int(answers.get("shift", 0))}.get(answers.get("unit"))
    sheet = SheetReport(
        SheetMapping(SOURCE, "none", headings=("Item", "Run", "Crew"), answers=answers),
        uses={"Crew": "multiplies the hours"}, encoding="Windows-1252",
    )  # fmt: skip
    row = {"part": "Pin", "operation": 10, "machine": "Saw", "time": 30 * (hours or 1)}
    bad_rows = map(int, sources.paths[0].read_text().split())
    return Reading(
        (RawTable("routings", SOURCE, [row]),),
        notes=Notes(sheets=(sheet,), assumed=("A harmless guess.",), warnings=("A risky guess.",)),
        faults=tuple(Fault(f'"x{n}" is not a number.', SOURCE, n, "Run") for n in bad_rows),
        questions={None: (UNIT,), 0: (SHIFT,)}.get(hours, ()),
    )


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setattr(registry._State, "current", vcms_api.plugins())
    vcms_api.register(Format(name="asking", help="Asks.", endings=(".ask",), read=read))
    (tmp_path / SOURCE).write_text("")
    return lambda *arguments: vcms("import", SOURCE, *arguments, cwd=tmp_path)


def typing(monkeypatch, *replies):
    monkeypatch.setattr(importing, "_may_prompt", lambda request: True)
    monkeypatch.setattr("builtins.input", mock.Mock(side_effect=replies))


def time_in(path):
    return vcms_api.load(path).routings[0].time


def test_a_script_gets_the_question_and_flags_that_can_be_pasted(run, tmp_path):
    done = run("--out", "shop.vcms")
    assert (done.returncode, (tmp_path / "shop.vcms").exists()) == (2, False)
    assert all(text in done.stderr for text in (UNIT.text, "[bold]Pin", "1. minutes (gives 0.5 hours)"))
    flags = [shlex.split(line) for line in done.stderr.splitlines() if line.strip().startswith("--answer")]
    assert SHIFT.text in run("--out", "shop.vcms", *flags[2]).stderr
    assert run("--out", "shop.vcms", *flags[2], "--answer", f"{SHIFT.id}=8").returncode == 0
    assert time_in(tmp_path / "shop.vcms") == 240


def test_a_flag_for_windows_has_double_quotes():
    with mock.patch("sys.platform", "win32"):
        assert questions.answer_flag("a&b", 'the "Run"') == '--answer "a&b=the ""Run"""'


def test_json_holds_the_questions_apart_from_the_faults(run, tmp_path):
    (tmp_path / SOURCE).write_text("7")
    done = run("--out", "shop", "--json")
    printed = json.loads(done.stdout)
    assert (done.returncode, printed["questions"]) == (2, [UNIT.to_dict()])
    assert printed["faults"] == [f'{SOURCE}, row 7, column Run: "x7" is not a number.']
    assert printed["faults"][0] in done.stderr
    assert printed["sheets"][0]["encoding"] == "Windows-1252"


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["nowhere.csv", "--out", "shop"], "no such file"),
        ([], "Say where the shop goes"),
        (["--out", "shop", "--answer", "minutes"], "ID=CHOICE"),
        (["--out", "shop", "--bogus"], "--bogus"),
        (["--out", ".", "--answer", f"{UNIT.id}=hours"], "holds parts.csv"),
    ],
)
def test_json_is_one_object_whenever_the_import_fails(run, tmp_path, arguments, says):
    (tmp_path / "parts.csv").write_text("to be\nordered\n")
    done = run("--json", *arguments)
    printed = json.loads(done.stdout)
    assert set(printed) == {"totals", "assumed", "warnings", "sheets", "faults", "questions"}
    assert (done.returncode, says in printed["faults"][0], says in done.stderr) == (2, True, True)


@pytest.mark.parametrize(("replies", "time"), [([""], 0.5), (["4", "²", "2"], 30), (["3", "12"], 360)])
def test_a_terminal_asks_until_nothing_is_open(run, tmp_path, monkeypatch, replies, time):
    typing(monkeypatch, *replies)
    assert run("--out", "shop.json").returncode == 0
    assert time_in(tmp_path / "shop.json") == time


@pytest.mark.parametrize(("interruption", "status"), [(EOFError, 2), (KeyboardInterrupt, 130)])
def test_leaving_a_question_saves_nothing(run, tmp_path, monkeypatch, interruption, status):
    typing(monkeypatch, "3", interruption)
    done = run("--out", "shop.vcms", "--save-mapping", "mapping.json")
    assert (done.returncode, [file.name for file in tmp_path.iterdir()]) == (status, [SOURCE])
    assert "Nothing was saved" in done.stdout + done.stderr


def test_a_real_terminal_is_prompted(tmp_path):
    pty = pytest.importorskip("pty")
    (tmp_path / SOURCE).write_text("")
    script = (
        "import vcms_api, test_questions, vcms_api.cli;"
        "vcms_api.register(vcms_api.Format(name='asking', help='Asks.', endings=('.ask',), read=test_questions.read));"
        "vcms_api.cli.main()"
    )
    keyboard, terminal = pty.openpty()
    os.write(keyboard, b"2\n")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(Path(__file__).parent), *sys.path])}
    command = [sys.executable, "-c", script, "import", SOURCE, "--out", "shop"]
    subprocess.run(command, stdin=terminal, stdout=terminal, cwd=tmp_path, env=environment, check=True, timeout=120)
    os.close(terminal)
    os.close(keyboard)
    assert time_in(tmp_path / "shop") == 30


def test_a_project_keeps_the_answers_of_a_finished_import_only(run, tmp_path):
    project = Project.create(tmp_path / "shop.vcms")
    assert run("--out", "shop.vcms", "--answer", f"{UNIT.id}=1 = a $shift").returncode == 2
    assert project.mappings() == ()
    run("--out", "shop.vcms", "--answer", f"{UNIT.id}=hours")
    assert run("--out", "shop.vcms").returncode == 0
    assert [mapping.answers for mapping in project.mappings()] == [{"unit": "hours"}]


def test_a_folder_tells_how_to_keep_the_answers(run):
    flags = shlex.split(run("--out", "shop", "--answer", f"{UNIT.id}=hours").stdout.splitlines()[-1])
    assert run("--out", "shop", *flags).returncode == 0
    assert run("--out", "again", "--mapping", "mapping.json").returncode == 0


def test_another_command_shows_the_question_and_points_to_import(run, tmp_path):
    done = vcms("solve", SOURCE, cwd=tmp_path)
    assert (done.returncode, UNIT.text in done.stderr, "vcms import" in done.stderr) == (2, True, True)


def test_like_faults_are_counted(run, tmp_path):
    (tmp_path / SOURCE).write_text(" ".join(map(str, range(2, 102))))
    lines = run("--out", "shop", "--answer", f"{UNIT.id}=hours").stderr.splitlines()
    assert (lines[0], len(lines)) == ("100 errors:", 5)
    assert lines[-1] == f"{SOURCE}, column Run: 97 more like these, in rows 5, 6, 7, 8, 9, 10 and 91 more."


def test_the_preview_names_the_encoding_and_each_columns_use_and_marks_warnings(run):
    text = run("--preview", "--answer", f"{UNIT.id}=hours").stdout
    for phrase in ("encoding Windows-1252", "multiplies the hours", " - A harmless guess.", " ! A risky guess."):
        assert phrase in text


def test_a_mapping_file_keeps_the_mappings_of_other_sheets(tmp_path):
    (tmp_path / "steps.csv").write_text("Thing,Op,Where,Run (min)\nAxle,10,Saw,6\nAxle,20,Lathe,12\nBoss,10,Mill,18\n")
    (tmp_path / "wants.csv").write_text("Widget,Due Date,HowMany\nAxle,2027-01-15,10\nBoss,2027-01-22,20\n")
    steps = ("steps.csv", "--set", "part_column=Thing", "--set", "machine_column=Where")
    wants = ("wants.csv", "--set", "part_column=Widget", "--set", "quantity_column=HowMany")
    for arguments in (steps, wants, wants):
        assert vcms("import", *arguments, "--out", "shop", "--save-mapping", "m.json", cwd=tmp_path).returncode == 0
    assert [each["source"] for each in json.loads((tmp_path / "m.json").read_text())] == ["wants.csv", "steps.csv"]
    done = vcms("import", "steps.csv", "wants.csv", "--mapping", "m.json", "--out", "again", "--json", cwd=tmp_path)
    totals = json.loads(done.stdout)["totals"]
    assert (totals["pieces"], totals["hours for this demand"]) == (30, 9)
