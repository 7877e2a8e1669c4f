"""The `grouping` model and its text format."""

import csv
import json
import random
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vcms_api
from shops import outside_data, plan_of, solved, solved_exactly, vcms
from vcms_plugins.models.grouping import proof

MATRIX = "# four machines\n\n4 5  # and five parts\n1 1 2\n2\t1 2 3\r\n\n3 3 4\n4 4\n"


@pytest.fixture
def matrix(tmp_path):
    (tmp_path / "matrix.txt").write_text(MATRIX, "utf-8-sig")
    return vcms_api.load(tmp_path / "matrix.txt")


def grouped(machines, parts):
    rows = [
        f"1 {cell} {kind} {n}"
        for kind, own in (("machine", machines), ("part", parts))
        for n, cell in enumerate(own, 1)
    ]
    return plan_of(cells="; ".join(["period cell kind name", *rows]))


def efficacy(plan):
    terms = {name: round(value) for name, value in plan.terms.items()}
    return Fraction(terms["inside"], sum(terms.values()))


def test_efficacy_counts_a_part_that_visits_nothing(matrix):
    score = vcms_api.check(matrix, grouped("AABB", "AABBB"))
    assert (score.violations, score.objectives) == ((), {"efficacy": 7 / (8 + 3)})
    assert score.terms == {"inside": 7, "exceptions": 1, "voids": 3}


@pytest.mark.parametrize(
    ("machines", "parts", "cells", "rule"),
    [("AABB", "AABB", None, "one cell"), ("AABC", "AABBB", None, "both kinds"), ("AABB", "AABBB", 3, "cells")],
)
def test_a_broken_rule_is_named(matrix, machines, parts, cells, rule):
    assert [v.rule for v in vcms_api.check(matrix, grouped(machines, parts), options={"cells": cells}).violations] == [
        rule
    ]


def tiny(seed):
    dice = random.Random(seed)
    machines, parts = dice.randint(1, 4), dice.randint(1, 4)
    visits = {(0, 0), *(pair for pair in product(range(machines), range(parts)) if dice.random() < 0.5)}
    cells = dice.choice((None, None, 1, 2, 3))
    shop = vcms_api.Shop(
        settings={"model": "grouping", "cells": cells},
        routings=[{"part": p, "operation": m, "machine": m} for m, p in visits],
        machines=[{"machine": m} for m in range(machines)],
        parts=[{"part": p} for p in range(parts)],
    )
    values = []
    for of_machine in product(range(min(machines, parts)), repeat=machines):
        for of_part in product(set(of_machine), repeat=parts):
            if set(of_part) == set(of_machine) and cells in (None, len(set(of_part))):
                block = {(m, p) for m in range(machines) for p in range(parts) if of_machine[m] == of_part[p]}
                values.append(Fraction(len(block & visits), len(block | visits)))
    return shop, max(values, default=None)


@pytest.mark.parametrize("solver", ["search", "milp", "milp without its search", "cpsat", "highs through pyomo"])
@settings(max_examples=30)
@given(seed=st.integers(0, 10**9))
def test_each_solver_agrees_with_brute_force(solver, seed):
    shop, best = tiny(seed)
    with pytest.MonkeyPatch.context() as patch:
        if solver == "milp without its search":
            patch.setattr(proof, "_FIRST_MOVES", 0)
        if solver == "highs through pyomo":
            result = solved_exactly(shop, options={"backend": "appsi_highs"})
        else:
            result = solved(shop, solver=solver) if solver == "search" else solved_exactly(shop, solver.split()[0])
    assert [efficacy(plan) for plan in result.plans] == [best] * (best is not None)
    if solver.startswith(("milp", "cpsat")):
        assert result.status == ("infeasible" if best is None else "optimal")


