"""The text formats of job shops, and how they are told from matrices and tables."""

import csv
import json

import pytest

import vcms_api
from shops import outside_data, shop_of, vcms
from vcms_api import InputError, Plan

JOBS = {"J1": [{0: 13}, {1: 12}, {2: 0}], "J2": [{2: 15}, {0: 11}, {1: 14}]}
PLAIN = "2 3\n0 13 1 12 2 0\n2 15 0 11 1 14\n"
TAILLARD = """Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound
   2   3  840612802  398197754  40  40
Times
 13 12  0
 15 11 14
Machines
  1  2  3
  3  1  2
"""
FLEXIBLE = "2 3 1.33\n2  2 1 13 3 14  1 2 12\n1  1 3 15\n"


@pytest.fixture
def read(tmp_path):
    def read(text, name="shop.txt", **options):
        (tmp_path / name).write_text(text)
        return vcms_api.load(tmp_path / name, options=options)

    return read


def jobs_of(shop, first_machine=0):
    return {
        order.order: [
            {int(row.machine[1:]) - first_machine: row.time for row in rows} for rows in shop.steps_left(order)[1]
        ]
        for order in shop.orders
    }


@pytest.mark.parametrize("name", ["shop.txt", "shop.jsp", "shop.FJS"])
@pytest.mark.parametrize(
    ("text", "first_machine"),
    [
        (PLAIN, 0),
        ("2 3\n1 13 2 12 3 0\n3 15 1 11 2 14\n", 1),
        ("# made up\n% by hand\n2\t3\r\n\r\n0 13 1 12 2 0 -1 -1 // first\r\n2 15 0 11 1 14.0 -1 -1", 0),
        (f" ++++++\n instance two\n ++++++\n Made up, by hand (Table 1, instance 2)\n{PLAIN} ++++++\n", 0),
        (TAILLARD, 1),
        ("2 3\n13 12 0\n15 11 14\n1 2 3\n3 1 2\n", 1),
        ("2 3 1\n3 1 1 13 1 2 12 1 3 0\n3 1 3 15 1 1 11 1 2 14\n", 1),
        ("2 3\n3 1 0 13 1 1 12 1 2 0\n3 1 2 15 1 0 11 1 1 14\n", 0),
    ],
)
def test_each_way_to_write_a_job_shop_gives_the_same_jobs(read, text, first_machine, name):
    shop = read(text, name)
    assert jobs_of(shop, first_machine) == JOBS
    assert (shop.setting("model"), len(shop.machine_names), shop.notes.warnings) == ("schedule", 3, ())


def test_a_flexible_shop_keeps_its_alternatives(read):
    assert jobs_of(read(FLEXIBLE)) == {"J1": [{1: 13, 3: 14}, {2: 12}], "J2": [{3: 15}]}


def test_the_machines_never_close_and_an_order_is_one_piece(read):
    rows = [("J1", "1", "M0", 0, 13), ("J1", "2", "M1", 13, 25), ("J1", "3", "M2", 25, 25)]
    rows += [("J2", "1", "M2", 0, 15), ("J2", "2", "M0", 15, 26), ("J2", "3", "M1", 26, 40)]
    plan = Plan(extra_tables={"schedule": [(*names, 1, None, start, end) for *names, start, end in rows]})
    score = vcms_api.check(read(PLAIN), plan)
    assert (score.violations, score.objectives["makespan"], score.objectives["lateness"]) == ((), 40, 0)
    # The jobs are due at floor(0.9 × 25) = 22 and 0.9 × 40 = 36.
    dated = read(PLAIN, due_factor=0.9, job_weights="equal", start="2030-05-06")
    assert (dated.orders[0].due, vcms_api.check(dated, plan).objectives["lateness"]) == ("2030-05-06 22:00", 3 + 4)


def test_the_convention_of_weighted_lateness(read):
    shop = read("10 1\n" + "0 100\n" * 10, due_factor="1.15")  # in floating point, 1.15 × 100 is below 115
    assert [order.weight for order in shop.orders] == [4, 4, 2, 2, 2, 2, 2, 2, 1, 1]
    assert {order.due for order in shop.orders} == {"2001-01-05 19:00"}


def test_a_file_of_several_shops(read):
    both = TAILLARD + TAILLARD.replace("13", "99")
    assert "has 2 shops" in read(both).notes.warnings[0]
    assert [jobs_of(read(both, shop_number=number))["J1"][0] for number in (1, 2)] == [{1: 13}, {1: 99}]
    with pytest.raises(InputError, match="has no shop 3"):
        read(both, shop_number=3)


def test_a_matrix_stays_one_unless_the_user_says_otherwise(read):
    text = "2 4\n1 2 3 4\n2 1 3 4\n"
    matrix = read(text)
    assert (matrix.setting("model"), "text_format=job-shop" in matrix.notes.warnings[0]) == ("grouping", True)
    assert read(text, text_format="matrix").notes.warnings == ()
    jobs = {"J1": [{1: 2}, {3: 4}], "J2": [{2: 1}, {3: 4}]}
    assert jobs_of(read(text, text_format="job-shop")) == jobs_of(read(text, "shop.jsp")) == jobs


