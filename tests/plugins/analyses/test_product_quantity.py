"""The expected values are worked out by hand from the tables in this file."""

from dataclasses import replace

import pytest

import vcms_api
from shops import shop_of
from vcms_api import InputError, Problem
from vcms_api.plugin import registry

# Pieces: Pin 600, Bolt 200, Gear 150, Case 50, Spare 0. They add up to 1,000.
# Hours: Case 2 × 5 + 50 × 2.4 = 130, Gear 150 × 0.3 = 45, Bolt 200 × 0.095 = 19, Pin 600 × 0.01 = 6. That is 200.
SHOP = shop_of(
    routings="""part operation machine time setup
        Pin 10 Saw 0.01 .; Bolt 10 Saw 0.095 .; Gear 10 Saw 0.1 .; Gear 20 Mill 0.2 .
        Case 10 Mill 2.4 5; Spare 10 Mill 1 9""",
    demand="part period quantity; Pin 1 400; Pin 2 200; Bolt 1 200; Gear 2 150; Case 1 30; Case 2 20",
)


def analysed(shop=SHOP, **options):
    outcome = vcms_api.analyse(shop, "product-quantity", options=options, isolate=False)
    assert (outcome.stopped, outcome.warnings) == ("finished", ())
    return outcome.section


def column(section, title, name):
    (table,) = (table for table in section.tables if table.title == title)
    return [row[name] for row in table.to_dict()]


def shop_with_demand(**quantities):
    return shop_of(
        routings=[{"part": part, "operation": 10, "machine": "Saw", "time": 1} for part in quantities],
        demand=[{"part": part, "period": 1, "quantity": quantity} for part, quantity in quantities.items()],
    )


def test_a_part_that_begins_exactly_where_a_class_ends_is_in_the_next():
    section = analysed()
    assert column(section, "Parts by pieces", "Part") == ["Pin", "Bolt", "Gear", "Case", "Spare"]
    assert column(section, "Parts by pieces", "Cumulative share") == pytest.approx([0.6, 0.8, 0.95, 1, 1])
    assert column(section, "Parts by pieces", "Class") == list("AABCC")


def test_hours_hold_a_setup_for_each_lot_and_the_part_that_crosses_a_limit_is_within_it():
    section = analysed()
    assert column(section, "Parts by hours", "Part") == ["Case", "Gear", "Bolt", "Pin", "Spare"]
    assert column(section, "Parts by hours", "Hours") == pytest.approx([130, 45, 19, 6, 0])
    assert column(section, "Parts by hours", "Class") == list("AABCC")
    assert column(section, "ABC classes", "Parts") == [2, 1, 2, 2, 1, 2]
    assert column(section, "ABC classes", "Share") == pytest.approx([0.8, 0.15, 0.05, 0.875, 0.095, 0.03])


def test_the_sentences_and_the_pareto_chart_tell_the_same():
    section = analysed()
    assert section.sentences == (
        "By pieces, class A holds 2 of 5 parts and 80% of the 1,000 pieces: Pin, Bolt.",
        "By hours, class A holds 2 of 5 parts and 88% of the 200 hours: Case, Gear.",
        "Few pieces but many hours (class A by hours only): Case, Gear.",
        "Many pieces but few hours (class A by pieces only): Pin, Bolt.",
    )
    *bars, line = section.charts[0].series
    assert section.charts[0].categories == ("Pin", "Bolt", "Gear", "Case", "Spare")
    assert {series.name: series.values for series in bars} == {
        "Class A": (600, 200, None, None, None),
        "Class B": (None, None, 150, None, None),
        "Class C": (None, None, None, 50, 0),
    }
    assert line.values == pytest.approx((0.6, 0.8, 0.95, 1, 1))


def test_the_options_move_the_limits_and_choose_a_period():
    assert column(analysed(a_share=0.5, b_share=1), "Parts by pieces", "Class") == list("ABBBC")
    assert column(analysed(period=2), "Parts by pieces", "Pieces") == [200, 150, 20, 0, 0]
    with pytest.raises(InputError, match="must not be above b_share"):
        analysed(a_share=0.99)
    with pytest.raises(InputError, match='no period "May"'):
        analysed(period="May")


def test_equal_parts_share_a_class():
    assert column(analysed(shop_with_demand(a=70, b=14, c=14, d=2)), "Parts by pieces", "Class") == list("AAAC")


def test_a_shop_without_demand_gets_a_sentence():
    assert analysed(shop_with_demand(a=0)).sentences == ("There is no demand, so the parts cannot be ranked.",)


def test_the_hours_are_the_models(monkeypatch):
    class WithScrap(Problem):
        score = None

        def hours_of_operation(self, step, pieces, period):
            return super().hours_of_operation(step, 2 * pieces, period)

    monkeypatch.setattr(registry._State, "current", vcms_api.plugins())
    vcms_api.register(
        replace(vcms_api.plugins().models["shop"], name="scrap", examples=(), build=lambda *_: WithScrap())
    )
    assert column(analysed(model="scrap"), "Parts by hours", "Hours") == pytest.approx([250, 90, 38, 12, 0])
