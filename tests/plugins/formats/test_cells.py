"""The first stage of an import turns the bytes of a file into cells of text."""

import csv
import datetime
import io
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt

from vcms_api import InputError
from vcms_plugins.formats.sheets import read_sheets
from vcms_plugins.formats.sheets.sheet import Typed

EXAMPLES = Path(__file__).parents[2] / "data/imports"
NOT_CALCULATED = "#NOT CALCULATED!"


@pytest.fixture
def read(tmp_path):
    def read_content(content, encoding=None):
        path = tmp_path / "export.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_sheets(path, encoding)[0]

    return read_content


def cells(sheet):
    return [list(row) for _, row in sheet.rows]


def column(sheet, index):
    return [row[index] for _, row in sheet.rows]


def ods(rows, generator="a script"):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    calc = 'xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"'
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("content.xml", f'<d {names} {calc}><table:table table:name="a">{rows}</table:table></d>')
        archive.writestr("meta.xml", f"<d><generator>{generator}</generator></d>")
    return data.getvalue()


def ods_row(cell, shown="", row=""):
    return (
        f"<table:table-row {row}><table:table-cell {cell}><text:p>{shown}</text:p></table:table-cell></table:table-row>"
    )


def xlsx(fill, **options):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, options) as book:
        fill(book, book.add_worksheet())
    return data.getvalue()


def xls(fill):
    data, book = io.BytesIO(), xlwt.Workbook()
    fill(book.add_sheet("a"))
    book.save(data)
    return data.getvalue()


@pytest.mark.parametrize(
    ("text", "codec", "name"),
    [
        ("Teil;Maschine\nGehäuse;Säge\nWelle;Fräse\n", "cp1252", "Windows-1252"),
        ("Pièce;Machine\nArbre;Perçage\nBride;Ébavurage\n", "cp1252", "Windows-1252"),
        ("Pieza;Máquina\nPiñón;Torno\n", "cp1252", "Windows-1252"),
        ("Część;Maszyna\nWałek;Piła\n", "cp1250", "Windows-1250"),
        ("Díl;Stroj\nHřídel;Vrtačka\n", "cp1250", "Windows-1250"),
        ("Parça;Makine\nDişli;Taşlama\n", "cp1254", "Windows-1254"),
        ("Деталь;Станок\nВал;Пила\n", "cp1251", "Windows-1251"),  # noqa: RUF001
        ("零件,机器\n齿轮,车床\n", "gbk", "GB18030"),
        ("部品,機械\n歯車,フライス盤\n", "cp932", "Shift JIS"),
        ("part,machine\nA,Saw\n", "ascii", "UTF-8"),
        ("part,machine\nA,Säge\n", "utf-8", "UTF-8"),
        ("part,machine\nA,Säge\n", "utf-16", "UTF-16"),
        ("part,machine\nA,Säge\n", "utf-16-le", "UTF-16"),
        ("part,machine\nA,Säge\n", "utf-16-be", "UTF-16"),
        ("part,machine\nA,Säge\n", "utf-32", "UTF-32"),
        ("part,machine\nA,Säge\n", "utf-32-le", "UTF-32"),
    ],
)
def test_the_encoding_of_a_tiny_file_is_found_and_named(read, text, codec, name):
    sheet = read(text.encode(codec))
    assert cells(sheet) == [line.replace(";", ",").split(",") for line in text.splitlines()]
    assert sheet.encoding == name


@pytest.mark.parametrize("headings", ["worker,machine", "Part,Description,Qty", "Item,Op,Work Center"])
@pytest.mark.parametrize(
    ("name", "codec"),
    [
        *((name, "cp1252") for name in ("Piñón", "¼", "Bolt ¼-20", "Muñoz", "Ø25", "£5", "Città")),
        ("Łożysko", "cp1250"),
        ("Втулка", "cp1251"),
    ],
)
def test_one_name_under_english_headings_is_read(read, headings, name, codec):
    assert cells(read(f"{headings}\n{name},Saw\n".encode(codec)))[1] == [name, "Saw"]


@pytest.mark.parametrize(("file", "saw"), [("polish.csv", "Piła"), ("russian.csv", "Пила")])
def test_exports_in_eastern_code_pages_keep_their_names(file, saw):
    assert any(saw in row for row in cells(read_sheets(EXAMPLES / "code-pages" / file)[0]))


