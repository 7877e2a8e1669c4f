"""How long an import takes, and what a project survives."""

import csv
import json
import sqlite3
import subprocess
import sys
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from random import Random

import xlsxwriter

from measuring import VCMS, Row, measure
from vcms_api import Project

_HEADINGS = ("Material", "Vorgang", "Arbeitsplatz", "Basismenge", "Rüstzeit (min)", "Maschinenzeit (min)")
_BARE = {
    ".csv": "import csv, sys; list(csv.reader(open(sys.argv[1], encoding='cp1252'), delimiter=';'))",
    ".xlsx": "import sys, python_calamine as c; "
    "c.load_workbook(sys.argv[1]).get_sheet_by_index(0, load_merged_cells=True).to_python()",
}


def _export(path: Path, count: int) -> None:
    dice = Random(count)
    rows = [
        (f"{at // 6:08}", f"{at % 6 * 10 + 10:04}", f"WC{dice.randrange(200)}", 100, 15, dice.randrange(9, 9999) / 10)
        for at in range(count)
    ]
    if path.suffix == ".csv":
        with path.open("w", encoding="cp1252", newline="") as file:
            lines = ([str(value).replace(".", ",") for value in row] for row in (_HEADINGS, *rows))
            csv.writer(file, delimiter=";").writerows(lines)
        return
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate((_HEADINGS, *rows)):
            sheet.write_row(number, 0, row)


def importing(options: Namespace, scratch: Path) -> Iterator[Row]:
    yield ["file", "rows", "import into a project, s", "MB", "only reading its cells, s"]
    for ending, bare in _BARE.items():
        for count in (13_000, 65_000, 130_000):
            path = scratch / f"{count}{ending}"
            _export(path, count)
            run = measure(*VCMS, "import", path, "--out", f"{path}.vcms", "--json")
            assert json.loads(run.output)["totals"]["rows read"] == count
            baseline = measure(sys.executable, "-c", bare, path)
            yield [ending, f"{count:,}", f"{run.seconds:.1f}", f"{run.megabytes:.0f}", f"{baseline.seconds:.1f}"]


def kills(options: Namespace, scratch: Path) -> Iterator[Row]:
    path, dice = Project.create(scratch / "killed.vcms").path, Random(0)
    command = [sys.executable, Path(__file__).parents[1] / "tests/endless_writer.py", path]
    torn = whole = 0
    for _ in range(200):
        with subprocess.Popen(command, stdout=subprocess.PIPE) as writer:
            said = writer.stdout.readline()
            time.sleep(dice.uniform(0, 0.1))
            writer.kill()
            finished = int((said + writer.stdout.read()).split()[-1])
        torn += Path(f"{path}-journal").exists()
        tables = Project(path).tables()
        stored = {row[3] for row in tables["demand"]} | {row[1] for row in tables["periods"]}
        with closing(sqlite3.connect(path)) as connection:
            is_sound = connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        whole += is_sound and stored in ({finished}, {finished + 1})
    yield ["kills", "in the middle of a transaction", "opened with every finished change and no half one"]
    yield [200, torn, whole]
