import pickle
import shutil
from dataclasses import replace

import pytest

import vcms_api
from declaring import registered
from shops import OPTIMUM, ROOT, optimal_result, shop_of, solved
from vcms_api import PLAN_TABLES, TABLES, Column, InputError, NewColumn, NewTable, Plan, Project, Report
from vcms_api.project import schema

RELEASED_DIGEST = "fd49d728ee9d137ffe21723cc6a8238c42965ef46a4617f89378e2105e82e634"
"""What the first release gives for example:small."""
KWH = NewColumn("machines", Column("number", "energy", name="kwh"))
NAME = Column("text", "its name", name="name", key=True, required=True)
MACHINE = Column("text", "where it hangs", name="machine", refers_to="machine")
METERS = NewTable("meters", "The meters.", (NAME, MACHINE))
CREW = NewColumn("work", Column("text", "who does it", name="crew"), of="plan")
SHIFTS = NewTable("shifts", "The shifts.", (NAME, Column("number", "its length", name="hours")), of="plan")
EVERYWHERE = [
    NewColumn(table, Column("number", "anything", name="extra"), of=tables.owner)
    for tables in (TABLES, PLAN_TABLES)
    for table in tables.core
    if table != "settings"
]


def metered():
    return shop_of(
        routings="part operation machine time; A 1 Saw 1; A 2 Mill 2",
        demand="part period quantity; A W1 3",
        machines="machine period kwh; Saw . 4; Mill . 9; Mill W1 7",
        meters="name machine; 007 saw",
    )


def test_a_new_column_and_table_are_read_by_name_and_spelled_like_the_others():
    with registered(KWH, METERS):
        shop = metered()
        assert [shop.machine("Mill").kwh, shop.machine("Mill", "W1").kwh, shop.machine("Saw", "W1").kwh] == [9, 7, 4]
        assert shop.meters == (("007", "Saw"),)


@pytest.mark.parametrize(
    ("tables", "says"),
    [
        ({"machines": [{"machine": "Saw", "kwh": -1}]}, "machines, row 1, column kwh: -1 must be 0 or more"),
        ({"meters": [{"name": "1", "machine": "Mil"}]}, 'Did you mean "Mill"'),
        ({"meters": [{"name": "1"}, {"name": "1"}]}, "duplicate of row 1"),
        ({"meters": [{"machine": "Saw"}]}, "column name: is missing"),
    ],
)
def test_they_are_validated(tables, says):
    with registered(KWH, METERS), pytest.raises(InputError, match=says):
        metered().replace(**tables)


@pytest.mark.parametrize(
    ("declaration", "says"),
    [
        (replace(KWH, table="machine"), 'Did you mean "machines"'),
        (NewColumn("machines", Column("number", "again", name="hours")), "is taken"),
        (NewColumn("machines", NAME), "cannot be a key"),
        (NewColumn("machines", Column("text", "odd", name='a" b')), "cannot name"),
        (replace(METERS, columns=(MACHINE,)), "needs a column with key=True"),
        (replace(METERS, name="runs"), "is taken"),
    ],
)
def test_a_bad_declaration_is_refused_with_all_that_came_with_it(declaration, says):
    with registered():
        with pytest.raises(InputError, match=says):
            vcms_api.register(SHIFTS, declaration)
        assert "shifts" not in PLAN_TABLES


def test_no_table_can_hide_an_attribute_of_a_shop_or_a_plan(small):
    for thing, owner in ((small, "shop"), (Plan(), "plan")):
        for name in dir(thing):
            with registered(), pytest.raises(InputError):
                vcms_api.register(replace(METERS, name=name, of=owner))


def test_the_digest_depends_neither_on_what_is_empty_nor_on_the_order_of_plugins(small):
    assert small.digest == RELEASED_DIGEST
    others = [NewColumn("machines", Column("number", "noise", name="db")), replace(METERS, name="gauges")]
    digests = set()
    for declarations in ([KWH, METERS, *others], [*others, METERS, KWH]):
        with registered(*declarations):
            assert vcms_api.load("example:small").digest == RELEASED_DIGEST
            digests.add(metered().update(machines=[{"machine": "Saw", "db": 80}], gauges=[{"name": "G"}]).digest)
    assert len(digests) == 1


@pytest.mark.parametrize("name", ["shop", "shop.xlsx", "shop.json", "shop.vcms"])
def test_a_value_in_any_table_comes_back_from_each_kind_of_file(tmp_path, name):
    with registered(*EVERYWHERE, METERS):
        shop = vcms_api.load("example:small")
        tables = {
            table: [row | {"extra": 1.5} for row in rows]
            for table, rows in shop.to_dict().items()
            if table != "settings"
        }
        shop = shop.replace(**tables, meters=[{"name": "007", "machine": shop.machine_names[0]}])
        vcms_api.save(shop, tmp_path / name)
        assert vcms_api.load(tmp_path / name) == shop


