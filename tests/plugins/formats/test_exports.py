"""What VCMS writes, it reads; and what is too large is refused at once."""

import zipfile

import openpyxl
import pytest

from shops import AWKWARD, awkward_shop
from vcms_api import TABLES, InputError, load, plugins, save, save_template


@pytest.mark.parametrize("name", [*plugins().examples, "awkward"])
def test_a_shop_is_the_same_after_csv_a_project_a_workbook_json_and_csv(tmp_path, name):
    first = shop = awkward_shop() if name == "awkward" else load(f"example:{name}")
    for path in ("first", "shop.vcms", "shop.xlsx", "shop.json", "last"):
        save(shop, tmp_path / path)
        shop = load(tmp_path / path)
        assert shop == first, path
    assert {f.name: f.read_bytes() for f in (tmp_path / "first").iterdir()} == {
        f.name: f.read_bytes() for f in (tmp_path / "last").iterdir()
    }


def test_names_are_text_cells_in_a_workbook(tmp_path):
    save(awkward_shop(), tmp_path / "shop.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "shop.xlsx")["routings"]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in AWKWARD]


EXAMPLE_OF = {"shop": "small", "schedule": "pumps"}


@pytest.mark.parametrize("model", plugins().models)
def test_a_template_that_is_filled_in_gives_the_shop(tmp_path, model):
    example = load(f"example:{EXAMPLE_OF.get(model, model)}")
    save_template(tmp_path / "shop.xlsx", model=model)
    book = openpyxl.load_workbook(tmp_path / "shop.xlsx")
    guide = " ".join(str(cell) for row in book.worksheets[0].values for cell in row)
    assert set(book.sheetnames[1:]) >= {table for table in TABLES if getattr(example, table)}
    for sheet in book.worksheets[1:]:
        assert TABLES[sheet.title].help in guide
        headings = [cell.value for cell in sheet[1]]
        sheet.delete_rows(2, sheet.max_row)
        follows_from_orders = sheet.title == "demand" and example.orders
        for y, row in enumerate(() if follows_from_orders else getattr(example, sheet.title), 2):
            for x, heading in enumerate(headings, 1):
                sheet.cell(y, x, TABLES[sheet.title].as_row(row).get(heading))
    book.save(tmp_path / "shop.xlsx")
    assert load(tmp_path / "shop.xlsx") == example


def test_a_stray_cell_far_from_the_table_is_refused_before_memory_is_taken_for_it(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = "part", "x"
    book.save(tmp_path / "stray.xlsx")
    with pytest.raises(InputError, match="cells, and the limit is 30,000,000"):
        load(tmp_path / "stray.xlsx")


def test_too_many_rows_are_refused(tmp_path):
    (tmp_path / "routings.csv").write_text("part,operation,machine\n" + "a,1,m\n" * 2_000_000)
    with pytest.raises(InputError, match="2,000,001 rows, and the limit is 2,000,000"):
        load(tmp_path)


def test_a_workbook_that_unpacks_to_too_much_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(51):
            archive.writestr(f"xl/worksheets/sheet{number}.xml", bytes(10 * 2**20))
    with pytest.raises(InputError, match="unpacks to 510 MB, and the limit is 500 MB"):
        load(tmp_path / "big.xlsx")


def test_a_mistyped_year_does_not_make_thousands_of_periods(tmp_path, small):
    part = small.part_names[0]
    (tmp_path / "orders.csv").write_text(f"Item,Due Date,Qty\n{part},2027-01-04,1\n{part},2207-01-04,1\n")
    with pytest.raises(InputError, match="periods"):
        load(tmp_path / "orders.csv", into=small.replace(demand=[], rules=[]), options={"period": "week"})
