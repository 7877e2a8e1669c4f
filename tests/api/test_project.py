import hashlib
import json
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import PureWindowsPath
from random import Random

import numpy as np
import pytest

import vcms_api
from shops import OPTIMUM, ROOT, optimal_result, shop_of, vcms
from vcms_api import AnalysisResult, InputError, Project, Section, SheetMapping
from vcms_api.project import database, schema


@pytest.fixture
def project(tmp_path, small):
    return Project.create(tmp_path / "shop.vcms", small)


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def fingerprint(path):
    return {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in path.parent.iterdir()}


def test_the_shop_is_plain_tables_in_one_file(project, small):
    assert sql(project.path, "SELECT sum(quantity) FROM demand") == [(sum(row.quantity for row in small.demand),)]
    sql(project.path, "UPDATE demand SET quantity = 7")
    assert {row.quantity for row in project.shop().demand} == {7}
    assert [file.name for file in project.path.parent.iterdir()] == ["shop.vcms"]


def test_a_run_keeps_the_shop_that_it_was_solved_on(project, small):
    number = project.add_run(optimal_result(small), small, time_limit=5)
    project.save(vcms_api.what_if(small, demand=2))
    shop, result = project.run(number)
    assert shop == small != project.shop()
    assert result.plans[0].objectives["cost"] == pytest.approx(OPTIMUM)
    assert project.runs()[0].shop_digest == small.digest != project.shop().digest
    project.delete_run(number)
    assert sql(project.path, "SELECT count(*) FROM solved_shops") == [(0,)]


def said(sentence, analysis="count"):
    return AnalysisResult(analysis=analysis, section=Section("Count", sentences=(sentence,)))


def test_the_newest_result_of_each_analysis_is_kept_until_the_data_change(project, small):
    project.add_scenario("Same", small)
    for result in (said("old"), said("other", "sum"), said("new")):
        project.add_analysis(result)
    assert (project.analyses(), project.analyses("Same")) == ((said("other", "sum"), said("new")), ())
    project.save(vcms_api.what_if(small, demand=2))
    assert project.analyses() == ()
    project.save({"routings": []})
    assert project.analyses() == ()


def test_a_report_that_is_saved_to_a_project_leaves_its_analyses_there(project, small):
    vcms_api.save_report(vcms_api.Report(small, optimal_result(small), analyses=[said("given")]), project.path)
    assert project.analyses(run=1) == (said("given"),)


def test_an_analysis_of_a_run_stays_with_that_run(project, small):
    first, second = (project.add_run(optimal_result(small), small) for _ in range(2))
    project.add_analysis(said("of the first"), run=first)
    assert project.analyses() == project.analyses(run=first) == (said("of the first"),)
    assert project.analyses(run=second) == ()
    project.delete_run(first)
    assert project.analyses() == ()
    with pytest.raises(InputError, match="has no run 1"):
        project.add_analysis(said("too late"), run=first)


def test_scenarios_are_independent_and_any_name_will_do(project, small):
    name = 'x"; DROP TABLE demand; --'
    project.add_scenario(name, busier := vcms_api.what_if(small, demand=2), note="twice")
    project.add_run(optimal_result(small), small, scenario=name)
    project.save({"demand": []})
    project.rename_scenario(name, "Busy")
    assert (project.scenarios(), project.runs()[0].scenario) == ({"Base": "", "Busy": "twice"}, "Busy")
    assert project.shop("Busy") == busier
    project.delete_scenario("Busy")
    with pytest.raises(InputError, match="cannot be deleted"):
        project.delete_scenario("Base")


@pytest.mark.parametrize("version", range(1, len(schema.MIGRATIONS) + 1))
def test_a_file_of_each_format_version_opens_whole(tmp_path, version):
    project = Project(shutil.copy(ROOT / f"tests/data/format-{version}.vcms", tmp_path))
    assert (len(project.shop().routings), len(project.shop().demand)) == (20, 12)
    assert project.scenarios() == {"Base": "", "Busy": "demand doubled"}
    assert project.shop("Busy").demand[0].quantity == 2 * project.shop().demand[0].quantity
    assert project.run(1)[1].plans[0].objectives["cost"] == pytest.approx(OPTIMUM)
    assert project.analyses() == (() if version == 1 else (said("Four parts."),))
    assert project.mappings() == (
        SheetMapping("orders.csv", "demand", columns={"part": "Item"}, options={"period": "week"}),
    )


@pytest.mark.parametrize("journal", ["DELETE", "WAL"])
def test_a_copy_holds_every_finished_change_and_no_other(project, small, tmp_path, journal):
    with closing(sqlite3.connect(project.path, isolation_level=None)) as other:
        other.executescript(f"PRAGMA journal_mode = {journal}; UPDATE scenarios SET note = 'finished'")
        other.executescript("BEGIN; UPDATE scenarios SET note = 'half'")
        copy = project.copy(tmp_path / "copy.vcms")
        assert project.copy(project.path).scenarios() == {"Base": "finished"}
    assert (copy.scenarios(), copy.shop()) == ({"Base": "finished"}, small)