def test_they_are_imported_from_exports(tmp_path):
    (tmp_path / "ops.csv").write_text("Item;Op No;Work Center;Run Hours;Waste\nA;10;Saw;0,5;0,25\nA;20;Mill;1,5;\n")
    (tmp_path / "orders.csv").write_text("Item,Due Date,Qty,Customer\nA,2027-03-01,5,Ng\nA,2027-03-02,6,Oz\n")
    chips = NewColumn("routings", Column("number", "share cut away", name="chips"))
    with registered(chips, NewColumn("demand", Column("text", "who wants it", name="customer"))):
        shop = vcms_api.load(tmp_path, options={"chips_column": "Waste", "period": "month"})
        assert [row.chips for row in shop.routings] == [0.25, None]
        assert [(row.quantity, row.customer) for row in shop.demand] == [(11, "Ng")]
        assert "differ in customer" in " ".join(shop.notes.warnings)


def test_short_rows_are_saved_and_wipe_no_column_that_their_program_does_not_know(tmp_path):
    with registered(KWH, METERS):
        project = Project.create(tmp_path / "shop.vcms", metered())
        as_released = [row[:18] for row in project.tables()["machines"]]
        project.save({"machines": [("Drill",), *reversed(as_released)]}, based_on={"machines": as_released})
        assert [row.kwh for row in project.shop().machines] == [None, 7, 9, 4]
        with pytest.raises(InputError, match="has 40 values"):
            project.save({"machines": [tuple(range(40))]})


def test_a_project_keeps_them_where_the_plugin_is_missing(tmp_path):
    with registered(KWH, METERS):
        path = Project.create(tmp_path / "shop.vcms", metered()).path
        digest = metered().digest
    with registered():
        project = Project(path)
        assert project.shop().digest == digest
        project.add_scenario("Busy", vcms_api.what_if(project.shop(), demand=2))
        project.save(project.shop().replace(machines=project.shop().machines[::-1]))
    with registered(METERS, KWH):
        assert [row.kwh for row in Project(path).shop().machines] == [7, 9, 4]
        assert Project(path).shop("Busy") == vcms_api.what_if(metered(), demand=2)


def test_every_scenario_of_an_old_file_gets_a_new_column_and_table(tmp_path, monkeypatch):
    def third(db):
        schema.add_column(db, "machines", KWH.column)
        schema.add_table(db, "meters", METERS.columns)

    monkeypatch.setattr(schema, "MIGRATIONS", (*schema.MIGRATIONS, third))
    with registered(KWH, METERS):
        project = Project(shutil.copy(ROOT / "tests/data/format-1.vcms", tmp_path))
        busy = project.shop("Busy")
        busy = busy.update(machines=[{"machine": busy.machine_names[0], "kwh": 3}], meters=[{"name": "1"}])
        project.save(busy, scenario="Busy")
        assert (project.shop("Busy"), project.shop().meters) == (busy, ())


def test_a_pickled_shop_brings_its_declarations_along():
    with registered(KWH, METERS):
        pickled, tables = pickle.dumps(metered()), metered().to_dict()
    with registered(NewColumn("machines", Column("number", "noise", name="db"))):
        assert pickle.loads(pickled).to_dict() == tables


def test_a_plans_table_and_column_pass_through_the_solvers_process_and_every_file(small, tmp_path):
    best = optimal_result(small).plans[0]

    def staff(job):
        row = PLAN_TABLES["work"].row
        work = [row(**own._asdict() | {"crew": "night"}) for own in best.work]
        hours = sum(machine.kwh or 0 for machine in job.problem.facts.shop.machines)
        job.report(replace(best, work=work, extra_tables={"shifts": [{"name": "late", "hours": hours}]}))

    with registered(KWH, CREW, SHIFTS):
        shop = small.update(machines=[{"machine": small.machine_names[0], "kwh": 8}])
        result = vcms_api.solve(shop, solver=vcms_api.Solver(name="staff", help="", run=staff))
        assert result.plans, result.warnings
        for name in ("plan", "plan.xlsx", "plan.json", "plan.vcms"):
            for _ in range(2):
                vcms_api.save_report(Report(shop, result), tmp_path / name)
            (plan,) = vcms_api.load_plans(tmp_path / name).plans
            assert (plan.shifts, {row.crew for row in plan.work}) == ((("late", 8),), {"night"})
    with registered():
        assert Project(tmp_path / "plan.vcms").run(1)[1].plans[0].shifts == (("late", 8),)


def test_wider_rows_change_no_report(small):
    result = optimal_result(small)
    tables = {name: Report(small, result).table(name) for name in Report.TABLES}
    with registered(*EVERYWHERE):
        for own in (result, optimal_result(small)):  # the first is from before the columns were declared
            assert own.plans[0].objectives["cost"] == pytest.approx(OPTIMUM)
            assert {name: Report(small, own).table(name) for name in Report.TABLES} == tables


@pytest.mark.parametrize("example", ["small", "cubic", "routes", "reliability", "workforce", "production"])
def test_wider_rows_change_no_models_plan(example):
    def figures():
        shop = vcms_api.load(f"example:{example}")
        result = solved(shop, 200, solver="search")
        Report(shop, result).headline  # noqa: B018
        return result.plans[0].objectives

    narrow = figures()
    with registered(*EVERYWHERE):
        assert figures() == narrow
