import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QLabel, QLineEdit

import vcms_api
from asking_format import ASKING
from planner import LEFT
from shops import ROOT, shop_of
from vcms_api.plugin import registry
from vcms_desktop.state.import_wording import in_window_words
from vcms_desktop.widgets.theme import theme

SHOP = shop_of(
    routings="part operation machine time; B 10 Saw 3; B 20 Mill 1; A 10 Saw 2",
    demand="part period quantity; A W1 5; B W2 7",
    skills="worker machine; U Saw; V Mill",
)
STEPS = "Part,Machine,Planned,Actual,Factor\nA,Saw,1,30,1\nB,Mill,2,120,1\n"


@pytest.fixture
def editing(planner):
    planner.open(SHOP)
    return planner


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes an export. Those that end in .ask raise questions."""
    monkeypatch.setattr(registry._State, "current", vcms_api.plugins())
    vcms_api.register(ASKING)

    def write(name, text=STEPS):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def listed(wizard):
    view = wizard.files.view
    return dict(view.item(at).text().splitlines() for at in range(view.count()))


def texts(widget):
    return {own.text(): own for own in widget.findChildren(QLabel) if own.isVisible()}


def lines(box):
    return QTextDocumentFragment.fromHtml(box.body.text()).toPlainText().splitlines()


def times(planner):
    return [row.time for row in planner.stored().routings]


def test_a_question_stands_beside_its_rows_with_each_choices_effect(planner, write):
    planner.drop(write("steps.ask"))
    wizard, rows = planner.dialog, planner.dialog.asking.rows
    assert listed(wizard) == {"steps.ask": "Has 1 question"}
    assert {"Which <b>time</b> counts?", "Gives 3 hours.", "Gives 150 hours."} <= texts(wizard).keys()
    marked = [x for x in range(5) if rows.item(1, x).background().color() == QColor(theme().warning_ground)]
    assert {rows.horizontalHeaderItem(x).text(): rows.item(1, x).text() for x in marked} == {
        "Planned": "2",
        "Actual": "120",
    }
    assert rows.verticalHeaderItem(1).text() == "3"
    assert not wizard.go.isEnabled()
    QTest.mouseClick(texts(wizard)["Gives 150 hours."], LEFT)
    assert (wizard.asking.choice, wizard.go.isEnabled()) == ("Actual", True)
    planner.open_sheet("steps.ask")
    assert not wizard.errors.isVisible()


def test_an_answer_raises_the_next_question_and_back_changes_it(planner, write):
    planner.drop(write("steps.ask"))
    wizard = planner.dialog
    planner.answer("Actual")
    assert (wizard.heading.text(), wizard.asking.text.text()) == ("Question 2 of 2", "What is its unit?")
    planner.answer("minutes")
    assert listed(wizard) == {"steps.ask": "Routings, 2 rows"}
    for earlier in ("minutes", "Actual"):
        planner.press("Back")
        planner.wait()
        assert wizard.asking.choice == earlier
    planner.answer("Planned")
    assert lines(wizard.checking.warnings) == ["One part has one step."]
    assert "Times are for a piece." in lines(wizard.checking.assumed)
    planner.press("Import")
    assert times(planner) == [1, 2]


def test_next_month_asks_nothing_unless_the_planner_wants_it(planner, write):
    planner.drop(write("may.ask"), write("may-bom.ask", "Parent,Child\nA,B\n"))
    for choice in ("Actual", "minutes", "nothing to read"):
        planner.answer(choice)
    planner.press("Import")
    planner.drop(write("june.ask", STEPS.replace("30", "90")), write("june-bom.ask", "Parent,Child\nB,A\n"))
    assert listed(planner.dialog) == {"june.ask": "Routings, 2 rows", "june-bom.ask": "Set aside"}
    planner.press("Next")
    planner.press("Import")
    assert times(planner) == [1.5, 2]
    planner.drop(write("july.ask"))
    planner.press("Ask again")
    planner.wait()
    planner.press("Next")
    planner.answer("Planned")
    planner.press("Import")
    assert times(planner) == [1, 2]


def test_a_role_overrules_an_answer_and_a_column_without_one_shows_its_use(planner, write):
    planner.drop(write("steps.ask"))
    planner.answer("Planned")
    page = planner.open_sheet("steps.ask")
    assert [box.currentText() for box in page.roles.values()][2:] == ["Time", "No role", "Multiplies the time"]
    assert "utf-8" in page.facts.text()
    planner.pick(page.roles["Actual"], "time")
    planner.wait()
    planner.press("Next")
    planner.answer("hours")
    planner.press("Import")
    assert times(planner) == [30, 120]


def test_like_errors_are_one_line_and_their_sheet_can_be_left_unread(planner, write):
    rows = [f"P{row},Saw,{1 if row == 5 else f'<b>{row}'},1,1" for row in range(2, 102)]
    planner.drop(write("good.ask"), write("bad.ask", "\n".join(["Part,Machine,Planned,Actual,Note", *rows])))
    wizard = planner.dialog
    planner.answer("Planned")
    planner.answer("Planned")
    assert (listed(wizard)["bad.ask"], wizard.go.isEnabled()) == ("Has 99 errors", False)
    line = 'bad.ask, rows 2–4, 6–101, column Planned: 99 errors like this: "<b>2" is no time.'
    assert lines(wizard.errors) == [line]
    planner.pick(wizard.sheet.kind_box, "none")
    planner.wait()
    assert listed(wizard) == {"good.ask": "Routings, 2 rows", "bad.ask": "Set aside"}
    planner.press("Next")
    planner.press("Import")
    assert {own.source: own.table for own in planner.session.project.mappings()} == {
        "good.ask": "routings",
        "bad.ask": "none",
    }


def test_files_are_added_and_removed(editing, write):
    editing.drop(write("drawing.pdf"))
    wizard = editing.dialog
    assert listed(wizard) == {"drawing.pdf": "Has 1 error"}
    editing.press("Remove file")
    editing.wait()
    assert (listed(wizard), wizard.go.isEnabled()) == ({}, False)
    editing.drop(write("demand.csv", "part,period,quantity\nA,W3,9\n"), onto=wizard)
    editing.press("Add files…")
    field = wizard.findChild(QFileDialog).findChild(QLineEdit, "fileNameEdit")
    field.setText(str(write("skills.csv", "worker,machine\nW,Saw\nW,Mill\n")))
    QTest.keyClick(field, Qt.Key.Key_Return)
    editing.wait()
    assert listed(wizard) == {"demand.csv": "Demand, 1 row", "skills.csv": "Skills, 2 rows"}


def test_an_import_keeps_what_another_program_has_imported_meanwhile(editing, write):
    editing.drop(write("demand.csv", "part,period,quantity\nA,W3,9\n"))
    editing.press("Next")
    editing.session.project.save({"skills": [("Zoe", "Saw", "skilled")]})
    editing.press("Import")
    editing.wait()
    assert "changed the project meanwhile" in editing.dialog.error.text()
    editing.press("Import")
    stored = editing.stored()
    assert ([row.worker for row in stored.skills], [row.quantity for row in stored.demand]) == (["Zoe"], [9])


def test_the_first_routings_keep_what_was_typed_in_before(planner, write):
    planner.press("New project")
    planner.session.document.edit("Edit", {"skills": [("Zoe", "Saw", "skilled")]})
    planner.drop(write("routings.csv", "part,machine,time\nA,Saw,1\n"))
    planner.press("Next")
    planner.press("Import")
    assert [row.worker for row in planner.stored().skills] == ["Zoe"]


def test_replacing_all_empties_the_tables_that_were_not_read(editing, write):
    editing.drop(write("routings.csv", "part,machine,time\nC,Saw,1\n"))
    editing.press(editing.dialog.replaces.text())
    editing.wait()
    editing.press("Next")
    editing.press("Import")
    assert (editing.stored().part_names, editing.stored().demand) == (("C",), ())


def test_a_folder_goes_through_the_wizard(planner):
    planner.drop(vcms_api.plugins().examples["gearworks"].path)
    assert {status.path.name for status in planner.dialog.files.statuses} == {"gearworks"}
    planner.press("Next")
    planner.press("Import")
    assert len(planner.stored().part_names) == 36


def test_the_wizard_maps_columns_and_units_and_its_import_is_remembered_and_undone(editing, tmp_path):
    (tmp_path / "export.csv").write_text("Part,Op,Work Center,Run time (h),Thing\nA,10,Saw,2,30\nB,10,Mill,3,90\n")
    editing.drop(tmp_path / "export.csv")
    wizard = editing.dialog
    page = editing.open_sheet("export.csv")
    editing.pick(page.kind_box, "routings")
    editing.wait()
    editing.pick(page.roles["Thing"], "time")
    editing.wait()
    editing.pick(page.options_editor.fields["time_unit"], '"minutes"')
    editing.wait()
    editing.press("Next")
    assert ("Hours for this demand", 5 * 0.5 + 7 * 1.5) in wizard.checking.totals.model.rows
    editing.press("Import")
    assert ([row.time for row in editing.stored().routings], editing.stored().demand) == ([0.5, 1.5], SHOP.demand)
    editing.keys("Ctrl+Z")
    assert editing.stored() == SHOP
    editing.drop(tmp_path / "export.csv")
    assert editing.dialog.go.isEnabled()
    editing.press("Cancel")


def test_an_import_that_is_cancelled_leaves_no_project(planner, tmp_path):
    planner.drop(ROOT / "tests/data/forms/paths.csv")
    planner.press("Cancel")
    assert (planner.workspace, list(tmp_path.glob("*.vcms"))) == (None, [])


def test_a_project_that_is_opened_together_with_an_export_takes_it_in(planner, tmp_path):
    project = vcms_api.Project.create(tmp_path / "ours.vcms", SHOP)
    (tmp_path / "orders.csv").write_text("part,period,quantity\nA,W3,9\n")
    planner.drop(tmp_path / "orders.csv", project.path)
    planner.press("Next")
    planner.press("Import")
    assert [(row.part, row.period, row.quantity) for row in project.shop().demand] == [("A", "W3", 9)]


ROUTINGS = "Item,Op,Work Center,Run (min)\nShaft,10,Saw,3\nShaft,20,Lathe,6\nPlate,10,Mill,6\n"


def test_a_sheet_that_is_not_read_lets_the_planner_go_on(planner, write):
    materials = "Item,Supplier,Qty,UoM\nBar 25,Steelco,4,m\nKey,Fixit,1,EA\nSheet 5,Steelco,2,kg\n"
    planner.drop(write("steps.csv", ROUTINGS), write("materials.csv", materials))
    page = planner.open_sheet("materials.csv")
    for table in ("routings", "none"):
        planner.pick(page.kind_box, table)
        planner.wait()
    assert listed(planner.dialog) == {"steps.csv": "Routings, 3 rows", "materials.csv": "Set aside"}
    planner.press("Next")
    planner.press("Import")
    assert (times(planner), planner.stored().demand) == ([0.05, 0.1, 0.1], ())


def test_units_of_quantity_are_asked_for_once(planner, write):
    headings = "Order,Item,Due Date,Qty,UoM\n"
    orders = "5001,Shaft,2027-01-04,100,EA\n5002,Shaft,2027-02-25,15,C\n5003,Plate,2027-03-22,4,M\n"
    planner.drop(write("steps.csv", ROUTINGS), write("orders.csv", headings + orders))
    assert listed(planner.dialog)["orders.csv"] == "Has 1 question"
    planner.answer("C is 100, M is 1,000 pieces")
    planner.press("Import")
    assert sum(row.quantity for row in planner.stored().demand) == 100 + 1500 + 4000
    orders = "6001,Shaft,2027-04-05,7,EA\n6002,Shaft,2027-04-26,2,C\n6003,Plate,2027-05-24,1,M\n"
    planner.drop(write("april.csv", headings + orders))
    planner.press("Next")
    planner.press("Import")
    assert sum(row.quantity for row in planner.stored().demand) == 7 + 200 + 1000


def test_an_import_is_not_saved_over_one_that_lands_at_the_last_moment(editing, write):
    editing.drop(write("demand.csv", "part,period,quantity\nA,W3,9\n"))
    editing.session.project.save({"demand": []})
    assert not editing.dialog.importing.commit()
    assert "changed by another program" in editing.dialog.error.text()
    assert editing.stored().demand == ()
    editing.press("Cancel")


@pytest.mark.parametrize(
    ("advice", "in_window"),
    [
        ("If it is for one, use --set per_column=", 'If it is for one, take the role "Per" off its column.'),
        ("Name its encoding with --set encoding=NAME.", 'Name its encoding with the field "Encoding".'),
        (
            "To be asked, import it with --answer a.holds=routings, or another kind.",
            "To be asked, choose what it holds.",
        ),
    ],
)
def test_advice_names_the_windows_fields_and_no_flags(advice, in_window):
    assert in_window_words(advice) == in_window


def test_next_months_orders_replace_the_old_and_move_the_start_on(planner, write):
    planner.open(SHOP)
    months = {
        "open_2027-01-04.csv": "W1,A,5,2027-01-20\nW2,B,7,2027-03-20\n",
        "open_2027-02-01.csv": "W2,B,6,2027-03-20\nW3,A,9,2027-04-20\n",
    }
    for name, rows in months.items():
        planner.drop(write(name, f"Work Order,Part,Qty,Due Date\n{rows}"))
        planner.press("Next")
        planner.press("Import")
    shop = planner.stored()
    assert [(order.order, order.quantity) for order in shop.orders] == [("W2", 6), ("W3", 9)]
    assert (shop.setting("start"), sum(row.quantity for row in shop.demand)) == ("2027-02-01", 15)


def test_the_proposed_start_is_shown_and_can_be_changed(planner, write):
    steps = write("steps.csv", "Part,Machine,Run (min)\nA,Saw,6\n")
    planner.drop(steps, write("lines.csv", "Order,Part,Due Date,Qty\n1,A,2040-01-20,5\n2,A,2040-03-20,5\n"))
    wizard, start = planner.dialog, planner.dialog.checking.start
    planner.press("Next")
    assert (start.isVisible(), start.text()) == (True, "2040-01-01")
    for typed, shown in (
        ("6 Feb", "2040-02-06"),
        ("soon", "2040-02-06"),
        (" ", "2040-01-01"),
        ("13 Feb", "2040-02-13"),
    ):
        planner.fill(start, typed)
        QTest.keyClick(start, Qt.Key.Key_Return)
        planner.until(lambda: wizard.go.isEnabled())
        assert (wizard.isVisible(), start.text()) == (True, shown)
        assert any("was not changed" in text for text in texts(wizard)) == (typed == "soon")
    planner.press("Import", wizard)
    planner.wait()
    assert (planner.stored().setting("start"), planner.stored().period_names[0]) == ("2040-02-13", "2040-W07")
