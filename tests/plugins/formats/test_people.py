"""Workers' names, and sheets that name workers. A slash with spaces ends a row."""

import pytest

from shops import shop_of
from vcms_api import InputError, load, save

STEPS = "Teil;Vorgang;Maschine / A;10;Säge / A;20;Drehen / B;10;Säulenbohrmaschine"
STAFF = "Pers.-Nr.;Name;Vorname;Wochenstunden / 1;Müller;Hans;40 / 2;Müller;Eva;20"
HANS, EVA = "Hans Müller (1)", "Eva Müller (2)"


def read(tmp_path, *texts, into=None, **options):
    paths = [tmp_path / f"{letter}.csv" for letter in "abcd"[: len(texts)]]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text.replace(" / ", "\n"), "utf-8")
    return load(*paths, into=into, options=options)


def skills(shop):
    return [(row.worker, row.machine) for row in shop.skills]


@pytest.mark.parametrize(
    ("head", "one", "other", "names"),
    [
        ("Name;Vorname", "Müller;Hans", "Müller;Eva", ("Hans Müller", "Eva Müller")),
        ("Vorname;Nachname", "Hans;Müller", "Hans;Koch", ("Hans Müller", "Hans Koch")),
        ("Last Name;First Name", "Lee;Al", "Lee;Bo", ("Al Lee", "Bo Lee")),
        ("Name;Surname", "Al;Lee", "Al;Fox", ("Al Lee", "Al Fox")),
        ("Employee;First name", "Al Lee;Al", "Lee;Bo", ("Al Lee", "Bo Lee")),
        ("Pers.-Nr.;Name;Schicht", "1;Koch;1", "2;Koch;2", ("Koch (1)", "Koch (2)")),
        ("Mitarbeiter;Personalnummer", "Koch;1", "Lang;2", ("Koch (1)", "Lang (2)")),
        ("Employee ID;Employee Name", "E1;Al", "E2;Bo", ("Al (E1)", "Bo (E2)")),
        ("Nr;Name", "1;Koch", "2;Koch", ("Koch (1)", "Koch (2)")),
        ("Nr;Name", "1;Koch", "2;Lang", ("Koch", "Lang")),
    ],
)
def test_a_name_in_several_columns(tmp_path, head, one, other, names):
    grid = read(tmp_path, STEPS, f"{head};Säge;Drehen;Säulenbohrmaschine / {one};x;;x / {other};;x;")
    assert skills(grid) == [(names[0], "Säge"), (names[0], "Säulenbohrmaschine"), (names[1], "Drehen")]
    assert not [text for text in grid.notes.warnings if "b.csv" in text]
    staff = read(tmp_path, f"{head};Hours / {one};40 / {other};20", into=grid, table="workers")
    assert [(row.worker, row.hours) for row in staff.workers] == [(names[0], 40), (names[1], 20)]


def test_a_list_of_skills_with_names_in_several_columns(tmp_path):
    listed = "Pers.-Nr.;Name;Vorname;Maschine / 1;Müller;Hans;Säge / 1;;;Drehen / 2;Müller;Eva;Säge"
    assert skills(read(tmp_path, STEPS, listed)) == [(HANS, "Säge"), (HANS, "Drehen"), (EVA, "Säge")]


def test_one_name_on_two_rows_of_a_grid_is_never_one_worker(tmp_path):
    with pytest.raises(InputError, match=r'row 3.*"Koch" stands in row 2 too'):
        read(tmp_path, STEPS, "Name;Säge;Drehen / Koch;x; / Koch;;x")


@pytest.mark.parametrize(
    "grid",
    [
        "Personalnummer;Säge;Drehen / 001;x; / 002;;x",
        "Name;Säge;Drehen / Müller, Hans;x; / Müller, Eva;;x",
        "Name;Hans Müller;Eva Müller / Säge;x; / Drehen;;x",
    ],
)
def test_a_number_or_a_name_alone_finds_its_worker_now_or_later(tmp_path, grid):
    together, later = read(tmp_path, STEPS, grid, STAFF), read(tmp_path, grid, into=read(tmp_path, STEPS, STAFF))
    assert skills(together) == skills(later) == [(HANS, "Säge"), (EVA, "Drehen")]


def test_the_shops_names_stay(tmp_path):
    shop = read(tmp_path, STEPS, "Personalnummer;Säge;Drehen / 1;x; / 2;;x")
    assert [row.worker for row in read(tmp_path, STAFF, into=shop).workers] == ["1", "2"]


def test_a_surname_that_two_workers_have_is_refused(tmp_path):
    with pytest.raises(InputError, match='"Müller" could be Hans'):
        read(tmp_path, STEPS, STAFF, "Name;Säge;Drehen / Müller;x;x")


def test_numbers_alone_on_request(tmp_path):
    assert read(tmp_path, STEPS, STAFF, worker_column="Pers.-Nr.").worker_names == ("1", "2")


def test_a_saved_shop_keeps_names_that_look_alike(tmp_path):
    shop = shop_of(routings="part operation machine; A 10 Saw").replace(
        workers=[{"worker": "Al Lee (1)"}], skills=[{"worker": name, "machine": "Saw"} for name in ("1", "Lee")]
    )
    save(shop, tmp_path / "shop")
    assert load(tmp_path / "shop") == shop


@pytest.mark.parametrize("corner", ["Wer", ""])
def test_the_shops_machines_as_headings_make_a_skills_grid(tmp_path, corner):
    grid = f"{corner};Säge;Drehen;Säulenbohrmaschine / Al;x;; / Bo;;x;x"
    for shop in (read(tmp_path, grid, STEPS), read(tmp_path, grid, into=read(tmp_path, STEPS))):
        assert skills(shop) == [("Al", "Säge"), ("Bo", "Drehen"), ("Bo", "Säulenbohrmaschine")]
        assert shop.part_names == ("A", "B")


def test_a_grid_of_the_shops_parts_stays_a_routing(tmp_path):
    shop = read(tmp_path, ";Säge;Drehen / A;x; / C;x;x", into=read(tmp_path, STEPS))
    assert shop.part_names == ("A", "C")


def test_the_option_table_leaves_a_sheet_that_is_clearly_another(tmp_path):
    shop = read(tmp_path, STEPS, "Wer;Säge;Drehen / Al;4; / Bo;;3", table="skills-grid")
    assert (shop.part_names, skills(shop)) == (("A", "B"), [("Al", "Säge"), ("Bo", "Drehen")])
    with pytest.raises(InputError, match="Import that sheet alone"):
        read(tmp_path, STEPS, STAFF, table="distances")
