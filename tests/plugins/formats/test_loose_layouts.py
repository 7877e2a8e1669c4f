"""Hand-kept sheets whose ticks, quantities, units or pools do not stand where a tidy table would have them."""

import pytest

from exports import some_figures, written
from spreadsheets import write_workbook
from vcms_api import load, preview

STREWN = """Part,Qty,Saw,Mill,Colour,Paper,Customer,Urgent,Paid,Town,Glue
A,10,x,x,red,thin,Ash,x,,Ayr,
B,20,,x,blue,thick,Beech,,x,Bath,x
C,30,x,,green,thin,Cedar,x,,Cork,x
A,40,x,,red,thin,Elm,,x,Derby,
"""
HEADINGS = ["Op", "Work Center", "Run (min)"]
STEPS = [[10, "Saw", 6], [20, "Mill", 12], [30, "Drill", 3], [40, "Wash", 3], [50, "Pack", 6]]
"""Half an hour a piece."""


def load_again(path, shop):
    return load(path, mappings=[sheet.mapping for sheet in shop.notes.sheets])


def book(folder, **sheets):
    as_text = {name: [[str(cell or "") for cell in row] for row in rows] for name, rows in sheets.items()}
    write_workbook(folder / "book.xlsx", as_text)
    return folder / "book.xlsx"


@pytest.mark.parametrize(
    ("answer", "machines"),
    [
        ("Saw; Mill", {"Saw", "Mill"}),
        ("saw;Mill;Glue", {"Saw", "Mill", "Glue"}),
        ("all of them", {"Saw", "Mill", "Urgent", "Paid", "Glue"}),
    ],
)
def test_it_asks_which_strewn_ticks_are_machines(tmp_path, answer, machines):
    (path,) = written(tmp_path, ticks=STREWN)
    (question,) = preview(path).questions
    assert (question.id, question.choices) == ("ticks.machine-columns", ("all of them", "Saw; Mill", "Urgent; Paid"))
    shop = load(path, answers={question.id: answer})
    assert set(shop.machine_names) == machines
    assert some_figures(shop, ["pieces", "jobs"]) == {"pieces": 100, "jobs": 4}
    assert load_again(path, shop) == shop


def test_a_misspelt_machine_column_is_asked_about_again(tmp_path):
    (question,) = preview(*written(tmp_path, ticks=STREWN), answers={"ticks.machine-columns": "Saw;Mil"}).questions
    assert '"Saw;Mil" is not among the choices' in question.text


@pytest.mark.parametrize(("answer", "pieces"), [("the number of pieces to make", 300 + 40 + 20), ("something else", 0)])
def test_it_asks_once_about_figures_beside_the_headings(tmp_path, answer, pieces):
    two_lots = [[*HEADINGS, 40], [*STEPS[0], 20], *STEPS[1:]]
    path = book(tmp_path, Shaft=[[*HEADINGS, 300], *STEPS], Plate=two_lots)
    (question,) = preview(path).questions
    shop = load(path, answers={question.id: answer})
    assert sum(row.quantity for row in shop.demand) == pieces
    assert load_again(path, shop) == shop


def test_a_labelled_quantity_above_a_parts_routing_needs_no_question(tmp_path):
    path = book(tmp_path, Shaft=[["Quantity: 300"], HEADINGS, *STEPS], Plate=[["Qty", 40], HEADINGS, *STEPS])
    shop = load(path)
    assert {row.part: row.quantity for row in shop.demand} == {"Shaft": 300, "Plate": 40}
    assert some_figures(shop, ["hours"]) == pytest.approx({"hours": 340 / 2})


def grids(folder, factor):
    """Writes two grids, whose times add up to 3.9 and to 3.9 times the factor."""
    times = [[0.5, 0.7, None], [None, 0.9, 0.4], [0.6, None, 0.8]]
    cutting = [[f"A{number}", *row] for number, row in enumerate(times)]
    welding = [[f"B{number}", *(time and time * factor for time in row)] for number, row in enumerate(times)]
    return book(folder, cutting=[["Part", "M1", "M2", "M3"], *cutting], welding=[["Part", "M4", "M5", "M6"], *welding])


def test_grids_with_like_times_share_the_question_of_their_unit(tmp_path):
    path = grids(tmp_path, 2)
    (question,) = preview(path).questions
    assert '"welding" (1, 1.4, 1.8)' in question.text
    shop = load(path, answers={question.id: "minutes"})
    assert some_figures(shop, ["run"]) == pytest.approx({"run": (3.9 + 7.8) / 60}, rel=1e-4)
    assert load_again(path, shop) == shop
    apart = load(path, answers={question.id: "minutes", "book-welding.time-unit": "hours"})
    assert some_figures(apart, ["run"]) == pytest.approx({"run": 3.9 / 60 + 7.8}, rel=1e-4)


def test_grids_with_unlike_times_each_ask_for_their_unit(tmp_path):
    asked = [question.id for question in preview(grids(tmp_path, 61)).questions]
    assert asked == ["book-cutting.time-unit", "book-welding.time-unit"]


def test_a_pool_that_the_routings_name_has_its_members_as_units(tmp_path):
    steps = "Item,Op,Work Center,Run (min)\nA,10,Lathes,6\nA,20,Mill 1,6\n"
    machines = (
        "Machine,Parent,hours\nLathes,,\nOld,Lathes,40\nNew,Lathes,40\nMills,,\nMill 1,Mills,30\nMill 2,Mills,30\n"
    )
    shop = load(*written(tmp_path, steps=steps, resources=machines))
    assert (shop.machine("Lathes").count, shop.machine("Lathes").hours) == (2, 40)
    assert set(shop.machine_names) == {"Lathes", "Mills", "Mill 1", "Mill 2"}


def test_another_programs_settings_are_set_aside_without_a_question(tmp_path):
    steps = "Item,Op,Work Center,Run (min)\nA,10,Saw,6\nA,20,Mill,6\n"
    values = "Name,Value,Description\ncurrency,EUR,The sign of money\nlog.level,2,How much is logged\n"
    shop = load(*written(tmp_path, steps=steps, system=values))
    assert set(shop.machine_names) == {"Saw", "Mill"}
    assert any("system.csv is set aside" in warning for warning in shop.notes.warnings)
