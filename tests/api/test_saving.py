"""Saving loses nothing: not another program's change, not the user's own files, and not the old ones."""

import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier
from unittest import mock

import pytest
import xlsxwriter

import vcms_api
from shops import OPTIMAL_PLAN, optimal_result, shop_of, vcms
from vcms_api import InputError, Project, Report
from vcms_api.cli import commands
from vcms_api.cli.destination import Destination
from vcms_api.files import loading
from vcms_api.project.project import ChangedMeanwhile

TINY = shop_of(routings="part operation machine time; X 1 M 1")
SHOPS = ["shop.vcms", "shop", "shop.xlsx", "shop.json"]


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.fixture
def report(small):
    return Report(small, optimal_result(small))


@pytest.fixture
def no_solving(monkeypatch):
    monkeypatch.setattr(commands, "solve_shop", lambda *_, **__: pytest.fail("The solve was started."))


@pytest.mark.parametrize("out", [[name] for name in SHOPS] + [["shop.vcms", "--scenario", "New"]], ids=" ".join)
def test_an_import_that_another_overtakes_is_laid_over_it(tmp_path, monkeypatch, out):
    vcms_api.save(TINY, tmp_path / out[0])
    (tmp_path / "demand.csv").write_text("part,period,quantity\nX,1,5\n")
    (tmp_path / "machines.csv").write_text("machine,count\nM,3\n")
    preview, others = loading.preview, [("import", "machines.csv", "--out", *out)]

    def overtaken(*paths, **arguments):
        if paths == ("demand.csv",) and others:
            assert vcms(*others.pop(), cwd=tmp_path).returncode == 0
        return preview(*paths, **arguments)

    monkeypatch.setattr(loading, "preview", overtaken)
    assert vcms("import", "demand.csv", "--out", *out, cwd=tmp_path).returncode == 0
    shop = vcms_api.load(tmp_path / out[0], options={"scenario": "New"} if "New" in out else {})
    assert (shop.demand[0].quantity, shop.machines[0].count) == (5, 3)


@pytest.mark.parametrize("name", SHOPS)
def test_of_several_that_make_one_shop_at_once_one_saves_and_the_others_learn_of_it(tmp_path, name):
    all_have_read = Barrier(4)

    def store(_):
        destination = Destination(str(tmp_path / name), None, replace=False)
        all_have_read.wait(60)
        destination.store(TINY)

    with ThreadPoolExecutor(4) as pool:
        errors = [future.exception() for future in [pool.submit(store, n) for n in range(4)]]
    assert (errors.count(None), sum(isinstance(error, ChangedMeanwhile) for error in errors)) == (1, 3)


def test_a_project_refuses_a_change_that_is_based_on_older_tables(tmp_path, small):
    project = Project.create(tmp_path / "shop.vcms", small)
    tables = project.tables()
    project.save({"demand": []}, based_on=tables)
    with pytest.raises(InputError, match="changed by another program"):
        project.save(small, based_on=tables)
    assert project.tables()["demand"] == ()


@pytest.mark.parametrize(
    ("out", "name", "content"),
    [
        (".", "training.csv", "Name,Course\nAnn,First aid\n"),
        (".", "training.csv", "period,worker,machine\n1,Ann,Saw\n"),
        (".", "report/loads.csv", "Truck,Tons\n1,20\n"),
        (".", "plan-2/work.csv", "mine\n"),
        ("orders.csv", "orders.csv", "Kunde,Betrag\nMeier,5\n"),
        ("index.html", "index.html", "<title>Mine</title>"),
        ("notes.json", "notes.json", '{"plans": ["holiday"]}'),
        ("broken.xlsx", "broken.xlsx", "no workbook"),
    ],
)
def test_a_solve_does_not_start_if_it_would_overwrite_the_users_file(tmp_path, no_solving, out, name, content):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text(content)
    done = vcms("solve", "example:small", "--out", out, cwd=tmp_path)
    assert (done.returncode, str(Path(name)) in done.stderr) == (2, True)
    assert contents(tmp_path) == {tmp_path / name: content.encode()}


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("mine.lp", ["formulate", "example:small", "--out", "mine.lp"]),
        ("table.csv", ["compare", "example:small", "--solver", "search", "--out", "."]),
        ("curves.svg", ["compare", "example:small", "--solver", "search", "--out", "."]),
        ("mine.json", ["import", "example:small", "--save-mapping", "mine.json"]),
        ("mine.json", ["import", "example:small", "--out", "mine.json"]),
        ("mine.csv", ["report", "example:small", OPTIMAL_PLAN, "--out", "new.json", "--out", "mine.csv"]),
    ],
)
def test_no_other_command_overwrites_the_users_file(tmp_path, name, command):
    (tmp_path / name).write_text(json.dumps(TINY.to_dict() | {"notes": "mine"}))
    before = contents(tmp_path)
    done = vcms(*command, cwd=tmp_path)
    assert (done.returncode, name in done.stderr, contents(tmp_path)) == (2, True, before)


