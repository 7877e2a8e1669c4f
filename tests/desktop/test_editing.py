import pytest
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

import vcms_api
from planner import LEFT
from shops import shop_of
from vcms_desktop.state.typed import value_of

SHIFT = Qt.KeyboardModifier.ShiftModifier
SHOP = shop_of(
    routings="part operation machine time; B 10 Saw 3; B 20 Mill 1; A 10 Saw 2",
    demand="part period quantity; A W1 5; B W2 7",
    skills="worker machine; U Saw; V Mill",
)


@pytest.fixture
def editing(planner):
    planner.open(SHOP)
    return planner


def column(view, heading):
    return [own.text.partition("\n")[0] for own in view.editor_model.editable.headings].index(heading)


def shown(view, heading):
    return [view.model().index(row, column(view, heading)).data() for row in range(view.model().rowCount() - 1)]


def test_a_new_project_takes_a_paste_from_excel_and_gives_it_back(planner):
    planner.press("New project")
    view = planner.open_table("routings")
    block = "007\t\t10\tFräse\t1,5\t\t\t\n'=A1\t\t10\t<b>\t2\t\t\t\n"
    QApplication.clipboard().setText(("Part\tRoute\tOperation\n" + block).replace("\n", "\r\n"))
    planner.click_item(view, 0, 0)
    planner.keys("Ctrl+V")
    assert [(r.part, r.machine, r.time) for r in planner.stored().routings] == [
        ("007", "Fräse", 1.5),
        ("=A1", "<b>", 2),
    ]
    planner.keys("Ctrl+A", "Ctrl+C")
    assert QApplication.clipboard().text() == block.replace("1,5", "1.5").replace("\n", "\t\n")


def click_heading(view, at):
    header = view.horizontalHeader()
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(header.sectionViewportPosition(at) + 20, 8))


def test_a_paste_after_a_click_on_a_heading_goes_into_that_column_and_moves_no_row(planner):
    planner.open(
        shop_of(
            routings="part operation machine; A 1 Saw; A 2 Mill",
            skills="worker machine level; Ann Saw trainable; Bob Saw skilled; Ann Mill skilled; Bob Mill skilled",
        )
    )
    view = planner.open_table("skills")

    def paste(text):
        QApplication.clipboard().setText(text)
        planner.keys("Ctrl+V")
        planner.wait()
        return {row.worker: row.level for row in planner.stored().skills if row.machine == "Saw"}

    click_heading(view, column(view, "Saw"))
    assert paste("skilled\ntrainable\n") == {"Ann": "skilled", "Bob": "trainable"}
    click_heading(view, column(view, "Saw"))
    assert paste("trainable") == {"Ann": "trainable", "Bob": "trainable"}
    view.editor_model.reset()  # as a filter does, which leaves nothing selected
    assert paste("Cy\t\tskilled") == {"Ann": "trainable", "Bob": "trainable", "Cy": "skilled"}


def test_sort_filter_fill_down_delete_and_undo_work_on_the_rows_that_are_shown(editing):
    view = editing.open_table("routings")
    time = column(view, "Time")
    assert "h a piece" in view.model().headerData(time, Qt.Orientation.Horizontal)
    click_heading(view, time)
    click_heading(view, time)
    assert shown(view, "Time") == ["1", "2", "3"]
    editing.keys("Ctrl+F")
    editing.type("saw")
    editing.click_item(view, 0, time)
    editing.click_item(view, 1, time, SHIFT)
    editing.keys("Ctrl+D")
    assert [row.time for row in editing.stored().routings] == [2, 1, 2]
    editing.click_item(view, 1, time)
    editing.keys("Ctrl+Del")
    assert [row.machine for row in editing.stored().routings] == ["Mill", "Saw"]
    editing.keys("Ctrl+Z", "Ctrl+Z")
    assert editing.stored() == SHOP
    assert editing.window.statusBar().currentMessage().startswith("Undone: Fill down")
    editing.keys("Ctrl+Y")
    assert [row.time for row in editing.stored().routings] == [2, 1, 2]


def test_demand_and_skills_are_pivot_tables(editing):
    view = editing.open_table("demand")
    assert (shown(view, "Part"), shown(view, "W1"), shown(view, "W2")) == (["A", "B"], ["5", ""], ["", "7"])
    editing.click_item(view, 0, column(view, "W2"))
    editing.type("12")
    editing.keys("Return", "Del")
    assert [row[:4] for row in editing.stored().demand] == [("A", "W1", None, 5), ("A", "W2", None, 12)]
    view = editing.open_table("skills")
    editing.click_item(view, 0, column(view, "Mill"))
    editing.keys("F2")
    picker = view.findChild(QComboBox)
    assert [picker.itemText(at) for at in range(picker.count())] == ["skilled", "trainable"]
    editing.keys("Down", "Down", "Return")
    assert ("U", "Mill", "trainable") in editing.stored().skills
    QApplication.clipboard().setText("W\tx\t\n")
    editing.click_item(view, 2, 0)
    editing.keys("Ctrl+V")
    assert editing.stored().skills[-1] == ("W", "Mill", "skilled")


