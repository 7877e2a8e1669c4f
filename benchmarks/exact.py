"""The exact solvers on the published models."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import vcms_api
from known import OPTIMA
from measuring import Row, in_pairs, span

FRONTS = {"cubic": (["cost", "mismatch"], 1), "workforce": (["cost", "lost_sales"], 200)}
PROVEN_SIZES = 4
"""Of `routes`: those that the paper solved exactly."""


def plain(name: str) -> vcms_api.Model:
    """The baseline: the same formulation without its symmetry breaking."""
    model = vcms_api.plugins().models[name]

    def algebra(problem: Any) -> vcms_api.Algebra:
        form = model.forms["algebra"](problem)
        form.model.rule_symmetry.deactivate()
        return form

    return replace(model, forms={"algebra": algebra})


def spell(values: Any) -> str:
    return ", ".join(f"{value:,.4f}".rstrip("0").rstrip(".") for value in values)


def answers(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["example", "objectives", "known", "`milp`", "`cpsat`"]
    for name, known in OPTIMA.items():
        row: Row = [name, ", ".join(known), spell(known.values())]
        for solver in ("milp", "cpsat"):
            shop = vcms_api.load(f"example:{name}")
            result = vcms_api.solve(shop, solver=solver, objectives=[*known], time_limit=20, options={"payoff": False})
            found = [result.plans[0].objectives[objective] for objective in known]
            is_known = all(abs(a - b) <= 1e-7 * b + 5e-4 for a, b in zip(found, known.values(), strict=True))
            proof = "proven" if result.status == "optimal" else "no proof"
            row.append(f"{'found' if is_known else spell(found)}, {proof}, {result.seconds:.1f} s")
        yield row


def fronts(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["example", "solver", "points", "status", "seconds"]
    for name, (objectives, step) in FRONTS.items():
        shop, arguments = vcms_api.load(f"example:{name}"), {"objectives": objectives, "options": {"step": step}}
        for title, solver, model, seeds in (
            ("`milp`", "milp", name, options.seeds),
            ("`cpsat`", "cpsat", name, 1),
            ("`milp` without symmetry breaking", "milp", plain(name), 1),
        ):
            runs = [
                vcms_api.solve(
                    shop, model=model, solver=solver, method="epsilon", seed=seed, time_limit=200, **arguments
                )
                for seed in range(seeds)
            ]
            status = ", ".join({run.status for run in runs})
            yield [name, title, span([len(r.plans) for r in runs], "d"), status, span([r.seconds for r in runs], ".1f")]


def routes(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    yield ["size", "`milp`", "with `imbalance` second", "without symmetry breaking"]
    sizes = vcms_api.plugins().models["routes"].generator.sizes

    def run(size: tuple[int, ...], seed: int = 0, **arguments: Any) -> vcms_api.Result:
        shop = vcms_api.generate("routes", size, seed=100 + seed)
        return vcms_api.solve(shop, solver="milp", time_limit=120, threads=1, options={"payoff": False}, **arguments)

    def outcome(runs: list[vcms_api.Result]) -> str:
        if all(run.status == "optimal" for run in runs):
            return f"proven in {span([run.seconds for run in runs], '.1f')} s"
        gaps = [1 - plan.bounds["cost"] / plan.objectives["cost"] for run in runs for plan in run.plans]
        return f"gap {span(gaps, '.1%')}" if gaps else "no plan"

    for size in sizes[:PROVEN_SIZES]:
        ways = ({}, {"objectives": ["cost", "imbalance"]}, {"model": plain("routes")})
        runs = (in_pairs(partial(run, size, **way), range(4)) for way in ways)
        yield ["×".join(map(str, size)), *map(outcome, runs)]
    for size, result in zip(sizes[PROVEN_SIZES:], in_pairs(run, sizes[PROVEN_SIZES:]), strict=True):
        yield ["×".join(map(str, size)), outcome([result]), "", ""]
