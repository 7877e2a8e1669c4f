"""Each kind of question, what its answer gives and that it is remembered; and what a user can leave out."""

import json
import shutil

import pytest

from exports import ORDERS, STEPS, figures, some_figures, written
from shops import ROOT
from spreadsheets import write_workbook
from vcms_api import SheetMapping, load, preview

JOBS = "Job,Part,Op,Work Center,Qty,Run (min)\n71,A,10,Saw,10,12\n71,A,20,Mill,10,18\n72,B,10,Saw,20,30\n"
LOG = """Order,Machine,Type,Start,End
1,Saw,Production,2027-01-04 08:00,2027-01-04 10:00
1,Mill,Production,2027-01-04 10:00,2027-01-04 13:00
2,Saw,Zeta,2027-01-05 08:00,2027-01-05 09:00
2,Mill,Production,2027-01-05 10:00,2027-01-05 14:00
"""
ROUTINGS = "Item,Op,Work Center,Run (min)\n"
NO_NUMBERS = "Item,Work Center,Run (min)\n"

# By its topic, a case has the text of the file that is asked about, an answer, and the figures that the answer gives.
ABOUT_ROUTINGS = {
    "time-unit": ("Item,Op,Work Center,Run\nA,10,Saw,6\nA,20,Mill,12\n", "seconds", {"run": 18 / 3600}),
    "setup-unit": (
        "Item,Op,Work Center,Qty,Setup,Run (sec)\nA,10,Saw,10,2,360\nA,20,Mill,10,3,720\n", "hours", {"hours": 5 + 3},
    ),
    "time-for": (JOBS, "for one piece", {"hours": (10 * 30 + 20 * 30) / 60}),
    "decimal-mark": ('Item,Op,Work Center,Run (h)\nA,10,Saw,"1,250"\nA,20,Mill,2\n', "a decimal comma", {"run": 3.25}),
    "clashing-steps": (ROUTINGS + "A,10,Saw,6\nA,10,Saw,12\nA,20,Mill,30\n", "only the first row counts", {"run": 0.6}),
    "machine-lists": (
        NO_NUMBERS + 'A,"Saw, Mill",6\nB,Saw,3\nC,Mill,3\n', "any of these machines can do the step",
        {"operations": 3, "rows": 4},
    ),
    "blank-parts": (
        NO_NUMBERS + "A,Saw,6\nA,Mill,6\nA,Drill,6\n,Lathe,30\nB,Saw,6\nB,Mill,6\n", "they continue the part above",
        {"run": 1},
    ),
    "repeated-steps": (
        "Job,Work Center,Run (min per piece),Colour\n7,Saw,6,red\n7,Saw,6,blue\n7,Mill,12,red\n8,Mill,12,red\n",
        "they are one step", {"operations": 3, "run": 0.5},
    ),
    "grid": (
        "Part,Saw (min),Mill (min),Drill (min)\nA,7.5,7.5,\nB,,4.5,4.5\nC,2.5,,2.5\n",
        "a part needs just one of its machines", {"operations": 3, "rows": 6},
    ),
    "time-column": (
        "Item,Op,Work Center,Run (min),Run (min)\nA,10,Saw,6,12\nA,20,Mill,9,18\n", "Run (min) (2)", {"run": 0.5},
    ),
    "lot-times": (
        "Item,Op,Work Center,Run (min),Qty,Peruste\nA,10,Saw,6,10,kpl\nA,20,Oven,120,10,erä\nB,10,Saw,3,20,kpl\n",
        "for a whole lot", {"hours": 1 + 2 + 1},
    ),
    "kinds": (LOG, "they are run time", {"hours": 2 + 3 + 1 + 4}),
}  # fmt: skip
BESIDE_ROUTINGS = {
    "statuses": ("Item,Qty,Status\nShaft,10,Open\nPlate,20,X\nPlate,40,Closed\n", "open", {"pieces": 30}),
    "unknown-statuses": (
        "Item,Qty,Status\nShaft,10,avoin\nPlate,20,kesken\nPlate,40,peruttu\n", "closed: peruttu", {"pieces": 30},
    ),
    "date-order": ("Item,Due Date,Qty\nShaft,01/04/2027,1\nPlate,06/04/2027,2\n", "month first", {"periods": 6}),
    "negative-demand": (
        "Item,Description,2027-01,2027-02\nShaft,long,-10,5\nPlate,flat,7,-20\n",
        "the negative figures are demand, and the positive ones stock", {"pieces": 30},
    ),
    "repeated-lines": (ORDERS + "5003,Plate,2027-03-22,400\n", "each order line counts once", {"pieces": 650}),
    "quantity-unit": ("Item,Qty,UoM\nShaft,2,C\nPlate,5,EA\n", "C is 100 pieces", {"pieces": 205}),
    "bad-rows": (ORDERS + "5004,Plate,2027-03-23,many\n", "leave them out", {"pieces": 650, "rows skipped": 1}),
    "marks": (
        "Name,Saw,Lathe,Mill\nAnn,x,o,o\nBob,o,x,o\n", "o is skilled, x is not", {"skilled pairs": 4},
    ),
    "against-steps": (ROUTINGS + "Shaft,10,Saw,30\nShaft,20,Lathe,60\n", "steps.csv", {"run": 18 / 60}),
}  # fmt: skip


