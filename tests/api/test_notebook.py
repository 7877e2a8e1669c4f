from xml.etree import ElementTree

import vcms_api
from shops import AWKWARD, OPTIMUM, awkward_shop, optimal_result, solved


def cells(thing):
    page = ElementTree.fromstring(f"<div>{thing._repr_html_()}</div>")
    return [["".join(cell.itertext()) for cell in row] for row in page.iter("tr")]


def test_shops_results_plans_and_reports_show_as_tables(small):
    result = optimal_result(small)
    assert ["routings", "20"] in cells(small)
    for thing in (result, result.plans[0], vcms_api.Report(small, result)):
        assert ["Cost", f"{OPTIMUM:,.2f}"] in cells(thing)


def test_names_stay_text():
    shop = awkward_shop()
    rows = cells(vcms_api.Report(shop, solved(shop, 500)).table("deliveries"))
    assert {row[1] for row in rows[1:]} == set(AWKWARD)