@pytest.mark.parametrize(("word", "codec"), [("Säge", "cp1252"), ("Säge", "utf-8"), ("Токарный", "cp1251")])
def test_one_accent_at_the_end_of_a_long_file_is_read(read, word, codec):
    text = "part,machine\n" + "Shaft,Saw\n" * 30_000 + f"Shaft,{word}\n"
    assert cells(read(text.encode(codec)))[-1] == ["Shaft", word]


def test_a_given_encoding_overrides_the_detection(read):
    assert cells(read("a,Säge".encode("cp850"), "cp850")) == [["a", "Säge"]]
    with pytest.raises(InputError, match="not a text file in UTF-8"):
        read("a,Säge".encode("cp1252"), "utf8")


def test_an_end_of_file_mark_is_dropped_and_binary_data_is_refused(read):
    assert cells(read(b"a,b\r\n1,2\r\n\x1a\0\0")) == [["a", "b"], ["1", "2"]]
    with pytest.raises(InputError, match="not a text file"):
        read(bytes(range(256)) * 4)


def test_a_stray_quotation_mark_swallows_no_rows(read):
    (sheet,) = read_sheets(EXAMPLES / "stray-quote/orders.csv")
    assert column(sheet, 3)[1:] == ["100", "150", "400", "50", "5"]
    assert column(sheet, 4)[1:] == ["rush", "", "", 'cut to 12"', ""]
    assert column(read('a,b,c\n1,"x,5\n' + "2,y,6\n" * 30_000), 2) == ["c", "5"] + ["6"] * 30_000
    assert column(read('a,b,c\n1,"x,5\n2,"y, z",6\n'), 1) == ["b", "x", "y, z"]
    assert cells(read('a,b,c\n1,"x,5'))[1] == ["1", "x", "5"]


@pytest.mark.parametrize("text", ['a,b,c\n1,"x,5\n2,y\n3,z,7\n', 'a,b,c,d\n1,x,5,"rush\n2,y,6\n3,z,7,12"\n'])
def test_a_stray_quotation_mark_above_rows_that_do_not_fit_is_an_error(read, text):
    with pytest.raises(InputError, match=r"row 2: .*quotation mark"):
        read(text)


NOTES = ["one\ntwo", "deburr,\nwash, dry, pack", 'cut to 12"\nor 14"', "a\n\nb, c\nd", "x\n"]
NOTES_WITH_NUMBERS = [
    "12 Main St\nSpringfield, IL, 62701",
    "12 Main St\nSpringfield,IL,62701",
    "Gate 2\n12 Main St, Springfield, 62701",
    "holes\n10,20,30",
    "op 10, saw, 5 min\nop 20, mill, 8 min",
    "rev 2\n1,x,5 off\n2,y,6 off",
]


@pytest.mark.parametrize("note", NOTES + NOTES_WITH_NUMBERS)
@pytest.mark.parametrize("place", [0, 1, 2])
def test_a_cell_of_several_lines_stays_one_cell(read, note, place):
    row = ["5001", "Shaft"]
    row.insert(place, note)
    text = io.StringIO()
    csv.writer(text).writerows([["a", "b", "c"], row, ["1", "2", "3"]])
    assert read(text.getvalue()).rows[1:] == [(2, [cell.strip() for cell in row]), (3, ["1", "2", "3"])]


def test_a_list_with_borders_gives_clean_cells(read):
    lines = ["Routings", "-" * 15, "|Part  |Text  |", "|-------------|", '|000123|"a|b  |', "|000124|      |", "-" * 15]
    assert read("\n".join(lines)).rows == [
        (1, ["Routings"]),
        (3, ["Part", "Text"]),
        (5, ["000123", '"a|b']),
        (6, ["000124", ""]),
    ]


def test_a_gap_parts_the_tables_of_a_web_page(read):
    page = "<table><tr><td>a<td rowspan=2>b</tr><tr><td>c</tr></table><table><tr><td>d</table>"
    assert read(page).rows == [(1, ["a", "b"]), (2, ["c", "b"]), (4, ["d"])]