def mappings_of(shop):
    """Gives the mappings of an import as they come back from a file."""
    return [SheetMapping.from_dict(json.loads(json.dumps(sheet.mapping.to_dict()))) for sheet in shop.notes.sheets]


def ask_answer_and_remember(others, path, topic, choice, expected):
    """The file gets one question. With the answer it gives the figures, and so does next month's without one."""
    found = preview(*others, path)
    assert found.shop is None
    (question,) = found.questions
    assert (question.id, choice in question.choices) == (f"{path.stem}.{topic}", True), question
    shop = load(*others, path, answers={question.id: choice})
    assert some_figures(shop, expected) == pytest.approx(expected, abs=1e-6)
    next_month = path.rename(path.with_stem("february"))
    assert load(*others, next_month, mappings=mappings_of(shop)) == shop


@pytest.mark.parametrize("topic", ABOUT_ROUTINGS)
def test_a_question_about_routings(tmp_path, topic):
    text, choice, expected = ABOUT_ROUTINGS[topic]
    (path,) = written(tmp_path, january=text)
    ask_answer_and_remember([], path, topic, choice, expected)


@pytest.mark.parametrize("topic", BESIDE_ROUTINGS)
def test_a_question_about_a_sheet_beside_routings(tmp_path, topic):
    text, choice, expected = BESIDE_ROUTINGS[topic]
    steps, path = written(tmp_path, steps=STEPS, january=text)
    ask_answer_and_remember([steps], path, topic, choice, expected)


def test_an_answer_about_a_bare_forecast_is_remembered(tmp_path):
    _, choice, expected = BESIDE_ROUTINGS["negative-demand"]
    steps, path = written(tmp_path, steps=STEPS, january="Item,2027-01,2027-02\nShaft,-10,5\nPlate,7,-20\n")
    ask_answer_and_remember([steps], path, "negative-demand", choice, expected)


@pytest.mark.parametrize("heading", ["Quantity", "Qty"])
def test_a_question_about_orders_that_two_sheets_share(tmp_path, heading):
    later = f"Order,Item,Due Date,{heading}\n5003,Plate,2027-03-22,400\n5004,Plate,2027-03-29,7\n"
    *others, path = written(tmp_path, steps=STEPS, orders=ORDERS, january=later)
    ask_answer_and_remember(others, path, "against-orders", "both, with each order once", {"pieces": 657})


def test_a_question_about_parts_without_a_routing(tmp_path):
    steps, path = written(
        tmp_path, steps=STEPS + "Pin,10,Saw,5,1\n", january="Item,Qty\nShaft,10\nNut,20\nBolt,40\nWasher,80\n"
    )
    ask_answer_and_remember([steps], path, "unrouted", "leave these rows out", {"pieces": 10, "rows skipped": 3})


@pytest.mark.parametrize(
    ("folder", "topic", "choice", "expected"),
    [
        ("filtered-rows", "hidden-rows", "all rows", {"pieces": 9150}),
        ("half-converted-dates", "swapped-dates", "swap day and month back", {"periods": 3}),
    ],
)
def test_a_question_about_a_workbook(tmp_path, folder, topic, choice, expected):
    shutil.copytree(ROOT / "tests/data/imports" / folder, tmp_path, dirs_exist_ok=True)
    ask_answer_and_remember([tmp_path / "steps.csv"], tmp_path / "orders.xlsx", topic, choice, expected)


def test_a_question_shows_samples_and_what_each_choice_gives(tmp_path):
    (question,) = preview(*written(tmp_path, jobs=JOBS)).questions
    assert "12, 18, 30" in question.text
    effects = dict(zip(question.choices, question.effects, strict=True))
    assert effects["for one piece"] == "15 hours of work"
    assert effects["for the whole job"].startswith("1 hour")


def test_a_question_that_makes_no_difference_is_not_asked(tmp_path):
    paths = written(tmp_path, steps=STEPS, orders="Item,Due Date,Qty\nShaft,01/04/2027,1\nPlate,06/04/2027,2\n")
    assert preview(*paths).questions
    assert figures(load(*paths, options={"period": "all"}))["pieces"] == 3


def test_an_answer_that_is_no_choice_is_asked_for_again(tmp_path):
    (question,) = preview(*written(tmp_path, jobs=JOBS), answers={"jobs.time-for": "maybe"}).questions
    assert '"maybe" is not among the choices' in question.text


def test_a_sheet_is_left_out_and_counted(tmp_path):
    shop = load(*written(tmp_path, steps=STEPS, orders=ORDERS), answers={"orders.holds": "leave the sheet out"})
    assert (shop.demand, figures(shop)["sheets not read"]) == ((), 1)


