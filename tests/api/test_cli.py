import csv
import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from functools import partial

import pytest

import vcms_api
from shops import OPTIMAL_PLAN, OPTIMUM, optimal_plan, shop_of, vcms

QUICK = ("--set", "iterations=3000")


def test_solve_prints_the_contracts_json_and_check_takes_it_back(tmp_path):
    out = tmp_path / "plan.json"
    done = vcms("solve", "example:small", *QUICK, "--set", "change_cost=1", "--seed", 4, "--json", "--out", out)
    result = json.loads(done.stdout)
    assert done.returncode == 0
    assert result == json.loads(out.read_text())
    assert {key: result[key] for key in ("model", "solver", "method", "seed", "status", "stopped")} == {
        "model": "shop", "solver": "auto", "method": "lexicographic", "seed": 4,
        "status": "feasible", "stopped": "finished",
    }  # fmt: skip
    assert result["settings"]["change_cost"] == 1
    (plan,) = result["plans"]
    assert set(plan) == {"objectives", "bounds", "terms", "cells", "work", "supply", "labour", "training"}
    assert {row["kind"] for row in plan["cells"]} == {"machine", "worker", "part"}

    true_figures = {"objectives": dict(plan["objectives"]), "terms": plan["terms"]}
    plan["objectives"]["cost"] = 0
    out.write_text(json.dumps(result))
    checked = vcms("check", "example:small", out, "--json")
    assert checked.returncode == 0
    assert "Checked with the result's change_cost = 1" in checked.stderr
    assert json.loads(checked.stdout) == {"plans": [{"feasible": True, "violations": [], **true_figures}]}


def test_check_prints_the_terms_of_a_plan():
    done = vcms("check", "example:small", OPTIMAL_PLAN)
    assert done.returncode == 0
    assert f"{OPTIMUM:,}" in done.stdout
    assert ["loan", "58.896"] in [line.split() for line in done.stdout.splitlines()]


def test_check_exits_1_and_names_the_broken_rule():
    done = vcms("check", "example:small", OPTIMAL_PLAN, "--set", "max_cell_size=2")
    assert done.returncode == 1
    assert 'cell size: In W1, cell "Round" holds 3 units; max_cell_size is 2.' in done.stdout


@pytest.mark.parametrize(
    ("content", "says"),
    [("{", "not valid JSON"), ("[1]", "is no plan"), ('{"work": [{"quantity": "x"}]}', "row 1, column quantity")],
)
def test_a_file_that_is_no_plan_exits_2(tmp_path, content, says):
    (tmp_path / "plan.json").write_text(content)
    done = vcms("check", "example:small", tmp_path / "plan.json")
    assert (done.returncode, done.stdout) == (2, "")
    assert says in done.stderr


def test_the_summary_tells_a_planner_what_matters():
    text = vcms("solve", "example:small", "--start", OPTIMAL_PLAN, "--set", "iterations=0").stdout
    lines = [" ".join(line.split()) for line in text.splitlines()]
    assert "Today's cells Proposal" in lines
    assert "- W2: 1 of Shaft, for want of regular hours on Grinder" in lines
    assert "- W1: Helper on Mill" in lines
    assert "- W1: Grinder from cell Flat to Round" in lines
    assert any(line.startswith("Cost") and line.endswith("13,442.33") for line in lines)
    for phrase in ("Part family", "Moves that stay inside a cell", "with random cells", "bottlenecks: "):
        assert phrase in text


def test_names_are_not_read_as_markup(tmp_path):
    shop = shop_of(routings="part operation machine time; [bold]x 1 [/red] 1; [bold]x 2 :smile: 1")
    vcms_api.save(shop, tmp_path / "shop.json")
    text = vcms("solve", tmp_path / "shop.json", *QUICK).stdout
    assert all(name in text for name in ("[bold]x", "[/red]", ":smile:"))


