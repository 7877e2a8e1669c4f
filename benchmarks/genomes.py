"""The genome of `shop`: the solvers that work on it, beside the model's own search."""

import runpy
import time
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import vcms_api
from measuring import Row, span
from scale import FIRST_SEED

TUTORIAL = Path(__file__).resolve().parents[1] / "examples/anneal/vcms_anneal/__init__.py"
LAYOUTS = 20


def _plants(options: Namespace) -> dict[str, vcms_api.Shop]:
    if options.size:
        return {options.size: vcms_api.generate("shop", options.size, seed=FIRST_SEED)}
    return {"plant-300": vcms_api.load(options.data / "examples/plant-300")}


def _without_help(problem: vcms_api.Problem) -> vcms_api.Genome:
    """Gives the genome with one choice for its last gene, so that the decoder never improves a layout."""
    genome = vcms_api.plugins().models["shop"].forms["genome"](problem)
    return replace(genome, blocks=(*genome.blocks[:-1], replace(genome.blocks[-1], choices=1)))


def shop_genome(options: Namespace, scratch: Path) -> Iterator[Row]:
    """Each solver has one thread, and the cost as its only objective."""
    (anneal,) = runpy.run_path(str(TUTORIAL))["vcms_solvers"]()
    unhelped = replace(vcms_api.plugins().models["shop"], forms={"genome": _without_help})
    rivals = {f"`{name}`": {"solver": name} for name in ("search", "ga", "pso", "nsga2")}
    rivals["the tutorial's annealer"] = {"solver": anneal}
    rivals["the same, without help"] = {"solver": anneal, "model": unhelped}
    yield ["plant", "solver", "cost", "above the best of `search`"]
    for name, shop in _plants(options).items():
        best = None
        for label, chosen in rivals.items():
            arguments = {**chosen, "objectives": ["cost"], "threads": 1, "time_limit": options.seconds}
            results = [vcms_api.solve(shop, seed=seed, **arguments) for seed in range(options.seeds)]
            costs = [result.plans[0].objectives["cost"] for result in results]
            best = best or min(costs)
            yield [name, label, span(costs, ",.0f"), span([cost / best - 1 for cost in costs], ".1%")]


def shop_decoder(options: Namespace, scratch: Path) -> Iterator[Row]:
    """The layouts are random, and the time is the processor's."""
    yield ["plant", "what is timed", "milliseconds a plan"]
    model = vcms_api.plugins().models["shop"]
    for name, shop in _plants(options).items():
        problem = model.build(shop, vcms_api.Options())
        genome = model.forms["genome"](problem)
        drawn = np.random.default_rng(0).integers(genome.choices, size=(LAYOUTS, len(genome.choices)))
        plan = genome.to_plan(drawn[0])
        for what, help_ in {"the decoder": 0, "the decoder with help": 1}.items():
            population = drawn.copy()
            population[:, -1] = help_
            began = time.process_time()
            genome.evaluate(population)
            yield [name, what, f"{1000 * (time.process_time() - began) / LAYOUTS:.1f}"]
        began = time.process_time()
        for _ in range(LAYOUTS):
            problem.score(plan)
        yield [name, "the plain scorer", f"{1000 * (time.process_time() - began) / LAYOUTS:.1f}"]
