"""What the import learns from values, from the layout and from other sheets, and what it checks in the result."""

import json

import pytest

from exports import ORDERS, STEPS, figures, some_figures, written
from shops import ROOT
from vcms_api import Column, InputError, SheetForm, SheetMapping, hookimpl, load, preview, register
from vcms_api.plugin import registry
from vcms_plugins.formats.importer.forms import all_forms
from vcms_plugins.formats.importer.options import roles

ROUTES = {
    "Akseli": ("Saha", "Sorvi", "Hioma"),
    "Levy": ("Jyrsin", "Pora"),
    "Holkki": ("Saha", "Sorvi", "Pora"),
    "Kansi": ("Saha", "Jyrsin", "Pora", "Hioma"),
    "Tappi": ("Sorvi", "Hioma"),
    "Laippa": ("Sorvi", "Jyrsin"),
}
"""These Finnish names, and the headings below, are in no vocabulary."""
MACHINES = {machine for route in ROUTES.values() for machine in route}
FINNISH_STEPS = "Nimike,Vaihe,Kone,Kesto (min)\n" + "".join(
    f"{part},{10 * step},{machine},{1.5 * step}\n"
    for part, route in ROUTES.items()
    for step, machine in enumerate(route, 1)
)


def test_routings_are_understood_under_unknown_headings(tmp_path):
    shop = load(*written(tmp_path, vaiheet=FINNISH_STEPS))
    assert {part: tuple(row.machine for row in shop.routings if row.part == part) for part in ROUTES} == ROUTES
    assert [row.time for row in shop.routings if row.part == "Levy"] == pytest.approx([1.5 / 60, 3 / 60])
    assert "going by the values" in " ".join(shop.notes.warnings)


def test_orders_are_understood_by_the_parts_of_another_sheet(tmp_path):
    orders = """Tilaus,Tuote,Toimitus,Paljonko
T-101,Levy,2027-01-04,40
T-102,Akseli,2027-02-25,15
T-103,Levy,2027-03-22,200
T-104,Kansi,2027-03-23,15
"""
    shop = load(*written(tmp_path, vaiheet=FINNISH_STEPS, tilaukset=orders))
    assert {(row.part, row.period, row.quantity) for row in shop.demand} == {
        ("Levy", "2027-01", 40), ("Akseli", "2027-02", 15), ("Levy", "2027-03", 200), ("Kansi", "2027-03", 15),
    }  # fmt: skip


def test_a_log_is_understood_under_unknown_headings(tmp_path):
    jobs = [*ROUTES, *ROUTES]
    log = "Tilaus,Tuote,Kone,Alkoi,Loppui\n" + "".join(
        f"T-{100 + day},{part},{machine},2027-01-{day:02} {8 + 2 * step:02}:00,2027-01-{day:02} {9 + 2 * step:02}:30\n"
        for day, part in enumerate(jobs, 4)
        for step, machine in enumerate(ROUTES[part])
    )
    shop = load(*written(tmp_path, kirjaukset=log))
    assert (set(shop.part_names), set(shop.machine_names)) == (set(ROUTES), MACHINES)
    assert figures(shop)["hours"] == pytest.approx(1.5 * sum(len(ROUTES[part]) for part in jobs))


CHECKS = {
    "machines called 2.5": ({"steps": "Item,Op,Machine,Run (min)\nA,10,2.5,3\nA,20,7.5,4\nB,10,1.5,5\n"}, "2.5"),
    "a job with several parts": (
        {"jobs": "Job,Part,Op,Machine,Qty,Run (min per piece)\n7,A,10,Saw,5,3\n7,B,10,Mill,5,4\n8,C,10,Saw,9,5\n"},
        "a job names several parts",
    ),
    "most rows skipped": (
        {"steps": STEPS, "orders": "Item,Qty,Status\nShaft,1,Open\nShaft,2,Closed\nPlate,3,Closed\nPlate,4,Closed\n"},
        "most rows were skipped: 3 of 4",
    ),
    "all skilled on everything": (
        {"steps": STEPS, "board": "Name,Saw,Lathe,Mill,Drill\nAnn,x,x,x,x\nBob,x,x,x,x\n"},
        "everyone is skilled on everything",
    ),
    "all times 0": ({"steps": "Item,Op,Machine,Run (min)\nA,10,Saw,0\nA,20,Mill,0\n"}, '"Run (min)" are 0'),
    "hours beyond any capacity": (
        {"steps": STEPS.replace("(min)", "(h)"), "orders": ORDERS.replace("0\n", "000\n")},
        "times what a usual machine has",
    ),
    "the same orders twice": ({"steps": STEPS, "orders": ORDERS, "copy": ORDERS}, "so they count once"),
    "an unread column": (
        {"steps": "Item,Op,Machine,Run (min),Crew Size\nA,10,Press,3,4\nA,20,Mill,2,1\nB,10,Press,5,2\n"},
        'may bear on the hours: "Crew Size"',
    ),
}  # fmt: skip