def test_a_file_that_fits_two_formats_needs_an_ending_or_the_option(read):
    text = "1 3\n1 1 2 7\n"
    with pytest.raises(InputError, match=r"fits several formats: job-shop, flexible.*text_format"):
        read(text.replace("1 1 2 7", "1 1 0 7"))
    assert jobs_of(read(text, "shop.fjs")) == jobs_of(read(text, text_format="flexible")) == {"J1": [{2: 7}]}
    assert jobs_of(read(text, "shop.jsp")) == {"J1": [{1: 1}, {2: 7}]}


def test_a_table_of_numbers_is_no_job_shop(read):
    shop = read("part\tmachine\n2\t5\n1\t3\n2\t4\n")
    assert (shop.orders, set(shop.machine_names)) == ((), {"3", "4", "5"})


@pytest.mark.parametrize(
    ("text", "name", "says"),
    [
        ("", "shop.jsp", "has no numbers"),
        ("0 3\n", "shop.jsp", "row 1: has no sizes"),
        (PLAIN.replace("2 3", "3 3"), "shop.txt", "row 1: gives 3 jobs, which take 3 lines, but 2 follow"),
        (PLAIN.replace("11", "1l"), "shop.txt", 'row 3: "1l" is no number'),
        (PLAIN.replace("11", "-11"), "shop.txt", 'row 3: "-11" is no number'),
        (PLAIN.replace(" 14", ""), "shop.txt", "row 3: has 5 numbers"),
        (PLAIN.replace("2 15", "7 15"), "shop.txt", "row 3: has machine 7"),
        (PLAIN.replace("2 15", "3 15"), "shop.txt", "row 3: has machine 3, but the file has a machine 0 too"),
        (PLAIN.replace("2 15", "1.5 15"), "shop.jsp", "row 3: has 1.5 as a machine"),
        (PLAIN.replace("13", "999999999"), "shop.jsp", "row 2: takes longer than the calendar lasts"),
        (FLEXIBLE.replace(" 12", ""), "shop.fjs", "row 2: lacks a machine or a time in step 2"),
        (FLEXIBLE.replace("\n2 ", "\n3 "), "shop.txt", "row 2: begins with 3, but has 2 steps"),
        (TAILLARD.replace("3  1  2", "3  1"), "shop.txt", "row 8: has 2 machines"),
    ],
)
def test_a_slip_is_named_with_its_row(read, text, name, says):
    with pytest.raises(InputError, match=says):
        read(text, name)


def test_writing_gives_the_fields_formats(read, tmp_path):
    vcms_api.save(read(TAILLARD), tmp_path / "out.jsp")
    assert (tmp_path / "out.jsp").read_text() == PLAIN
    vcms_api.save(read(FLEXIBLE), tmp_path / "out.fjs")
    assert (tmp_path / "out.fjs").read_text() == FLEXIBLE.replace("  ", " ")


def test_units_become_machines_and_a_lot_becomes_one_time(tmp_path):
    shop = shop_of(
        routings="part operation machine time setup; A 10 Saw 0.5 1; A 20 Mill 2 .",
        machines="machine count; Saw 1; Mill 2",
        orders="order part quantity; X A 3",
    )
    vcms_api.save(shop, tmp_path / "out.fjs")
    assert (tmp_path / "out.fjs").read_text() == "1 3 1.5\n2 1 3 2.5 2 1 6 2 6\n"
    with pytest.raises(InputError, match=r"Use the ending \.fjs"):
        vcms_api.save(shop, tmp_path / "out.jsp")


def test_a_shop_with_more_rules_is_not_written(tmp_path):
    (tmp_path / "out.fjs").write_text(PLAIN)
    done = vcms("import", "example:small", "--out", tmp_path / "out.fjs", "--replace")
    assert (done.returncode, "cannot hold this shop's workers, working hours" in done.stderr) == (2, True)
    assert (tmp_path / "out.fjs").read_text() == PLAIN


def test_the_command_takes_the_options(tmp_path):
    (tmp_path / "shop.txt").write_text(PLAIN)
    done = vcms("import", "shop.txt", "--set", "due_factor=1", "--out", "shop.json", "--json", cwd=tmp_path)
    assert json.loads(done.stdout)["totals"]["operations"] == 6
    assert vcms_api.load(tmp_path / "shop.json").orders[0].due == "2001-01-02 01:00"


def test_the_published_shops_have_their_published_sizes():
    folder = outside_data("data/scheduling")
    for row in csv.DictReader((folder / "best_known.csv").read_text().splitlines()):
        shop = vcms_api.load(folder / row["file"])
        sizes = len(shop.orders), len(shop.machine_names), len({(own.part, own.operation) for own in shop.routings})
        assert sizes == (int(row["jobs"]), int(row["machines"]), int(row["operations"])), row["file"]


def test_the_published_matrices_stay_matrices():
    files = sorted(outside_data("data/grouping").glob("*.txt"))
    assert {vcms_api.load(file).setting("model") for file in files} == {"grouping"}
