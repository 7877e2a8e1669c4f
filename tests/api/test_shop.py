import pickle

import pandas as pd
import pytest

from shops import rows, shop_of
from vcms_api import InputError, Shop

ROUTINGS = "part operation machine time; Shaft 10 Saw 0.1; Shaft 20 Lathe 0.2; Pin 10 Lathe 0.3"


def faults(**tables):
    with pytest.raises(InputError) as caught:
        shop_of(**{"routings": ROUTINGS, **tables})
    return caught.value.faults


@pytest.mark.parametrize(
    ("table", "given", "row", "column", "says"),
    [
        ("routings", "part operation machine time; A 10 M 1; A 20 M fast", 2, "time", '"fast" is not a number'),
        ("routings", "part operation machine time; A 10 M nan", 1, "time", "not a number"),
        ("routings", "part operation machine time; A 10 M 1e999", 1, "time", "too large"),
        ("routings", "part operation machine time; A 10 M -1", 1, "time", "0 or more"),
        ("routings", "part operation machine; A 10 M; A 20 .", 2, "machine", "is empty"),
        ("routings", "part operation machine; A first M", 1, "operation", "holds no number"),
        ("routings", "part operation machine; A 10 M; A 0010 M", 2, "part", "duplicate of row 1"),
        ("routings", "part operation mashine; A 10 M", None, "machine", 'by "mashine"'),
        ("demand", "part period quantity; Shaf 1 5", 1, "part", 'Did you mean "Shaft"?'),
        ("demand", "part period route quantity; Pin 1 x 5", 1, "route", 'has no route "x"'),
        ("demand", "part period quantity; Pin 01/02/2027 5; Pin 02/01/2027 5", 1, "period", "day and the month"),
        ("parts", "part batch; Pin 0", 1, "batch", "more than 0"),
        ("parts", "part period stock; Pin 1 5", 1, "stock", "cannot vary by period"),
        ("machines", "machine count; Saw 1.5", 1, "count", "whole number"),
        ("machines", "machine kind; Saw shard", 1, "kind", 'Did you mean "shared"?'),
        ("machines", "machine period hours; Saw W9 1", 1, "period", 'period "W9" is not in'),
        ("skills", "worker machine; Ann Lahte", 1, "machine", 'Did you mean "Lathe"?'),
        ("cells", "cell kind name; A worker Saw", 1, "name", 'worker "Saw" is not in'),
        ("rules", "rule kind name other; apart part Pin Shaft", 1, "rule", "not for parts"),
        ("rules", "rule kind name other; apart machine Saw Lath", 1, "other", 'Did you mean "Lathe"?'),
        ("settings", "key value; max_cel_size 3", 1, "key", 'Did you mean "max_cell_size"?'),
        ("settings", "key value; cells 0", 1, "value", "1 or more"),
        ("distances", "from to distance; Saw Moon 3", 1, "to", '"Moon" is not in'),
    ],
)
def test_a_fault_names_its_table_row_column_and_cause(table, given, row, column, says):
    (fault,) = faults(**{table: given})
    assert (fault.file, fault.row, fault.column) == (table, row, column)
    assert says in fault.message


def test_all_faults_come_at_once_and_none_follows_from_another():
    found = faults(
        routings="part operation machine time; Shaft 10 Saw x; Pin 10 Saw y",
        demand="part period quantity; Shaft 1 -5; Pinn 1 2",
    )
    assert [(f.file, f.row, f.column) for f in found] == [
        ("demand", 1, "quantity"),
        ("demand", 2, "part"),
        ("routings", 1, "time"),
        ("routings", 2, "time"),
    ]


def test_a_shop_needs_routings():
    with pytest.raises(InputError, match="no routings"):
        Shop()


def test_a_table_of_most_machines_is_the_list_of_all():
    routings = "part operation machine; A 1 Saw; A 2 Lathe; A 3 Press"
    (fault,) = faults(routings=routings, machines="machine hours; Saw 40; Lathe 40")
    assert (fault.file, fault.row, fault.column) == ("routings", 3, "machine")


def test_a_table_of_a_few_machines_only_adds_detail_but_a_slip_is_still_caught():
    routings = "part operation machine; A 1 Mill1; A 2 Mill2; A 3 Lathe; A 4 Oven"
    shop = shop_of(routings=routings, machines="machine hours; Mill1 40")
    assert shop.machine_names == ("Mill1", "Mill2", "Lathe", "Oven")
    assert "Mill2, Lathe, Oven" in shop.notes.assumed[0]
    (fault,) = faults(routings=routings, machines="machine hours; Lahte 40")
    assert str(fault) == 'machines, row 1, column machine: "Lahte" is not in routings. Did you mean "Lathe"?'


def test_a_slip_never_makes_a_new_machine_unnoticed(small):
    with pytest.raises(InputError, match=r'"Mil" is named in this row alone\. Did you mean "Mill"'):
        small.update(machines=rows("machine period hours; Mil W2 0"))
    assert 'Did you mean "Mill"?' in small.update(machines=rows("machine hours; Mil 0")).notes.warnings[0]
    assert 'Did you mean "Lathe"?' in shop_of(routings=f"{ROUTINGS}; Bush 10 Lahte 1").notes.warnings[0]


