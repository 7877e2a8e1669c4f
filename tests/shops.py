"""Short ways to write the shops and plans of the tests, and to run the command."""

import io
import json
import os
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from importlib.util import find_spec
from pathlib import Path
from unittest import mock

import pytest

import vcms_api
from known import OPTIMA
from vcms_api import Shop
from vcms_api.cli import main
from vcms_api.scoring.restoring import result_of

ROOT = Path(__file__).parents[1]
OPTIMAL_PLAN = ROOT / "tests/data/small-optimal-plan.json"
OPTIMUM = OPTIMA["small"]["cost"]
HAS_ORTOOLS = find_spec("ortools") is not None
NO_ORTOOLS = "cpsat needs OR-Tools, which is not installed"
needs_ortools = pytest.mark.skipif(not HAS_ORTOOLS, reason=NO_ORTOOLS)


def rows(text):
    """Rows from lines of words below a line of column names. A dot is an empty value."""
    header, *lines = (line.split() for line in text.replace(";", "\n").strip().splitlines() if line.strip())
    return [{c: value for c, value in zip(header, line, strict=True) if value != "."} for line in lines]


def shop_of(**tables):
    return Shop(**{name: rows(table) if isinstance(table, str) else table for name, table in tables.items()})


def plan_of(**tables):
    return vcms_api.Plan.from_dict({name: rows(table) for name, table in tables.items()})


def optimal_plan():
    return json.loads(OPTIMAL_PLAN.read_text())


def solved(shop, iterations=30_000, **arguments):
    """A repeatable solve in this process."""
    options = {"iterations": iterations, **arguments.pop("options", {})}
    result = vcms_api.solve(
        shop, **{"threads": 1, "isolate": False, "time_limit": 200, "options": options, **arguments}
    )
    lacks_hours = any(warning.startswith("No plan was found that keeps min_") for warning in result.warnings)
    assert lacks_hours or not [warning for warning in result.warnings if warning.startswith("The solver")], (
        result.warnings
    )
    return result


def solved_exactly(shop, solver="milp", **arguments):
    if getattr(solver, "name", solver) == "cpsat" and not HAS_ORTOOLS:
        pytest.skip(NO_ORTOOLS)
    shop = vcms_api.load(f"example:{shop}") if isinstance(shop, str) else shop
    result = vcms_api.solve(shop, solver=solver, **{"threads": 1, "isolate": False, "time_limit": 200, **arguments})
    assert not [warning for warning in result.warnings if warning.startswith("The solver") and result.plans]
    return result


def points(result, *names):
    return [tuple(round(plan.objectives[name], 6) for name in names) for plan in result.plans]


def vcms(*arguments, cwd=".", **options):
    """In this process, which saves seconds, unless `options` ask for one of its own."""
    arguments = list(map(str, arguments))
    if options:
        command = [sys.executable, "-m", "vcms_api", *arguments]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, cwd=cwd, **options)
    else:
        with (
            chdir(cwd), redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err,
            mock.patch("sys.argv", ["vcms", *arguments]), pytest.raises(SystemExit) as ended,
        ):  # fmt: skip
            main()
        done = subprocess.CompletedProcess(arguments, ended.value.code or 0, out.getvalue(), err.getvalue())
    assert "Traceback" not in done.stderr
    return done


def outside_data(name):
    """Other people's data, which is not part of the repository."""
    path = Path(os.environ.get("VCMS_DATA", ROOT.parent / "shared")) / name
    if not path.exists():
        pytest.skip(f"{name} is not here: set VCMS_DATA to the folder that holds it")
    return path


def result_with(shop, plan, model="shop"):
    """A result for a plan that no solver made. Its figures are the scorer's."""
    return result_of(shop, vcms_api.SavedPlans((plan,), model=model), "the plan")


def optimal_result(small):
    return result_with(small, vcms_api.Plan.from_dict(optimal_plan()))


AWKWARD = ["007", "1E5", "NA", "=A1", "<b>", "Fräse", "12-3", "Total", "'; DROP TABLE parts", "-5", "#1", "1,5"]


def awkward_shop():
    return shop_of(
        routings=[{"part": name, "operation": "010", "machine": name, "time": 1 / 3} for name in AWKWARD],
        demand=[{"part": name, "period": "01", "quantity": 1234} for name in AWKWARD],
        skills=[{"worker": name, "machine": name} for name in AWKWARD],
        cells=[{"cell": name, "kind": "machine", "name": name} for name in AWKWARD],
    )


def sawn_and_turned(today, proposed):
    """Gives a shop and a result, with the saw in these cells. The lathe is in X, and the drill in Y.

    An order takes an hour on the saw and one on the lathe, and meets no other. A handover adds a day, so that it is
    done after 26 hours instead of 2, and misses its due date.
    """
    shop = shop_of(
        routings="part operation machine time; A 10 Saw 1; A 20 Lathe 1",
        machines="machine; Saw; Lathe; Drill",
        periods="period; 2027-01",
        cells=f"cell kind name; {today} machine Saw; X machine Lathe; Y machine Drill",
        orders=[
            {"order": f"O{day}", "part": "A", "quantity": 1, "release": f"2027-01-{day}", "due": f"2027-01-{day}"}
            for day in range(10, 20, 2)
        ],
        settings={"start": "2027-01-01", "cells": 2, "min_cell_size": 1, "handover_hours": 24, "move_hours": 0},
    )
    plan = plan_of(
        cells=f"""period cell kind name
            2027-01 {proposed} machine Saw; 2027-01 X machine Lathe; 2027-01 Y machine Drill""",
        work=f"""period part lot operation machine cell quantity
            2027-01 A 1 10 Saw {proposed} 5; 2027-01 A 1 20 Lathe X 5""",
        supply="period part made; 2027-01 A 5",
    )
    return shop, result_with(shop, plan)


def ordered_shop():
    """A shop with five orders, and a result in which they fare differently. M1 has 10 hours a month."""
    shop = shop_of(
        routings="part operation machine time; A 10 M1 1; B 10 M2 1; B 20 M3 2",
        machines="machine hours description; M1 10 Mill; M2 99 .; M3 99 .",
        parts=[{"part": "A", "stock": 2, "delay_cost": 1, "description": "Axle 1.5"}, {"part": "B"}],
        periods="period; 2027-01; 2027-02",
        cells="cell kind name; X machine M1; X machine M2; Y machine M3",
        orders=[
            {"order": "4", "part": "A", "quantity": 5.5, "due": "2027-01-25", "customer": "Smith, Jones; Co"},
            {"order": "3", "part": "A", "quantity": 6, "due": "2027-01-20"},
            {"order": "007", "part": "A", "quantity": 4, "due": "2026-12-31"},
            {"order": "=rush", "part": "A", "quantity": 5, "due": "2027-01-30", "weight": 2},
            {"order": "5", "part": "B", "quantity": 1, "due": "2027-02-10"},
        ],
        settings={"start": "2027-01-01", "cells": 2},
    )
    seats = (("X", "M1"), ("X", "M2"), ("Y", "M3"))
    plan = plan_of(
        cells="period cell kind name;"
        + ";".join(f"{month} {cell} machine {name}" for month in shop.period_names for cell, name in seats),
        work="""period part lot operation machine cell quantity
            2027-01 A 1 10 M1 X 10; 2027-02 A 1 10 M1 X 6; 2027-02 B 1 10 M2 X 1; 2027-02 B 1 20 M3 Y 1""",
        supply="period part made short late; 2027-01 A 10 2.5 6; 2027-02 A 6 0 0; 2027-02 B 1 0 0",
    )
    return shop, result_with(shop, plan)
