"""The page that docs/extending.md shows works in the app."""

import re

import vcms_api
from shops import ROOT, optimal_result
from vcms_desktop.pages.catalogue import PAGES_BY_QUESTION
from vcms_desktop.state.next_step import CELLS


def page_of_the_guide():
    text = (ROOT / "docs/extending.md").read_text("utf-8")
    (code,) = (block for block in re.findall(r"(?s)```python\n(.*?)```", text) if "(Page)" in block)
    defined = {}
    exec(code, defined)
    return defined["BottlenecksPage"]


def test_a_page_needs_only_its_line_in_the_catalogue(planner, small, monkeypatch):
    monkeypatch.setitem(PAGES_BY_QUESTION, CELLS, (*PAGES_BY_QUESTION[CELLS], page_of_the_guide()))
    result = optimal_result(small)
    planner.open(small, result)
    planner.workspace.go_to("Bottlenecks")
    planner.wait()
    limits = vcms_api.Report(small, result).table("limits")
    assert limits.rows
    assert planner.workspace.view.view.tables[0].model.rows == list(limits.rows)