def test_periods_without_a_year_say_in_which_order_they_run():
    shop = shop_of(routings=ROUTINGS, demand="part period quantity; Pin Dec 1; Pin Jan 1")
    assert shop.notes.assumed == ("Periods run in the order Jan, Dec. For another order, add a periods table.",)


def test_an_unknown_column_is_reported_and_not_refused():
    shop = shop_of(routings="part operation machine setups; A 1 M 2")
    assert shop.notes.warnings == ('routings: column "setups" is unknown and was not read. Did you mean "setup"?',)


def test_names_are_text():
    shop = shop_of(routings="part operation machine; 007 1 M; 7 1 M; 1E5 1 M; NA 1 M")
    assert shop.part_names == ("007", "7", "1E5", "NA")


def test_names_that_look_alike_get_a_warning_for_as_long_as_they_are_there():
    shop = shop_of(routings="part operation machine; Shaft 1 Saw; shaft. 2 Saw; 007 1 Saw; 7 1 Saw")
    (warning,) = shop.notes.warnings
    assert 'different parts: "Shaft" and "shaft.". If' in warning
    assert shop.replace(routings=rows(ROUTINGS)).notes.warnings == ()


def test_operations_run_in_numeric_order_and_equal_numbers_are_alternatives():
    shop = shop_of(routings="part operation machine; A 100 D; A 20 B; A 0010 A; A 020 C; A 9.5 E")
    assert [[row.machine for row in step] for step in shop.operations("A")[None]] == [["E"], ["A"], ["B", "C"], ["D"]]


@pytest.mark.parametrize(
    "periods",
    [
        ["2", "10", "11"],
        ["W2", "W10"],
        ["2026-12", "2027-01", "2027-10"],
        ["Nov 2026", "Dec 2026", "Jan 2027", "February 2027"],
        ["Jan", "Feb", "März", "Apr"],
        ["11/2026", "01/2027"],
        ["W52 2026", "W1 2027"],
    ],
)
def test_periods_run_in_their_natural_order(periods):
    demand = [{"part": "Pin", "period": period, "quantity": 1} for period in reversed(periods)]
    assert list(shop_of(routings=ROUTINGS, demand=demand).period_names) == periods


@pytest.mark.parametrize("periods", [("04.01.2027", "28.12.2026"), ("1/4/2027", "12/28/2026")])
def test_periods_that_are_dates_get_one_spelling(periods):
    demand = [{"part": "Pin", "period": period, "quantity": 1} for period in periods]
    assert shop_of(routings=ROUTINGS, demand=demand).period_names == ("2026-12-28", "2027-01-04")


def test_names_that_differ_in_case_are_one_unless_a_table_has_a_row_for_each():
    shop = shop_of(routings=ROUTINGS, skills="worker machine; Ann lathe")
    assert (shop.skills[0].machine, '"lathe" as "Lathe"' in shop.notes.warnings[0]) == ("Lathe", True)
    assert shop_of(routings="part operation machine; a1 10 Saw; A1 10 Saw").part_names == ("a1", "A1")


def test_a_periods_table_sets_the_order():
    assert shop_of(routings=ROUTINGS, periods="period; b; a").period_names == ("b", "a")


def test_a_row_with_a_period_overrides_only_its_filled_columns(small):
    assert small.machine("Grinder", "W1").hours == 40
    assert (small.machine("Grinder", "W2").hours, small.machine("Grinder", "W2").overtime_hours) == (24, 8)


def test_a_shop_comes_from_data_frames_with_gaps():
    routings = pd.DataFrame(
        {
            "part": ["007", "007"],
            "route": [None, None],
            "operation": [10, 20],
            "machine": ["A", "B"],
            "time": [0.5, None],
        }
    )
    demand = pd.DataFrame({"part": ["007"], "period": pd.to_datetime(["2027-01-04"]), "quantity": [3]})
    assert Shop(routings=routings, demand=demand.set_index("part"), settings={"cells": 2}) == shop_of(
        routings="part operation machine time; 007 10 A 0.5; 007 20 B .",
        demand="part period quantity; 007 2027-01-04 3",
        settings="key value; cells 2",
    )


def test_a_shop_survives_data_frames_and_pickle(small):
    assert Shop(**{name: pd.DataFrame(table) for name, table in small.to_dict().items()}) == small
    assert small.operations("Pin")
    assert pickle.loads(pickle.dumps(small)) == small


def test_changing_a_shop_gives_a_new_one(small):
    changed = small.update(machines=rows("machine count; Mill 2"), settings={"cells": 3}).replace(rules=None)
    assert (changed.machine("Mill").count, changed.machine("Mill").hours, changed.setting("cells")) == (2, 40, 3)
    assert (changed.rules, changed.setting("loan_cost")) == ((), 4)
    assert (small.machine("Mill").count, small.setting("cells"), len(small.rules)) == (1, 2, 2)
    with pytest.raises(AttributeError):
        small.rules = ()
    with pytest.raises(InputError, match='Did you mean "Shaft"'):
        small.update(demand=rows("part period quantity; Shafts W1 1"))
