"""Reports, advice and an import's totals count the hours and prices that the model states."""

from collections import defaultdict

import pytest

import vcms_api
from shops import optimal_result, plan_of, shop_of
from vcms_api import InputError, Load, Model, Objective, Problem, Report, Result, Score
from vcms_api.plugin import registry

TABLES = {
    "routings": "part operation machine time; X 1 Saw 1; X 2 Mill 2",
    "demand": "part period quantity; X W1 11",
}
PLAN = plan_of(
    cells="period cell kind name; W1 A machine Saw; W1 B machine Mill",
    work="period part lot operation machine cell quantity; W1 X 1 1 Saw A 10; W1 X 1 2 Mill B 10",
    supply="period part made short; W1 X 10 1",
)


class Plain(Problem):
    """It leaves the saw two hours free, and the mill ten."""

    def score(self, plan):
        loads = (Load("W1", "machine", "Saw", "A", 30, 32, 32), Load("W1", "machine", "Mill", "B", 20, 30, 30))
        return Score(objectives={"cost": 1.0}, terms={"shortage": 1.0}, loads=loads)


class Scrap(Plain):
    """Of three pieces that are sawn, one is good."""

    def hours_of_operation(self, step, pieces, period):
        return step.time * pieces * (3 if step.machine == "Saw" else 1)

    def price_of_crossing(self, part, period):
        return 7.0


def refuse(shop, options):
    raise InputError("This model takes no shop.")


@pytest.fixture(autouse=True)
def models(monkeypatch):
    vcms_api.plugins()
    monkeypatch.setattr(registry._State, "current", registry._State.current)
    monkeypatch.delenv("VCMS_DEBUG", raising=False)
    builds = {"plain": lambda *_: Plain(), "scrap": lambda *_: Scrap(), "refusing": refuse, "broken": lambda *_: 1 / 0}
    for name, build in builds.items():
        vcms_api.register(Model(name=name, help="", objectives=(Objective("cost", ""),), build=build))


def report_by(model):
    return Report(shop_of(**TABLES), Result(model, "", "", 0, 0, "feasible", "finished"), plan=PLAN)


def test_a_shortage_is_laid_to_the_machine_that_scrap_fills():
    assert report_by("scrap").summary.shortages[0].wants == ("hours on Saw",)
    assert report_by("plain").summary.shortages[0].machines == {}


@pytest.mark.parametrize(("model", "cell", "hours", "share"), [("plain", "B", 30, 2 / 3), ("scrap", "A", 50, 0.6)])
def test_a_part_is_in_the_cell_with_most_of_the_models_hours(model, cell, hours, share):
    report = report_by(model)
    (row,) = report.table("families").to_dict()
    assert (row["Cell"], row["Hours"], row["In its cell"]) == (cell, hours, pytest.approx(share))
    title = {"A": "Saw", "B": "Mill"}[cell]
    assert f"is in cell {title}, which does {share:.0%} of its machine hours" in report.why("X").sentences[0]
    assert sum(report.matrix("W1").visits.values()) == hours


@pytest.mark.parametrize(("model", "cost"), [("plain", None), ("scrap", -70)])
def test_trips_have_the_models_price_or_none(model, cost):
    routings = "part operation machine time; X 1 Saw 1; X 1 Mill 1; X 2 Mill 2; X 2 Saw 2"
    shop = shop_of(**TABLES | {"routings": routings})
    report = Report(shop, Result(model, "", "", 0, 0, "feasible", "finished"), plan=PLAN)
    (row,) = report.table("families").to_dict()
    assert (row["Extra trips"], row["Their cost"]) == (-10, cost)


@pytest.mark.parametrize(("model", "hours"), [("scrap", 55), ("plain", 33), ("refusing", 33), ("broken", 33)])
def test_an_imports_totals_follow_the_model_and_do_without_one_that_fails(tmp_path, model, hours):
    vcms_api.save(shop_of(**TABLES, settings={"model": model}), tmp_path / "shop.json")
    assert vcms_api.preview(tmp_path / "shop.json").totals["hours for this demand"] == hours


def test_the_shop_model_states_the_hours_that_its_scorer_counts(small):
    shop = small.update(machines=[{"machine": "Mill", "mtbf": 50, "mttr": 5}])
    result = optimal_result(small)
    plan = result.plans[0]
    model = vcms_api.plugins().models["shop"]
    problem = model.build(shop, model.options())
    steps = {(step.part, step.route, step.operation, step.machine): step for step in shop.routings}
    stated, labour = defaultdict(float), 0.0
    for row in plan.work:
        step = steps[row.part, row.route, row.operation, row.machine]
        stated[row.period, row.machine, row.cell] += problem.load_of_operation(step, row.quantity, row.period)
        if shop.machine(row.machine).kind != "outside":
            labour += problem.labour_of_operation(step, row.quantity, row.period)
    loads = [load for load in problem.score(plan).loads if load.kind == "machine" and load.hours]
    assert stated == pytest.approx({(load.period, load.name, load.cell): load.hours for load in loads})
    assert labour == pytest.approx(sum(row.hours for row in plan.labour))
