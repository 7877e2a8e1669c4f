"""Tries to break VCMS: with extreme shops, damaged files, Ctrl-C, and models that are too large."""

import json
import signal
import subprocess
import sys
import time
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import count, islice
from pathlib import Path
from random import Random

import vcms_api
from extreme_shops import extreme_shop, faults_in, solve_with_each
from measuring import VCMS, Row, in_pairs, measure

TESTS = Path(__file__).parents[1] / "tests"
_SNIPPETS = (
    *(b",", b";", b'"', b"\n", b"\0", b"-", b"-1", b"0", b"1e999", b"NaN", b"9" * 400, b"99:99", b"31/02/2027"),
    *(b"0001-01-01", b"9999-12-31", b"null", b"[]", b"{}", b"true", b"Total", "²١".encode(), b"\xff"),
)


def extremes(options: Namespace, scratch: Path) -> Iterator[Row]:
    def run(seed: int) -> tuple[set[str], set[str]]:
        """Gives the solvers that took the shop, and those with a fault."""
        shop = extreme_shop(seed)
        try:
            results = solve_with_each(shop, time_limit=3)
            solvers, faults = set(results), dict(faults_in(shop, results))
        except Exception as error:
            solvers, faults = {"host"}, {"host": repr(error)}
        for solver, fault in faults.items():
            print(f"seed {seed}, {shop.setting('model')}, {solver}: {fault}", file=sys.stderr, flush=True)
        return solvers, set(faults)

    solves, faulty = Counter[str](), Counter[str]()
    with vcms_api.keep_warm():
        for solvers, with_faults in in_pairs(run, islice(filter(extreme_shop, count()), options.shops)):
            solves.update(solvers)
            faulty.update(with_faults)
    yield ["solver", "solves", "faults"]
    for solver in sorted(solves):
        yield [f"`{solver}`", solves[solver], faulty[solver]]


def readers(options: Namespace, scratch: Path) -> Iterator[Row]:
    shop, dice = vcms_api.load("example:small"), Random(0)
    for name in ("shop.json", "shop.vcms", "shop.xlsx"):
        vcms_api.save(shop, scratch / name)
    (scratch / "matrix.txt").write_text("3 4\n1 1 2\n2 2 3\n3 3 4\n")
    routed = vcms_api.load(TESTS / "data/forms/paths.csv")
    samples = {
        "tables": (sorted((TESTS / "data/forms").iterdir()), partial(vcms_api.load, into=routed), 6000),
        "shops as JSON, matrices": ([scratch / "shop.json", scratch / "matrix.txt"], vcms_api.load, 2000),
        "workbooks, projects": ([scratch / "shop.xlsx", scratch / "shop.vcms"], vcms_api.load, 1000),
        "plans": (
            [TESTS / "data/small-optimal-plan.json"],
            lambda path: [vcms_api.check(shop, plan) for plan in vcms_api.load_plans(path).plans],
            1000,
        ),
    }
    yield ["files", "damaged copies", "anything but a shop or a clear error"]
    (scratch / "damaged").mkdir()
    for kind, (files, read, copies) in samples.items():
        faults = 0
        for _ in range(copies):
            file = dice.choice(files)
            data = bytearray(file.read_bytes())
            for _ in range(dice.randint(1, 3)):
                at, other = dice.randrange(len(data)), dice.randrange(len(data))
                new = dice.choice((dice.choice(_SNIPPETS), data[other : other + dice.randint(0, 30)]))
                data[at : at + (len(new) if file.suffix == ".vcms" else dice.randint(0, 6))] = new
            path = scratch / "damaged" / file.name
            path.write_bytes(data)
            try:
                with suppress(vcms_api.InputError):
                    read(path)
            except Exception as error:
                faults += 1
                print(f"{file.name}: {error!r} for {bytes(data[:400])!r}", file=sys.stderr)
        yield [kind, copies, faults]


def interrupts(options: Namespace, scratch: Path) -> Iterator[Row]:
    yield ["Ctrl-C after, s", "stopped", "plans", "seconds until the command has ended"]
    command = [*VCMS, "solve", options.data / "examples/plant-2000", "--json"]
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    for wait in (0.5, 1.5, 3, 5, 8, 14):
        with subprocess.Popen(command, stdout=subprocess.PIPE, preexec_fn=listen) as process:
            time.sleep(wait)
            began = time.perf_counter()
            process.send_signal(signal.SIGINT)
            output = process.communicate()[0]
        seconds, result = time.perf_counter() - began, json.loads(output)
        yield [wait, result["stopped"], len(result["plans"]), f"{seconds:.1f}"]


def refusals(options: Namespace, scratch: Path) -> Iterator[Row]:
    yield ["`milp` on", "refused after, s", "MB"]
    for model, size in (("shop", "20000x60x6"), ("cubic", "200x40x40x10x60x6"), ("grouping", "300x3000x10")):
        path = scratch / model
        vcms_api.save(vcms_api.generate(model, size), path)
        run = measure(*VCMS, "solve", path, "--solver", "milp", "--time-limit", 600, status=2)
        yield [f"`{model}`, {size}", f"{run.seconds:.0f}", f"{run.megabytes:.0f}"]