@pytest.mark.parametrize("check", CHECKS)
def test_an_implausible_result_gets_a_warning_or_a_question(tmp_path, check):
    texts, says = CHECKS[check]
    found = preview(*written(tmp_path, **texts))
    assert says in " ".join([*found.notes.warnings, *(question.text for question in found.questions)])


def test_a_plausible_result_gets_neither(tmp_path):
    assert load(*written(tmp_path, steps=STEPS, orders=ORDERS)).notes.warnings == ()


def test_no_machine_is_called_by_a_list(tmp_path):
    shop = load(*written(tmp_path, steps="Item,Op,Machine,Run (min)\nA,10,[4 5],3\nA,20,[6],4\nB,10,[5 6],5\n"))
    assert set(shop.machine_names) == {"4", "5", "6"}


STACKED = f"{STEPS}\n\n{ORDERS}"
SIDE_BY_SIDE = "\n".join(
    f"{left},,{right}" for left, right in zip(STEPS.splitlines(), [*ORDERS.splitlines(), ",,,"], strict=True)
)


@pytest.mark.parametrize("text", [STACKED, SIDE_BY_SIDE], ids=["stacked", "side by side"])
def test_two_tables_in_one_sheet_give_the_shop_of_two_files(tmp_path, text):
    shop = load(*written(tmp_path, export=text))
    assert shop == load(*written(tmp_path, steps=STEPS, orders=ORDERS))
    assert figures(shop)["pieces"] == 650


def test_jobs_take_their_part_quantity_and_date_from_an_order_sheet(tmp_path):
    steps = """Order,Op,Work Center,Run (min per piece)
5001,10,Saw,3
5001,20,Lathe,6
5002,10,Lathe,12
5003,10,Mill,6
"""
    shop = load(*written(tmp_path, steps=steps, orders=ORDERS))
    assert {(row.part, row.route, row.period, row.quantity) for row in shop.demand} == {
        ("Shaft", "5001", "2027-01", 100), ("Shaft", "5002", "2027-02", 150), ("Plate", "5003", "2027-03", 400),
    }  # fmt: skip
    assert figures(shop)["hours"] == pytest.approx((100 * 9 + 150 * 12 + 400 * 6) / 60)


class Kanban:
    """This plugin reads a list of kanban loops as demand."""

    @staticmethod
    def demand_of(loop):
        if loop["cards"] < 0:
            raise InputError("A loop cannot have fewer than no cards.")
        return [{"part": loop["part"], "quantity": loop["cards"] * loop["bin"]}]

    @hookimpl
    def vcms_sheet_forms(self):
        roles = (
            Column("text", "the part", name="part", required=True),
            Column("number", "the cards", name="cards", required=True),
            Column("number", "the pieces in a bin", name="bin", required=True),
        )
        headings = {"part": ["Item"], "bin": ["Bin size"]}
        return [
            SheetForm(name="kanban", help="Loops", table="demand", roles=roles, headings=headings, read=self.demand_of)
        ]


def test_a_plugin_adds_a_form(tmp_path, monkeypatch):
    all_forms()  # loads the plugins, whose state is put back after the test
    monkeypatch.setattr(registry._State, "current", registry._State.current)
    register(Kanban())
    paths = written(tmp_path, steps=STEPS, loops="Item;Cards;Bin size\nShaft;4;12,5\nPlate;3;20\nShaft;-1;5\n")
    (fault,) = preview(*paths).faults
    assert (fault.row, fault.question) == (4, "loops.bad-rows")
    assert "fewer than no cards" in fault.message
    shop = load(*paths, answers={fault.question: "leave them out"})
    assert {row.part: row.quantity for row in shop.demand} == {"Shaft": 50, "Plate": 60}


