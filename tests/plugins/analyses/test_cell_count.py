import threading
from itertools import permutations

import pytest

from vcms_api import InputError, Shop, analyse
from vcms_plugins.analyses.cell_count import vcms_analyses

(ANALYSIS,) = vcms_analyses()


def planted(families, *, through=(), **tables):
    """Each family has three machines of its own, and a part for each order in which they can be visited."""
    routings = [
        {"part": f"P{family}-{number}", "operation": step, "machine": machine, "time": 0.1}
        for family in range(families)
        for number, path in enumerate(permutations(f"M{family}{letter}" for letter in "abc"))
        for step, machine in enumerate((*path, *through), 1)
    ]
    return Shop(routings=routings, **tables)


def analysed(shop, *, on_progress=None, cancel=None, **options):
    controls = {"threads": 1, "isolate": False, "time_limit": 600, "on_progress": on_progress, "cancel": cancel}
    return analyse(shop, ANALYSIS, options={"iterations": 3000, **options}, **controls)


@pytest.mark.parametrize("families", [3, 5])
def test_it_finds_the_planted_number_whatever_the_shop_is_set_to(families):
    shop = planted(
        families,
        settings={"cells": 2, "min_cell_size": 4},
        rules=[{"rule": "pin", "kind": "machine", "name": "M0a", "other": "2"}],
    )
    section = analysed(shop, try_shared=False).section
    assert section.sentences[0].startswith(f"Take {families} cells, of 3 machine units: they keep 100% ")
    rows = {row["Cells"]: row for row in section.tables[0].to_dict()}
    at_random = 2 / (3 * families - 1)  # two of a machine's fellows are in its cell
    assert rows[families]["Merit"] == pytest.approx(1 - at_random / 2)
    assert {families - 1, families + 1} <= rows.keys()
    assert section.charts[0].categories == tuple(f"{number} cells" for number in rows)
    assert "the rules that name a cell" in section.sentences[-1]


def test_the_moves_to_a_shared_machine_are_not_sold_as_a_gain():
    section = analysed(planted(3, through=["Wash"]), fewest=3, most=3).section
    wash = section.tables[1].to_dict()[0]
    # The washer is in one family's cell, so the twelve parts of the two others each cross once to reach it.
    assert (wash["Machine"], wash["Crossings before"], wash["No longer counted"]) == ("Wash", 12, 12)
    assert wash["Avoided by regrouping"] == 0
    assert not any("Consider" in sentence for sentence in section.sentences)


def test_a_cancel_ends_it_without_a_false_recommendation():
    cancel = threading.Event()
    cancel.set()
    result = analysed(planted(5), cancel=cancel, iterations=10**9)
    assert result.stopped == "cancelled"
    assert not any(sentence.startswith("Take") for sentence in result.section.sentences)


def test_too_many_cells_for_the_shop_are_refused():
    with pytest.raises(InputError, match="6 machine units in cells, which is too few for 4 cells"):
        analysed(planted(2), fewest=4)