@pytest.mark.parametrize("cells", [None, 2, 5])
@pytest.mark.parametrize("seed", range(3))
def test_branch_and_price_agrees_with_the_formulation(seed, cells, monkeypatch):
    """These matrices have no structure, so it has to branch. It gets no help from the search."""
    monkeypatch.setattr(proof, "_FIRST_MOVES", 0)
    shop = vcms_api.generate("grouping", "6x7x1", seed=seed, options={"density": 0.3}).update(settings={"cells": cells})
    one, other = (solved_exactly(shop, solver) for solver in ("milp", "cpsat"))
    assert (one.status, other.status, efficacy(one.plans[0])) == ("optimal", "optimal", efficacy(other.plans[0]))


def best_known():
    with (outside_data("data/grouping") / "best_known.csv").open() as file:
        return {row["file"]: Fraction(row["best_fraction"]) for row in csv.DictReader(file)}


def test_the_search_reaches_the_best_known_efficacy_of_the_standard_matrices():
    for file, best in best_known().items():
        shop = vcms_api.load(outside_data("data/grouping") / file)
        assert efficacy(solved(shop, 30_000_000 if "37x53" in file else 3_000_000).plans[0]) == best, file


@pytest.mark.parametrize("file", ["09-8x20.txt", "14-16x24.txt", "18-20x20.txt"])
def test_the_exact_method_finds_and_proves_it_without_the_search(file, monkeypatch):
    monkeypatch.setattr(proof, "_FIRST_MOVES", 0)
    result = solved_exactly(vcms_api.load(outside_data("data/grouping") / file))
    assert (result.status, efficacy(result.plans[0])) == ("optimal", best_known()[file])


def test_a_matrix_goes_through_the_other_formats_and_back(matrix, tmp_path):
    shop = matrix
    for name in ("folder", "shop.json", "again.txt"):
        vcms_api.save(shop, tmp_path / name)
        shop = vcms_api.load(tmp_path / name)
        assert shop == matrix
    vcms_api.save(vcms_api.load("example:small"), tmp_path / "named.txt")
    assert "# machine 1: Saw\n" in (tmp_path / "named.txt").read_text()
    assert len(vcms_api.load(tmp_path / "named.txt").part_names) == 6


def test_another_model_leaves_out_the_part_that_visits_nothing(matrix):
    assert {row.part for row in solved(matrix, model="shop").plans[0].work} == {"1", "2", "3", "4"}


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("", "machines parts"),
        ("part\toperation\n", "The shop has no routings"),
        ("2 2\n1 1 x\n", 'row 2: "x" is no whole number'),
        ("2 2\n1 0\n", "row 2: part 0 is not from 1 to 2"),
        ("2 2\n3 1\n", "row 2: machine 3 is not from 1 to 2"),
        ("2 2\n1 1\n1 2\n", "row 3: machine 1 is in row 2 too"),
        ("2 2\n", "no routings"),
    ],
)
def test_a_bad_matrix_is_refused_with_its_row(text, says, tmp_path):
    (tmp_path / "bad.txt").write_text(text)
    with pytest.raises(vcms_api.InputError, match=says):
        vcms_api.load(tmp_path / "bad.txt")


def test_the_command_solves_and_checks_a_matrix(matrix, tmp_path):
    done = vcms("solve", "matrix.txt", "--out", "plan.json", cwd=tmp_path)
    assert ("proven" in done.stdout, "Efficacy" in done.stdout, "short" in done.stdout) == (True, True, False)
    assert json.loads(vcms("check", "matrix.txt", "plan.json", "--json", cwd=tmp_path).stdout)["plans"][0]["feasible"]


def test_short_searches_agree_on_a_large_matrix_with_weak_cells():
    """Moves of single members end in another grouping with nearly every seed."""
    shop = vcms_api.generate("grouping", "50x150x10", seed=1, options={"density": 0.3, "strays": 3})
    results = [solved(shop, 20_000_000, solver="search", seed=seed) for seed in range(2)]
    assert results[0].plans[0].objectives == results[1].plans[0].objectives