def test_a_shop_without_a_plan_exits_1_and_names_the_limit():
    done = vcms("solve", "example:small", "--set", "max_cell_size=2", "--json")
    result = json.loads(done.stdout)
    assert (done.returncode, result["status"], result["plans"]) == (1, "infeasible", [])
    assert "In W1" in result["warnings"][0]
    assert "max_cell_size 2" in result["warnings"][0]


def test_bad_values_exit_2_with_file_row_column_and_cause_all_at_once(tmp_path):
    (tmp_path / "routings.csv").write_text('part,operation,machine,time\nA,10,Saw,1\n\nA,20,Saw,"1,5 h"\n')
    (tmp_path / "demand.csv").write_text("part,period,quantity\nA,1,-3\n")
    done = vcms("solve", tmp_path, "--json")
    assert (done.returncode, done.stdout) == (2, "")
    assert "demand.csv, row 2, column quantity: -3 must be 0 or more." in done.stderr
    assert 'routings.csv, row 4, column time: "1,5 h" is not a number.' in done.stderr


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["solve", "nowhere"], "no such file"),
        (["solve", "gearworks"], 'Did you mean "example:gearworks"?'),
        (["solve", "example:small", "--set", "cells"], "KEY=VALUE"),
        (["solve", "example:small", "--out", "plan.doc"], 'cannot write ".doc"'),
        (["solve", "example:small", "--time-limit", "soon"], "--time-limit"),
        (["solve", "example:small", "--seeds", "2", "--threads", "0"], "Threads must be"),
        (["compare", "example:small", "--solver", "search", "--best", "1e999"], "SHOP=VALUE"),
    ],
)
def test_bad_arguments_exit_2(tmp_path, arguments, says):
    done = vcms(*arguments, cwd=tmp_path)
    assert done.returncode == 2
    assert says in done.stderr


def test_a_result_never_overwrites_a_shop(tmp_path, small):
    for name in ("shop", "other", "shop.json", "other.json"):
        vcms_api.save(small, tmp_path / name)
        assert vcms("solve", "shop", *QUICK, "--out", name, cwd=tmp_path).returncode == 2
        assert vcms_api.load(tmp_path / name) == small


def test_a_result_is_saved_as_csv_files_that_can_be_checked(tmp_path):
    vcms("solve", "example:small", "--start", OPTIMAL_PLAN, "--set", "iterations=0", "--out", tmp_path / "plan")
    work = list(csv.DictReader((tmp_path / "plan/work.csv").read_text().splitlines()))
    assert sum(int(row["quantity"]) for row in work) == sum(row["quantity"] for row in optimal_plan()["work"])
    for file in (tmp_path / "plan").glob("*.csv"):  # as a German spreadsheet saves them
        file.write_text(file.read_text().replace(",", ";").replace(".", ","))
    checked = json.loads(vcms("check", "example:small", tmp_path / "plan", "--json").stdout)
    assert checked["plans"][0]["objectives"]["cost"] == pytest.approx(OPTIMUM)


def test_importing_a_table_into_a_shop_replaces_it_and_keeps_the_rest(tmp_path, small):
    assert vcms("import", "example:small", "--out", "shop", cwd=tmp_path).returncode == 0
    (tmp_path / "demand March.csv").write_text("part,period,quantity\nPin,W1,5\nPin,W2,7\n")
    done = vcms("import", "demand March.csv", "--out", "shop", "--json", cwd=tmp_path)
    assert json.loads(done.stdout)["totals"]["pieces"] == 12
    assert vcms_api.load(tmp_path / "shop") == small.replace(
        demand=[{"part": "Pin", "period": "W1", "quantity": 5}, {"part": "Pin", "period": "W2", "quantity": 7}]
    )