def test_an_xml_spreadsheet_is_read(read):
    sheet = read("""<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
        xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet ss:Name="Steps"><Table>
        <Row><Cell ss:MergeDown="1"><Data ss:Type="String">A</Data></Cell>
          <Cell ss:Index="3"><Data ss:Type="Number">1.5</Data></Cell></Row>
        <Row ss:Hidden="1"><Cell ss:Index="2"><Data ss:Type="DateTime">1900-01-01T06:00:00.000</Data></Cell>
          <Cell><Data ss:Type="DateTime">2027-01-04T00:00:00.000</Data></Cell></Row>
        </Table></Worksheet></Workbook>""")
    assert cells(sheet) == [["A", "", "1.5"], ["A", "30:00:00", "2027-01-04"]]
    assert (sheet.names[0], sheet.hidden_rows) == ("Steps", {2})


def test_merged_cells_of_ods_hold_for_each_row_as_in_xlsx():
    folder = EXAMPLES / "merged-cells-in-ods"
    sheets = read_sheets(folder / "merged.ods")
    assert column(sheets[-1], 1) == ["hours", "80", "80"]
    assert list(map(cells, sheets)) == list(map(cells, read_sheets(folder / "merged.xlsx")))


HOURS = [1.5, 24, 30, 100, 1445, 2000]


def hours_in_xlsx(book, sheet):
    sheet.write_column(0, 0, [hours / 24 for hours in HOURS], book.add_format({"num_format": "h:mm"}))


def hours_in_xls(sheet):
    for row, hours in enumerate(HOURS):
        sheet.write(row, 0, hours / 24, xlwt.easyxf(num_format_str="h:mm"))


def hours_in_ods():
    times = [f"PT{int(hours)}H{hours % 1 * 60:02.0f}M00S" for hours in HOURS]
    return "".join(ods_row(f'office:value-type="time" office:time-value="{time}"') for time in times)


@pytest.mark.parametrize(
    "data",
    [xlsx(hours_in_xlsx), xlsx(hours_in_xlsx, date_1904=True), xls(hours_in_xls), ods(hours_in_ods())],
    ids=["xlsx", "1904", "xls", "ods"],
)
def test_a_time_of_more_than_a_day_is_a_duration(read, data):
    times = column(read(data), 0)
    assert times == ["1:30:00", "24:00:00", "30:00:00", "100:00:00", "1445:00:00", "2000:00:00"]
    assert all(isinstance(time, Typed) for time in times)


def test_a_moment_that_is_shown_as_a_time_keeps_its_date(read):
    def fill(book, sheet):
        sheet.write_row(0, 0, [datetime.datetime(2027, 1, 4, 6), 1.25], book.add_format({"num_format": 20}))

    assert cells(read(xlsx(fill))) == [["2027-01-04 06:00:00", "30:00:00"]]


def test_errors_and_leading_zeros_are_kept(read):
    def in_xlsx(book, sheet):
        sheet.write(0, 0, 123, book.add_format({"num_format": "000000"}))
        sheet.write_formula(1, 0, "=1/0", None, "#DIV/0!")

    def in_xls(sheet):
        sheet.write(0, 0, 123, xlwt.easyxf(num_format_str="000000"))
        sheet.row(1).set_cell_error(0, "#DIV/0!")

    in_ods = ods_row('office:value-type="float" office:value="123"', "000123") + ods_row(
        'office:value-type="string" office:string-value="" calcext:value-type="error"', "#DIV/0!"
    )
    for data in (xlsx(in_xlsx), xls(in_xls), ods(in_ods)):
        assert cells(read(data)) == [["000123"], ["#DIV/0!"]]


def test_formulas_that_a_program_left_uncalculated_are_marked(read):
    routings, demand = read_sheets(EXAMPLES / "uncalculated-formulas/formula.xlsx")
    assert column(routings, 3)[1:] == ["0.5", NOT_CALCULATED, NOT_CALCULATED, "1"]
    assert column(demand, 2)[1:] == ["100", NOT_CALCULATED]
    in_xls = xls(lambda sheet: sheet.write(0, 0, xlwt.Formula("1+1")))
    in_ods = ods(ods_row('table:formula="of:=1+1" office:value-type="float" office:value="0"'))
    assert cells(read(in_xls)) == cells(read(in_ods)) == [[NOT_CALCULATED]]