def test_a_mapping_of_the_first_release_still_works(tmp_path):
    saved = json.loads((ROOT / "tests/data/first-release-mapping.json").read_text())
    paths = written(
        tmp_path,
        steps="Thing;Nr;Where;Takes\nShaft;10;Saw;6\nShaft;20;Lathe;12\nPlate;10;Mill;30\n",
        renamed="Widget,Wanted,HowMany\nShaft,03/04/2027,10\nPlate,05/04/2027,20\n",
    )
    shop = load(*paths, mappings=map(SheetMapping.from_dict, saved))
    expected = {"pieces": 30, "hours": 10 * 0.3 + 20 * 0.5, "periods": 2}
    assert some_figures(shop, expected) == pytest.approx(expected)


def test_every_role_of_a_form_that_is_read_has_an_option():
    assert {role for form in all_forms() if form.table for role in form.roles} - set(roles()) == set()


@pytest.mark.parametrize(("period", "hours"), [("week", 40), ("month", 40 * 52 / 12)])
def test_hours_keep_their_span_until_there_are_periods(tmp_path, period, hours):
    first = load(*written(tmp_path, steps=STEPS, centers="Work Center,Hours per week\nSaw,40\nLathe,40\nMill,40\n"))
    assert first.setting("hours_per") == "week"
    later = load(*written(tmp_path, orders=ORDERS), into=first, options={"period": period})
    assert later.setting("hours_per") is None
    assert later.machine("Saw", later.period_names[0]).hours == pytest.approx(hours)


def test_orders_with_planned_days_and_a_rate_are_no_log(tmp_path):
    orders = """Ordem;Material;Denominação;Qtd.teórica;Data início;Data fim;Centro trabalho;Cadência (h);Co-produto
1;70;Placa;500;2027-01-04;2027-01-05;Corte;250;FALSE
2;80;Rolo;120;2027-01-04;2027-01-08;Laminar;40;TRUE
"""
    shop = load(*written(tmp_path, ordens=orders))
    assert shop.part_names == ("70", "80")
    assert figures(shop)["hours"] == pytest.approx(500 / 250 + 120 / 40)


def test_a_quantity_under_a_longer_heading_is_the_jobs_if_each_job_has_one(tmp_path):
    jobs = "Job,Part,Est_Required_Qty,Seq,Work Center,Total Hours\n1,A,50,1,Saw,2\n1,A,50,2,Mill,3\n2,B,7,1,Saw,1\n"
    assert sum(row.quantity for row in load(*written(tmp_path, jobs=jobs)).demand) == 50 + 7


def test_a_batch_size_divides_a_time_for_the_batch(tmp_path):
    steps = "Item,Batch Size,Op,Machine,Time per batch (min)\nA,10,10,Saw,60\nB,20,10,Mill,30\n"
    assert [row.time for row in load(*written(tmp_path, steps=steps)).routings] == [1 / 10, 0.5 / 20]


def test_a_components_need_is_not_the_orders_quantity(tmp_path):
    orders = """Auftrag;Pos;Artikel;Termin;Menge;Komponente;Bedarfsmenge
1;10;Shaft;15.01.2027;100;Stange;25
1;10;Shaft;15.01.2027;100;Feder;200
2;10;Plate;15.02.2027;400;Blech;40
"""
    assert sum(row.quantity for row in load(*written(tmp_path, steps=STEPS, orders=orders)).demand) == 100 + 400


def test_steps_get_their_parts_from_a_list_of_routings(tmp_path):
    heads = "Arbeitsplan,Artikel\nAP1,Achse\nAP2,Buchse\n"
    steps = "Arbeitsplan,Vorgang,Arbeitsplatz,Stückzeit (min)\nAP1,10,Säge,6\nAP1,20,Drehen,9\nAP2,10,Säge,3\n"
    shop = load(*written(tmp_path, kopf=heads, schritte=steps))
    assert [(row.part, row.machine) for row in shop.routings] == [
        ("Achse", "Säge"),
        ("Achse", "Drehen"),
        ("Buchse", "Säge"),
    ]


def test_a_list_of_machines_with_a_column_of_items_is_no_routing(tmp_path):
    machines = "Machine,Hours per week,Item No\nSaw,40,88000\nLathe,80,88017\nMill,40,88034\nDrill,35,88051\n"
    shop = load(*written(tmp_path, steps=STEPS, export=machines))
    assert (shop.part_names, shop.machine("Lathe").hours) == (("Shaft", "Plate"), 80)


def test_a_job_whose_part_is_spelled_in_two_ways_is_one_job(tmp_path):
    jobs = "Job,Part,Op,Machine,Qty,Total Hours\n7,Boss,10,Saw,20,2\n7,BOSS,20,Mill,20,8\n"
    assert some_figures(load(*written(tmp_path, jobs=jobs)), ["pieces", "hours"]) == {"pieces": 20, "hours": 10}