def test_a_report_spares_the_users_workbook(tmp_path, report):
    with xlsxwriter.Workbook(tmp_path / "budget.xlsx") as workbook:
        workbook.add_worksheet("Summary").write("A1", "Budget")
    with pytest.raises(InputError, match="was not written by VCMS"):
        vcms_api.save_report(report, tmp_path / "budget.xlsx")


@pytest.mark.parametrize("name", ["plan", "plan.csv", "plan.json", "plan.html", "plan.xlsx"])
def test_a_report_replaces_an_earlier_one(tmp_path, report, name):
    vcms_api.save_report(report, tmp_path / name)
    before = {file: file.stat().st_ino for file in contents(tmp_path)}
    vcms_api.save_report(report, tmp_path / name)
    assert contents(tmp_path).keys() == before.keys()
    assert all(file.stat().st_ino != old for file, old in before.items())


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_a_formulation_replaces_an_earlier_one(tmp_path, small, name):
    vcms_api.save_formulation(small, tmp_path / name)
    before = contents(tmp_path)
    vcms_api.save_formulation(TINY, tmp_path / name)
    assert contents(tmp_path) != before


def test_a_result_leaves_the_users_copy_of_a_plan(tmp_path, report):
    vcms_api.save_report(report, tmp_path / "plan")
    shutil.copytree(tmp_path / "plan", copy := tmp_path / "plan-old")
    before = contents(copy)
    vcms_api.save_report(report, tmp_path)
    assert contents(copy) == before


def held_by_excel(method, name):
    """Makes a method of Path fail for one file, as it does on Windows."""
    usual = getattr(Path, method)

    def refuse(path, *arguments, **options):
        is_reading = method == "open" and "+" not in "".join(arguments[:1])
        if name in (Path(each).name for each in (path, *arguments[:1])) and not is_reading:
            raise PermissionError(13, "The file is being used by another process")
        return usual(path, *arguments, **options)

    return mock.patch.object(Path, method, refuse)


@pytest.mark.parametrize(("out", "held"), [("plan.xlsx", "plan.xlsx"), ("plan", "work.csv"), ("plan", "loads.csv")])
def test_a_locked_file_is_named_before_the_solve(tmp_path, report, no_solving, out, held):
    vcms_api.save_report(report, tmp_path / out)
    with held_by_excel("open", held):
        done = vcms("solve", "example:small", "--out", out, cwd=tmp_path)
    assert done.returncode == 2
    assert f"{held}: cannot be written: it is open in another program" in done.stderr


@pytest.mark.parametrize(
    ("method", "held"), [("open", "skills.csv"), ("replace", "demand.csv"), ("unlink", "skills.csv")]
)
def test_a_folder_with_a_locked_file_stays_as_it_was(tmp_path, small, method, held):
    vcms_api.save(small, tmp_path)
    before = contents(tmp_path)
    other = shop_of(routings="part operation machine; X 1 M", periods="period; 1", demand="part period quantity; X 1 5")
    with held_by_excel(method, held), pytest.raises(InputError, match=f"{held}: cannot be written"):
        vcms_api.save(other, tmp_path)
    assert contents(tmp_path) == before


def test_an_old_file_that_cannot_be_put_back_is_kept_beside_the_new_one(tmp_path):
    first, second = tmp_path / "a.csv", tmp_path / "b.csv"
    first.write_bytes(b"old")
    usual, replaced = Path.replace, []

    def only_once(draft, target):
        if replaced:
            raise PermissionError(13, "The file is being used by another process")
        replaced.append(usual(draft, target))

    with mock.patch.object(Path, "replace", only_once), pytest.raises(OSError, match="could not be put back"):
        vcms_api.replace_files({first: b"new", second: b"new"})
    assert [file.read_bytes() for file in tmp_path.glob("a.csv.*.old")] == [b"old"]


@pytest.mark.parametrize("exists", [True, False])
@pytest.mark.parametrize("name", SHOPS)
def test_saving_to_a_link_writes_through_it(tmp_path, small, name, exists):
    target, link = tmp_path / "real" / name, tmp_path / name
    if exists:
        vcms_api.save(small, target)
    link.symlink_to(target)
    vcms_api.save(TINY, link)
    assert (link.is_symlink(), vcms_api.load(target)) == (True, TINY)


@pytest.mark.parametrize("text", [b"CREATE TABLE", b'"routings" (', b"scenarios", b"mapping"])
def test_a_project_with_a_damaged_schema_says_so(tmp_path, text):
    path = Project.create(tmp_path / "shop.vcms", TINY).path
    path.write_bytes(path.read_bytes().replace(text, b"\xff" * len(text)))
    done = vcms("project", path)
    assert (done.returncode, "is damaged" in done.stderr) == (2, True)