def test_a_calculated_zero_is_read(read):
    def with_results(book, sheet):
        sheet.write_formula(0, 0, "=1-1", None, 0)
        sheet.write_formula(1, 0, "=1+1", None, 2)

    def as_excel_saves(book, sheet):
        book.calc_on_load = False
        sheet.write_formula(0, 0, "=1-1", None, 0)

    zero = ods_row('table:formula="of:=1-1" office:value-type="float" office:value="0"', "0")
    assert cells(read(xlsx(with_results))) == [["0"], ["2"]]
    assert cells(read(xlsx(as_excel_saves))) == cells(read(ods(zero, "LibreOffice/7.6"))) == [["0"]]


def test_hidden_rows_are_read_and_known(read):
    def in_xls(sheet):
        sheet.write(0, 0, "a")
        sheet.write(1, 0, "b")
        sheet.row(1).hidden = True

    (sheet,) = read_sheets(EXAMPLES / "filtered-rows/orders.xlsx")
    assert (len(sheet.rows), sheet.hidden_rows) == (4, {3})
    in_ods = ods(ods_row("", "a") + ods_row("", "b", 'table:visibility="filter"'))
    assert read(xls(in_xls)).hidden_rows == read(in_ods).hidden_rows == {2}


def test_repeated_cells_of_ods_count_against_the_limit_only_if_they_are_filled(read):
    wide, long = 'table:number-columns-repeated="16000"', 'table:number-rows-repeated="1000000"'
    assert read(ods(ods_row(wide, "", long) + ods_row("", "a"))).rows == [(1_000_001, ["a"])]
    with pytest.raises(InputError, match="cells, and the limit is 30,000,000"):
        read(ods(ods_row(wide, "a", long)))


def test_too_many_filled_columns_are_refused(read):
    assert len(cells(read("a,b" + "," * 16_000))) == 1
    with pytest.raises(InputError, match="16,000 filled columns, and the limit is 2,000"):
        read(",".join(f"heading {number}" for number in range(16_000)))


def test_a_sign_that_stands_in_every_row_does_not_change_the_encoding(read):
    text = "Item,Work Center\n" + "Bar Ø25x100,Saw\n" * 50
    assert cells(read(text.encode("cp1252")))[-1] == ["Bar Ø25x100", "Saw"]


def test_a_formula_without_a_result_is_marked(read):
    data, book = io.BytesIO(), openpyxl.Workbook()
    book.calculation.fullCalcOnLoad = False
    book.active.append([1, "=A1*2"])
    book.save(data)
    assert cells(read(data.getvalue())) == [["1", NOT_CALCULATED]]


SHEET = """<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>
<row r="1"><c r="A1" s="1"><v>7</v></c><c r="B1" s="1"/><c r="C1" t="e"><f>1/0</f><v>#DIV/0!</v></c></row>
<row r="2" hidden="1"><c r="A2" t="inlineStr"><is><t>t="e"</t></is></c><c r="B2"><f>1+1</f><v></v></c>
<c r="C2"><f>1+2</f><v>3</v></c></row><row r="3" hidden="1"/></sheetData></worksheet>"""


@pytest.mark.parametrize(
    "xml",
    [
        SHEET,
        SHEET.replace('r="1"', "r='1'").replace('s="1"', "s='1'"),
        SHEET.replace("<", "<x:").replace("<x:/", "</x:").replace("xmlns", "xmlns:x"),
        SHEET.replace(' r="A1"', "").replace(' r="B2"', ""),
        SHEET.replace("<v></v>", ""),
        SHEET.replace("<sheetData>", '<sheetData><!-- <c r="A1" t="e"><v>#N/A</v></c> -->'),
    ],
    ids=["usual", "apostrophes", "prefix", "no addresses", "no result", "comment"],
)
def test_a_sheet_is_read_alike_however_its_xml_is_spelled(read, xml):
    def fill(book, sheet):
        book.calc_on_load = False
        sheet.write(0, 0, 7, book.add_format({"num_format": "000"}))

    data = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(xlsx(fill))) as usual, zipfile.ZipFile(data, "w") as changed:
        for name in usual.namelist():
            changed.writestr(name, xml if name.endswith("sheet1.xml") else usual.read(name))
    sheet = read(data.getvalue())
    assert cells(sheet) == [["007", "", "#DIV/0!"], ['t="e"', NOT_CALCULATED, "3"]]
    assert sheet.hidden_rows == {2}
