import json

import pytest

import vcms_api
from shops import solved_exactly, vcms

MODELS = {name: model for name, model in vcms_api.plugins().models.items() if model.generator}


@pytest.mark.parametrize("name", MODELS)
def test_each_size_gives_a_shop_of_that_size_which_the_model_reads_whole(name):
    generator = MODELS[name].generator
    for size in generator.sizes[: {"shop": 3, "schedule": 2}.get(name)]:
        shop, wanted = vcms_api.generate(name, size, seed=3), dict(zip(generator.dimensions, size, strict=True))
        found = {key: len(getattr(shop, f"{key[:-1]}_names")) for key in ("parts", "machines", "workers", "periods")}
        found |= {"cells": shop.setting("cells"), "orders": len(shop.orders)}
        assert all(found[key] == wanted[key] for key in found.keys() & wanted.keys())
        assert not MODELS[name].build(shop, MODELS[name].options()).warnings or name == "shop"


@pytest.mark.parametrize("name", MODELS)
def test_the_seed_decides_the_shop(name):
    assert vcms_api.generate(name, seed=1) == vcms_api.generate(name, seed=1) != vcms_api.generate(name, seed=2)


@pytest.mark.parametrize("name", ["cubic", "routes", "reliability", "workforce", "production"])
def test_the_smallest_size_has_a_plan(name):
    for seed in range(3):
        assert solved_exactly(vcms_api.generate(name, seed=seed)).status == "optimal"


def test_cubic_has_the_papers_ten_sizes():
    assert sorted(parts for parts, *_ in MODELS["cubic"].generator.sizes) == [2, 2, 3, 4, 5, 6, 7, 8, 9, 10]


def test_reachable_due_dates_can_all_be_met_and_change_nothing_else():
    paper = vcms_api.generate("reliability", seed=1)
    shop = vcms_api.generate("reliability", seed=1, options={"due_dates": "reachable"})
    assert shop.replace(demand=paper.demand) == paper != shop
    assert [row.quantity for row in shop.demand] == [row.quantity for row in paper.demand]
    strict = shop.update(parts=[{"part": part, "delay_cost": 1e4} for part in shop.part_names])
    assert solved_exactly(strict).plans[0].terms["delay"] == 0


def test_the_command_writes_a_shop_and_overwrites_none(tmp_path):
    arguments = "generate", "routes", "--size", "3x5x6x2", "--seed", 4, "--out", tmp_path / "shop"
    assert json.loads(vcms(*arguments, "--json").stdout)["totals"]["parts"] == 3
    assert vcms_api.load(tmp_path / "shop") == vcms_api.generate("routes", (3, 5, 6, 2), seed=4)
    assert "--replace" in vcms(*arguments).stderr
    wrong = vcms("generate", "routes", "--size", "3x5", "--out", tmp_path / "other")
    assert (wrong.returncode, "parts x machines x locations x cells" in wrong.stderr) == (2, True)