def test_a_name_that_is_added_to_a_pivot_table_stays_in_its_line(editing):
    view = editing.open_table("skills")
    editing.click_item(view, 2, 0)
    editing.type("Ann")
    editing.keys("Tab", "Tab")
    editing.type("t")
    editing.keys("Return")
    assert shown(view, "Worker") == ["U", "V", "Ann"]
    assert [row for row in editing.stored().skills if row.level == "trainable"] == [("Ann", "Saw", "trainable")]


def test_a_paste_that_moves_the_names_of_a_pivot_table_loses_nothing(editing):
    view = editing.open_table("skills")
    QApplication.clipboard().setText("Ann\t\tt\nU\t\tx\nV\tx\t\n")
    editing.click_item(view, 0, 0)
    editing.keys("Ctrl+V")
    assert set(editing.stored().skills) == {
        ("Ann", "Saw", "trainable"),
        ("U", "Saw", "skilled"),
        ("V", "Mill", "skilled"),
    }


def test_a_paste_that_is_too_wide_says_what_it_left_out(editing):
    view = editing.open_table("demand")
    QApplication.clipboard().setText("1\t2\t3\n")
    editing.click_item(view, 0, column(view, "W1"))
    editing.keys("Ctrl+V")
    assert "beyond the last column were left out: 1." in editing.window.error_banner.text.text()


def test_demand_without_a_period_is_not_hidden_by_the_pivot_table(editing):
    editing.session.document.edit("Edit", {"demand": [("A", None, None, 5.0, None)]})
    assert shown(editing.open_table("demand"), "Quantity") == ["5"]


def test_what_is_being_typed_outlives_opening_the_project_again(editing):
    view = editing.open_table("demand")
    editing.click_item(view, 0, column(view, "W1"))
    editing.type("9")
    editing.drop(editing.session.project.path)
    assert shown(editing.open_table("demand"), "W1") == ["9", ""]


def test_a_paste_goes_by_its_headings_and_takes_its_decimal_mark_from_the_whole_column(editing):
    view = editing.open_table("machines")
    editing.press("List all names")
    assert shown(view, "Machine") == ["Mill", "Saw"]
    QApplication.clipboard().setText("Hours\tMachine\n1,250\tMill\n0,075\tSaw\n")
    editing.click_item(view, 0, 0)
    editing.keys("Ctrl+V")
    assert [(row.machine, row.hours) for row in editing.stored().machines] == [("Mill", 1.25), ("Saw", 0.075)]


def test_an_error_is_kept_marked_and_listed_and_a_click_goes_there(editing):
    view = editing.open_table("routings")
    editing.click_item(view, 2, time := column(view, "Time"))
    editing.type("slow")
    editing.keys("Return")
    editing.wait()
    assert editing.session.project.tables()["routings"][2][5] == "slow"
    assert "is not a number" in view.model().index(2, time).data(Qt.ItemDataRole.ToolTipRole)
    editing.open_table("demand")
    page = editing.workspace.data
    editing.click_item(page.problems, 0)
    assert (page.table, view.currentIndex().row(), view.currentIndex().column()) == ("routings", 2, time)
    editing.keys("F5")
    assert "must be mended first" in editing.window.error_banner.text.text()


def test_only_what_the_model_reads_is_shown_at_first(editing):
    view, page = editing.open_table("routings"), editing.workspace.data
    editing.pick(page.model_box, "grouping")
    assert editing.stored().setting("model") == "grouping"
    assert view.model().columnCount() == 3
    editing.press("All tables and columns")
    assert (view.model().columnCount(), page.tables.count()) == (11, len(vcms_api.TABLES))


def test_an_edit_that_cannot_be_saved_is_told_and_not_shown(editing):
    view = editing.open_table("demand")
    editing.session.project.path.chmod(0o444)
    editing.click_item(view, 0, column(view, "W1"))
    editing.keys("Del")
    assert "read-only" in editing.window.error_banner.text.text()
    assert shown(view, "W1") == ["5", ""]


def test_what_another_program_has_saved_is_not_overwritten(editing):
    view = editing.open_table("demand")
    vcms_api.save(vcms_api.what_if(SHOP, demand=2), editing.session.project.path)
    editing.session.reload()
    assert shown(view, "W1") == ["10", ""]


@pytest.mark.parametrize(
    ("locale", "values"),
    [("en_US", [1234, 1.234, 1.5, 0.125, 1234.5, "1,2,3"]), ("de_DE", [1.234, 1234, 1.5, 0.125, 1234.5, "1,2,3"])],
)
def test_numbers_are_read_as_the_computers_excel_writes_them(locale, values):
    usual = QLocale()
    QLocale.setDefault(QLocale(locale))
    read = [value_of(text, is_number=True) for text in ("1,234", "1.234", "1,5", "0.125", "1.234,5", "1,2,3")]
    QLocale.setDefault(usual)
    assert read == values