def test_a_column_is_left_out_and_counted(tmp_path):
    paths = written(tmp_path, grid="Part,Saw,Mill,Drill,Painted\nA,x,x,,x\nB,,x,x,\nC,x,,x,x\n")
    shop = load(*paths, options={"without_columns": "Painted"})
    assert (set(shop.machine_names), figures(shop)["columns left out"]) == ({"Saw", "Mill", "Drill"}, 1)
    assert load(*paths, mappings=mappings_of(shop)) == shop


def test_bad_rows_stop_the_import_if_the_user_says_so(tmp_path):
    paths = written(tmp_path, steps=STEPS, orders=BESIDE_ROUTINGS["bad-rows"][0])
    found = preview(*paths, answers={"orders.bad-rows": "stop, so that I can correct the file"})
    assert (found.questions, [(fault.row, fault.column) for fault in found.faults]) == ((), [(5, "Qty")])


def test_a_sheet_is_brought_in_by_answers_alone_and_remembered(tmp_path):
    (path,) = written(tmp_path, odd="Foo,Bar,Baz\nSaw,red,A\nMill,blue,B\nDrill,green,C\n")
    meant = {
        "odd.holds": "Routings, a row for each step of a part or job",
        "odd.part-column": "Baz",
        "odd.machine-column": "Foo",
    }
    answers = {}
    for _ in meant:
        answers |= {question.id: meant[question.id] for question in preview(path, answers=answers).questions}
    shop = load(path, answers=answers)
    assert [(row.part, row.machine) for row in shop.routings] == [("A", "Saw"), ("B", "Mill"), ("C", "Drill")]
    assert load(path.rename(path.with_stem("february")), mappings=mappings_of(shop)) == shop


def test_the_sheets_of_a_workbook_with_one_for_each_part_share_a_question(tmp_path):
    head = ["Op", "Machine", "Run"]
    sheets = {"A": [head, ["10", "Saw", "6"], ["20", "Mill", "12"]], "B": [head, ["10", "Mill", "30"]]}
    write_workbook(tmp_path / "book.xlsx", sheets)
    (question,) = preview(tmp_path / "book.xlsx").questions
    shop = load(tmp_path / "book.xlsx", answers={question.id: "minutes"})
    assert [row.time for row in shop.routings] == [0.1, 0.2, 0.5]


def test_one_bad_row_among_thousands_is_left_out_with_a_warning(tmp_path):
    lines = "".join(f"{number},Shaft,2027-01-04,2\n" for number in range(1500))
    shop = load(*written(tmp_path, steps=STEPS, orders=f"Order,Item,Due Date,Qty\n{lines}x,Plate,2027-01-04,many\n"))
    assert figures(shop)["pieces"] == 1500 * 2
    assert any("goes on without row 1502" in warning for warning in shop.notes.warnings)


def test_two_machines_that_always_have_the_same_time_raise_the_question_about_the_grid(tmp_path):
    twins = "".join(f"T{n},{n}.5,{n}.5,0.25\n" for n in range(1, 6))
    others = "".join(f"S{n},{n}.5,,0.25\n" for n in range(1, 6))
    (path,) = written(tmp_path, times="Part,Press 1 (min),Press 2 (min),Drill (min)\n" + twins + others)
    assert [question.id for question in preview(path).questions] == ["times.grid"]
    shop = load(path, answers={"times.grid": "machines with the same time are alternatives, and the others follow"})
    steps = [(row.operation, row.machine) for row in shop.routings if row.part == "T1"]
    assert steps == [("10", "Press 1"), ("10", "Press 2"), ("20", "Drill")]


def test_rows_that_are_said_to_be_steps_of_their_own_are_no_alternatives(tmp_path):
    rows = "A,Cut,Saw,6,left\nA,Cut,Saw,6,right\nA,Crimp,Press,3,left\nA,Crimp,Bench,3,right\nB,Cut,Saw,9,left\n"
    (path,) = written(tmp_path, steps="Item,Operation,Work Center,Run (min),Side\n" + rows)
    shop = load(path, answers={"steps.repeated-steps": "each row is a step of its own"})
    assert [row.operation for row in shop.routings if row.part == "A"] == ["10", "20", "30", "40"]


def test_ticks_for_the_very_machines_of_a_grid_of_times_raise_no_question(tmp_path):
    times = "Part,Saw (min),Mill (min),Drill (min)\nA,7.5,7.5,1.5\nB,4.5,4.5,1.5\nC,2.5,2.5,\n"
    ticks = "Part,Saw,Mill,Drill\nA,x,x,x\nB,x,x,x\nC,x,x,\n"
    answers = {"times.grid": "machines with the same time are alternatives, and the others follow"}
    paths = written(tmp_path, times=times, ticks=ticks)
    assert load(*paths, answers=answers) == load(paths[0], answers=answers)
