"""Each folder of tests/data/imports is one kind of export that is easily misread. Its figures are from its files."""

import pytest

from exports import figures, some_figures
from shops import ROOT, solved, vcms
from vcms_api import InputError, load, preview

EXAMPLES = ROOT / "tests/data/imports"


def files(folder):
    return sorted((EXAMPLES / folder).iterdir())


SETTLED = {
    "compound-heading": {"parts": 2, "machines": 4, "operations": 5, "pieces": 10 + 20, "hours": 1 + 5 + 2 + 8 + 1},
    "downtime-rows": {"jobs": 2, "parts": 2, "operations": 3, "pieces": 400 + 250, "hours": 8 + 2 + 5},
    "grid-with-extra-columns": {"parts": 5, "machines": 4, "operations": 3 + 2 + 2 + 2 + 3},
    "heading-twice": {"parts": 3, "machines": 3, "operations": 5, "pieces": 1215, "hours": 1 + 4 + 6 + 24 + 2},
    "line-for-each-component": {"pieces": 100 + 400},
    "list-in-a-cell": {"parts": 3, "machines": 4, "operations": 5, "rows": 2 + 1 + 1 + 2 + 2},
    "material-as-part": {"jobs": 3, "parts": 3, "operations": 5, "pieces": 40 + 10 + 5, "hours": 2 + 6 + 1 + 3 + 4},
    "name-beats-content": {"parts": 2, "machines": 3, "operations": 5, "run": (18 + 12) / 60},
    "names-like-legends": {"workers": 6},
    "open-statuses": {"pieces": 100 + 150 + 400 + 70 + 9},
    "parallel-lists": {"parts": 5, "machines": 5, "operations": 10, "run": (24 + 18 + 12 + 3 + 3) / 60},
    "qualified-heading": {"parts": 2, "machines": 4, "operations": 3 + 2, "pieces": 4 + 10},
    "routing-over-two-sheets": {"parts": 2, "machines": 3, "operations": 4, "run": (15 + 15) / 60},
    "same-export-twice": {"pieces": 100 + 150 + 400},
    "stacked-tables": {"parts": 3, "machines": 5, "operations": 3 + 2 + 2},
    "stray-quote": {"pieces": 100 + 150 + 400 + 50 + 5},
    "thirty-hours": {"run": 1.5 + 30},
    "time-basis-column": {"run": (6 + 12) / 60, "hours": 50 * 0.1 + 20 * 0.2 + 3},
    "times-as-machines": {"parts": 3, "machines": 5, "operations": 7, "run": (13.5 + 12 + 4.5) / 60},
}
ASKED = {
    "bom-quantity": ("bom.per-column", "BOM Qty", {"hours": 1000 * 240 / 250 / 60 + 800 * 360 / 400 / 60}),
    "filtered-rows": ("orders.hidden-rows", "only the rows that are shown", {"pieces": 150}),
    "half-converted-dates": ("orders.swapped-dates", "swap day and month back", {"periods": 3}),
    "one-bad-booking": ("bookings.bad-rows", "leave them out", {"parts": 2, "machines": 3, "pieces": 30, "hours": 10}),
    "skills-x-and-o": ("skills.marks", "x is skilled, o is not", {"skilled pairs": 1 + 2 + 1 + 1}),
    "unit-of-quantity": ("orders.quantity-unit", "C is 100, M is 1,000 pieces", {"pieces": 100 + 1500 + 4000}),
}


@pytest.mark.parametrize("folder", SETTLED)
def test_an_example_gives_its_figures_without_a_question(folder):
    assert some_figures(load(*files(folder)), SETTLED[folder]) == pytest.approx(SETTLED[folder], abs=1e-4)


@pytest.mark.parametrize("folder", ASKED)
def test_an_example_asks_one_question_whose_first_choice_gives_its_figures(folder):
    id_, choice, expected = ASKED[folder]
    assert [(question.id, question.choices[0]) for question in preview(*files(folder)).questions] == [(id_, choice)]
    assert some_figures(load(*files(folder), answers={id_: choice}), expected) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("folder", "kind", "names"),
    [
        ("list-in-a-cell", "machine_names", {"Saw1", "Saw2", "Lathe", "Mill"}),
        ("material-as-part", "part_names", {"Hinge pin", "Spacer", "Cover"}),
        ("qualified-heading", "machine_names", {"Saw", "Lathe", "Grinder", "Hone"}),
        ("stacked-tables", "machine_names", {"Saw", "Lathe", "Grinder", "Mill", "Drill"}),
    ],
)
def test_an_example_gives_its_names(folder, kind, names):
    assert set(getattr(load(*files(folder)), kind)) == names


@pytest.mark.parametrize(("folder", "says"), [("same-export-twice", "count once"), ("stacked-tables", "(from row 7)")])
def test_an_example_warns_of_what_it_does_not_count(folder, says):
    assert says in " ".join(load(EXAMPLES / folder).notes.warnings)


@pytest.mark.parametrize(
    ("folder", "says"),
    [("part-column-hijack", "none of its parts has a routing.*731"), ("uncalculated-formulas", "never calculated")],
)
def test_an_example_is_refused(folder, says):
    with pytest.raises(InputError, match=says):
        load(*files(folder))


@pytest.mark.parametrize(
    ("file", "encoding", "machines"),
    [
        ("polish.csv", "Windows-1250", {"Piła", "Tokarka", "Frezarka", "Szlifierka"}),
        ("russian.csv", "Windows-1251", {"Пила", "Токарный", "Фрезерный", "Шлифовальный"}),
    ],
)
def test_code_pages(file, encoding, machines):
    assert set(load(EXAMPLES / "code-pages" / file).machine_names) == machines
    assert encoding in vcms("import", EXAMPLES / "code-pages" / file, "--preview").stdout


def test_merged_cells_in_ods():
    ods, xlsx = map(load, files("merged-cells-in-ods"))
    assert ods == xlsx
    assert figures(ods)["hours"] == pytest.approx(2 + 5 + 2 + 5)
    assert {ods.machine(name, ods.period_names[0]).hours for name in ods.machine_names} == {80}


def test_hours_before_periods(tmp_path):
    centers, orders, steps = files("hours-before-periods")
    for paths in ((steps, centers), (orders,)):
        assert vcms("import", *paths, "--out", tmp_path / "p.vcms").returncode == 0
    shop = load(tmp_path / "p.vcms")
    assert shop == load(steps, centers, orders)
    assert sum(row.short for row in solved(shop, 3000).plans[0].supply) == 0


def test_mapping_overwritten(tmp_path):
    steps, wants = files("mapping-overwritten")
    for arguments in (
        (steps, "--set", "part_column=Thing", "--set", "machine_column=Where"),
        (wants, "--set", "part_column=Widget", "--set", "quantity_column=HowMany"),
    ):
        assert vcms("import", *arguments, "--out", "shop", "--save-mapping", "m.json", cwd=tmp_path).returncode == 0
    assert all(f'"{name}"' in (tmp_path / "m.json").read_text() for name in ("steps.csv", "wants.csv"))
    assert vcms("import", steps, wants, "--mapping", "m.json", "--out", "again", cwd=tmp_path).returncode == 0
    expected = {"pieces": 30, "hours": 10 * 0.3 + 20 * 0.3}
    assert some_figures(preview(tmp_path / "again").shop, expected) == pytest.approx(expected)