@pytest.mark.parametrize("journal", ["DELETE", "WAL"])
def test_an_older_file_is_migrated_only_when_it_is_written_and_only_as_a_whole(project, small, monkeypatch, journal):
    def second(db):
        db.execute("ALTER TABLE runs ADD COLUMN colour TEXT")

    sql(project.path, f"PRAGMA journal_mode = {journal}")
    monkeypatch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, second))
    before = fingerprint(project.path)
    assert project.shop() == small
    with pytest.raises(InputError, match="no scenario"):
        project.save(small, scenario="Missing")
    assert fingerprint(project.path) == before
    project.save({"rules": []})
    assert sql(project.path, "PRAGMA user_version") == [(len(schema.MIGRATIONS),)]
    assert sql(project.path, "SELECT colour FROM runs") == []


def overwrite(path, at, data):
    content = path.read_bytes()
    path.write_bytes(content[:at] + data + content[at + len(data) :])


@pytest.mark.parametrize(
    ("spoil", "says"),
    [
        (lambda path: sql(path, "PRAGMA user_version = 99"), "is from a newer VCMS"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "damaged"),
        (lambda path: overwrite(path, 12288, b"\xff" * 4096), "damaged"),
        (lambda path: path.write_text("part,operation,machine\n" * 20), "is no VCMS project"),
        (lambda path: sql(path, "DROP TABLE demand"), "damaged"),
        (lambda path: path.chmod(0o444), "read-only"),
    ],
)
def test_a_file_that_cannot_be_written_is_left_untouched(project, small, spoil, says):
    spoil(project.path)
    before = fingerprint(project.path)
    with pytest.raises(InputError, match=says):
        vcms_api.save(vcms_api.what_if(small, demand=2), project.path)
    assert fingerprint(project.path) == before


@pytest.mark.parametrize("value", [np.int64(5), 10**30, "\ud800"], ids=["numpy", "huge", "surrogate"])
def test_a_value_that_sqlite_cannot_keep_is_refused(project, small, value):
    with pytest.raises(InputError, match="value"):
        project.save({"periods": [("W1", value)]})
    assert project.shop() == small


def test_a_new_project_is_not_harmed_by_the_journal_of_a_deleted_one(project):
    journal = project.path.with_name("shop.vcms-journal")
    with closing(sqlite3.connect(project.path)) as writer:
        writer.execute("PRAGMA synchronous = OFF")  # so that the journal counts before the commit
        writer.execute("UPDATE routings SET time = 9")
        left_by_a_crash = journal.read_bytes()
    project.path.unlink()
    journal.write_bytes(left_by_a_crash)
    other = shop_of(routings="part operation machine; X 1 M")
    assert Project.create(project.path, other).shop() == other


def test_a_file_on_a_windows_share_is_named_without_a_host():
    assert database._uri(PureWindowsPath(r"\\server\plans\a b.vcms")) == "file:////server/plans/a%20b.vcms?mode=rw"


def test_a_locked_file_says_so(project, small, monkeypatch):
    monkeypatch.setattr(database, "_PATIENCE", 0.05)
    with closing(sqlite3.connect(project.path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(InputError, match="is locked by another program"):
            project.save({"demand": []})
    assert project.shop() == small


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
@pytest.mark.parametrize("name", ["shop.vcms", "shop.xlsx", "shop.json"])
def test_a_full_disk_loses_nothing(tmp_path, small, name):
    import resource

    vcms_api.save(small, path := tmp_path / name)
    before, room = fingerprint(path), path.stat().st_size
    vcms_api.save(vcms_api.generate("shop", "200x5x4"), bigger := tmp_path.with_suffix(".json"))
    done = vcms(
        "import", bigger, "--out", path, "--replace",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )  # fmt: skip
    assert done.returncode == 2
    assert "cannot be" in done.stderr
    assert vcms_api.load(path) == small
    assert fingerprint(path) == before


def test_a_writer_that_is_killed_leaves_every_finished_change(project):
    """benchmarks/files.py does this 200 times."""
    dice = Random(0)
    for _ in range(3):
        command = [sys.executable, ROOT / "tests/endless_writer.py", project.path]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as writer:
            said = writer.stdout.readline()
            time.sleep(dice.uniform(0, 0.1))
            writer.kill()
            finished = int((said + writer.stdout.read()).split()[-1])
        tables = Project(project.path).tables()
        (stored,) = {row[3] for row in tables["demand"]} | {row[1] for row in tables["periods"]}
        assert stored in (finished, finished + 1)


def test_a_month_of_planning_on_the_command_line(tmp_path):
    def run(*arguments):
        done = vcms(*arguments, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done.stdout

    (tmp_path / "jan.csv").write_text("Thing,Week,Wanted\nShaft,1,5\n")
    (tmp_path / "feb.csv").write_text("Thing,Week,Wanted\nPlate,5,70\n")
    run("import", ROOT / "tests/data/forms/part-named-once.csv", "--out", "s.vcms")
    run("import", "jan.csv", "--out", "s.vcms", "--set", "part_column=Thing", "--set", "quantity_column=Wanted")
    assert "as run:1" in run("solve", "s.vcms", "--solver", "milp")
    totals = json.loads(run("import", "feb.csv", "--out", "s.vcms", "--json"))["totals"]
    assert (totals["pieces"], totals["hours for this demand"]) == (70, 70 * (12 + 3) / 60)
    assert [each["current"] for each in json.loads(run("project", "s.vcms", "--json"))["runs"]] == [False]