def test_a_whole_shop_is_converted_as_it_is_and_single_tables_replace_one_only_on_request(tmp_path, small):
    vcms_api.save(small, tmp_path / "shop")
    assert vcms("import", "example:gearworks", "--out", "shop", cwd=tmp_path).returncode == 0
    assert vcms_api.load(tmp_path / "shop") == vcms_api.load("example:gearworks")
    (tmp_path / "routings.csv").write_text("part,operation,machine\nX,1,M\n")
    refused = vcms("import", "routings.csv", "--out", "shop", cwd=tmp_path)
    assert (refused.returncode, "--replace" in refused.stderr) == (2, True)
    assert vcms_api.load(tmp_path / "shop") == vcms_api.load("example:gearworks")
    vcms("import", "routings.csv", "--out", "shop", "--replace", cwd=tmp_path)
    assert vcms_api.load(tmp_path / "shop") == shop_of(routings="part operation machine; X 1 M")


@pytest.mark.parametrize(("more", "status"), [("", 0), ("Remark", 2)])
def test_adopting_changes_a_folder_in_place_unless_that_would_spoil_the_users_own_files(tmp_path, more, status):
    (shop := tmp_path / "shop").mkdir()
    (shop / "routings.csv").write_text(f"part,operation,machine,{more}\nX,1,M,{more}\n")
    vcms("solve", shop, "--set", "iterations=10", "--out", tmp_path / "plan.json")
    assert vcms("adopt", shop, tmp_path / "plan.json").returncode == status
    assert ((shop / "cells.csv").exists(), more in (shop / "routings.csv").read_text()) == (status == 0, True)


@pytest.mark.parametrize(
    ("command", "unwanted"), [("--help", {"pydantic", "pluggy", "numpy"}), ("plugins", {"numpy", "numba", "highspy"})]
)
def test_light_commands_import_nothing_heavy(command, unwanted):
    run = [sys.executable, "-X", "importtime", "-m", "vcms_api", command]
    imported = {
        line.split("|")[-1].strip() for line in subprocess.run(run, capture_output=True, text=True).stderr.splitlines()
    }
    assert "typer" in imported
    assert not imported & unwanted


def test_a_terminal_gets_live_progress(tmp_path):
    pty = pytest.importorskip("pty")
    reader, terminal = pty.openpty()
    command = [sys.executable, "-m", "vcms_api", "solve", "example:small", "--solver", "search", "--json"]
    command += ["--time-limit", "600"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"}
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a shell's background job ignores Ctrl-C
    with (
        (tmp_path / "out").open("w") as out,
        subprocess.Popen(command, stdout=out, stderr=terminal, env=environment, preexec_fn=listen) as process,
    ):
        os.close(terminal)
        seen = b""
        while b"best score" not in seen:
            seen += os.read(reader, 4096)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):  # a terminal that nobody reads would block the command
            while os.read(reader, 4096):
                pass
    os.close(reader)
    result = json.loads((tmp_path / "out").read_text())
    assert (process.returncode, result["stopped"], len(result["plans"])) == (0, "cancelled", 1)


def test_the_table_of_cells_counts_a_crowd_and_names_it_below(tmp_path):
    people = [f"Operator {number}" for number in range(10, 40)]
    shop = vcms_api.Shop(
        routings=[{"part": "A", "operation": 1, "machine": "Mill", "time": 1}],
        demand=[{"part": "A", "period": "W1", "quantity": 5}],
        workers=[{"worker": name} for name in people],
        skills=[{"worker": name, "machine": "Mill"} for name in people],
        settings={"cells": 1},
    )
    vcms_api.save(shop, tmp_path / "shop.json")
    printed = vcms("solve", "shop.json", *QUICK, "--out", "plan.json", cwd=tmp_path).stdout
    cells = printed.partition("Cells in period")[2].partition("Over all periods")[0]
    assert (len(cells.splitlines()) < 12, " 30 " in cells, "and 24 more" in cells) == (True, True, True)
    assert ", ".join(people) in vcms("report", "shop.json", "plan.json", "--full", cwd=tmp_path).stdout
