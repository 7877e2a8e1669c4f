import pytest

from shops import shop_of
from vcms_api import InputError, Shop, load, plugins, save

CSV = "part,operation,machine,time,setup\n007,10,Fräse,0.125,1200.5\n007,20,Saw,2,\n"
EXPECTED = shop_of(routings="part operation machine time setup; 007 10 Fräse 0.125 1200.5; 007 20 Saw 2 .")
GERMAN = CSV.replace(",", ";").replace(".", ",")


def read(tmp_path, content, name="routings.csv", **options):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return load(tmp_path, options=options)


@pytest.mark.parametrize(
    "content",
    [
        CSV,
        CSV.encode("utf-8-sig"),
        CSV.encode("cp1252"),
        CSV.replace(",", "\t").encode("utf-16"),
        CSV.encode("utf-16-le"),
        CSV.replace("\n", "\r\n"),
        CSV.replace("\n", "\r"),
        CSV.replace(",", " , "),
        CSV.replace("\n", ",,\n,,,\n"),
        CSV.replace("part,operation,machine,time", "Part,OPERATION,Machine ,Time"),
        CSV.replace("1200.5", '"1,200.5"'),
        "Routings, as of January\n\n" + CSV,
        GERMAN,
        "sep=;\n" + GERMAN.replace("1200,5", "1.200,5"),
        GERMAN.replace("1200,5", "1 200,5"),
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, content):
    assert read(tmp_path, content) == EXPECTED


def test_an_unclear_number_is_settled_by_its_column_or_an_option_and_is_never_guessed(tmp_path):
    text = "part;operation;machine;time\nX;1;M;1,234\n"
    assert read(tmp_path, text + "X;2;M;0,5\n").routings[0].time == 1.234
    assert read(tmp_path, text + "X;2;M;0.5\n").routings[0].time == 1234
    assert read(tmp_path, text, decimal="comma").routings[0].time == 1.234
    with pytest.raises(InputError, match=r"routings.csv, row 2, column time: .* --set decimal=comma"):
        read(tmp_path, text)


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ("part,operation,machine,time\nX,1,M,1,5\n", 'row 2: "5" stands beyond the last heading'),
        ("part,operation,machine,time,time\nX,1,M,1,2\n", 'Which column gives the run time.*"time" has 1'),
        ('part,operation,machine\nX,1,"M\nX,2\nX,3,O\n', "quotation mark"),
        ("X,1,M\nX,2,N\n", "Which column names the part"),
        (b"PK\x03\x04\x00\x00binary content", "cannot be read as a workbook"),
        (b"\x89PNG\x00\x00binary content", "not a text file"),
        ("", "no routings"),
    ],
)
def test_a_damaged_table_is_refused_with_the_cause(tmp_path, content, says):
    with pytest.raises(InputError, match=says):
        read(tmp_path, content)


def test_a_file_that_is_no_table_is_reported(tmp_path):
    (tmp_path / "demnd.csv").write_text("what,when,how many\n007,1,5\n")
    (warning,) = read(tmp_path, CSV).notes.warnings
    assert warning == 'demnd.csv holds no known table and was not read. Did you mean "demand"?'


def test_a_single_file_is_known_by_its_headings(tmp_path):
    (tmp_path / "export.csv").write_text(CSV, encoding="utf-8")
    assert load(tmp_path / "export.csv") == EXPECTED


NAMES = ["007", "1E5", "NA", "=A1", "'=A1", "-5", "@x", "<b>", "Fräse", 'a,"b";c', "1,5", "two\nlines"]
AWKWARD = Shop(routings=[{"part": name, "operation": "0010", "machine": name, "time": 0.1 + 0.2} for name in NAMES])


@pytest.mark.parametrize("shop", [AWKWARD, *(load(each.path) for each in plugins().examples.values())], ids=repr)
def test_a_shop_is_the_same_after_csv_and_json(tmp_path, shop):
    save(shop, tmp_path / "shop")
    save(load(tmp_path / "shop"), tmp_path / "shop.json")
    assert load(tmp_path / "shop.json") == shop


def test_a_name_never_becomes_a_formula(tmp_path):
    save(AWKWARD, tmp_path)
    lines = (tmp_path / "routings.csv").read_text("utf-8-sig").splitlines()
    assert not [line for line in lines if line.startswith(tuple("=+-@"))]


def test_saving_over_a_shop_leaves_no_old_table_and_touches_no_other_file(tmp_path, small):
    save(small, tmp_path)
    (tmp_path / "notes.csv").write_text("mine")
    save(EXPECTED, tmp_path)
    assert sorted(file.name for file in tmp_path.iterdir()) == ["notes.csv", "routings.csv"]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("routings.csv", "part,operation,machine,Remark\nX,1,M,ask Ann\n"),
        ("routings.csv", "As of January\npart,operation,machine\nX,1,M\n"),
        ("Routings.tsv", "part\toperation\tmachine\nX\t1\tM\n"),
        ("export.csv", "Item,Op,Work Center\nX,1,M\n"),
        ("demand.csv", "part,period,quantity\n007,1,5\n"),
        ("parts.csv", "to be\nordered\n"),
    ],
)
def test_a_shop_is_not_saved_where_it_would_overwrite_or_hide_the_users_own_table(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=f"holds {name}, .* Name a new folder"):
        save(EXPECTED, tmp_path)
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {name: content}


def test_a_save_that_fails_leaves_the_old_shop_whole(tmp_path, small, monkeypatch):
    save(small, tmp_path)
    before, written = {file: file.read_bytes() for file in tmp_path.iterdir()}, []

    def fill_the_disk(descriptor):
        written.append(descriptor)
        if len(written) == 3:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", fill_the_disk)
    with pytest.raises(InputError, match="No space left"):
        save(load("example:gearworks"), tmp_path)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("content", "says"),
    [
        ('{"routings": [', "not valid JSON at line 1"),
        ("[]", "is no shop"),
        ('{"routings": 3}', "must be a list of rows"),
        ('{"routings": [{"part": "X", "operation": 1, "machine": "M", "time": [1]}]}', "routings, row 1, column time"),
        ('{"routings": [{"part": "X", "operation": 1, "machine": "M", "time": NaN}]}', "column time"),
    ],
)
def test_bad_json_is_refused_with_the_place(tmp_path, content, says):
    (tmp_path / "shop.json").write_text(content)
    with pytest.raises(InputError, match=says):
        load(tmp_path / "shop.json")
