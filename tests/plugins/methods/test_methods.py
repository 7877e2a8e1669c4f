"""The methods, on two models of a few lines whose answers can be read off."""

import pyomo.environ as pyo
import pytest

import vcms_api
from shops import points, shop_of, solved_exactly
from vcms_api import Algebra, Model, Objective, Plan, Problem, Score, Solver, Supply

SHOP = shop_of(routings="part operation machine; X 1 M")


def as_plan(x, y=0):
    return Plan(supply=(Supply("1", "X", made=x, bought=y),))


def model_of(objectives, figures, forms):
    class Small(Problem):
        settings = {}  # noqa: RUF012

        def score(self, plan):
            return Score(dict(zip((each.name for each in objectives), figures(*plan.supply[0][3:5]), strict=True)))

    return Model(name="small", help="", objectives=objectives, build=lambda *_: Small(), forms=forms)


def wedge(problem):
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(20, None)), pyo.Var(bounds=(10, 40))
    model.rule = pyo.Constraint(expr=model.x - model.y <= 30)
    objectives = {"f": lambda: model.y, "g": lambda: -3 * model.x - model.y}
    return Algebra(model=model, objectives=objectives, to_plan=lambda: as_plan(model.x.value, model.y.value))


WEDGE = model_of((Objective("f", ""), Objective("g", "")), lambda x, y: (float(y), -3.0 * x - y), {"algebra": wedge})
CHOICES = [(0, 100, 5), (0, 120, 9), (2, 70, 1), (4, 50, 2), (4, 60, 8), (7, 40, 3), (9, 90, 0), (10, 0, 4), (12, 0, 1)]
"""The values of a, b and c of each plan. c is to be maximised."""
FRONT = [(0, 100), (2, 70), (4, 50), (7, 40), (10, 0)]


def menu(problem):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(len(CHOICES)), domain=pyo.Binary)
    model.rule = pyo.Constraint(expr=sum(model.x.values()) == 1)
    return Algebra(
        model=model,
        objectives={
            name: lambda at=at: sum(choice[at] * model.x[n] for n, choice in enumerate(CHOICES))
            for at, name in enumerate("abc")
        },
        to_plan=lambda: as_plan(next(n for n in model.x if model.x[n].value)),
        holds="every plan",
    )


MENU = model_of(
    (Objective("a", ""), Objective("b", ""), Objective("c", "", maximise=True)),
    lambda x, y: CHOICES[x],
    {"algebra": menu},
)
TRY_ALL = Solver(name="all", help="", run=lambda job: [job.report(as_plan(n)) for n in range(len(CHOICES))])


@pytest.fixture(params=["milp", "cpsat", TRY_ALL], ids=["milp", "cpsat", "heuristic"])
def choose(request):
    def solve(method, objectives="ab", **options):
        result = solved_exactly(
            SHOP, request.param, model=MENU, method=method, objectives=[*objectives], options=options
        )
        assert result.status == ("feasible" if request.param is TRY_ALL else "optimal")
        return points(result, *objectives), result.method_figures

    return solve


@pytest.mark.parametrize("solver", ["milp", "cpsat"])
def test_the_papers_check_of_the_pay_off_table(solver):
    result = solved_exactly(SHOP, solver, model=WEDGE, objectives=["f", "g"], options={"payoff": True})
    assert points(result, "f", "g") == [(10, -130), (40, -250)]
    assert [(row["first"], row["f"], row["g"]) for row in result.method_figures["payoff"]] == [
        ("f", 10, -130),
        ("g", 40, -250),
    ]


def test_a_grid_of_points_lies_evenly_over_the_pay_off_range():
    result = solved_exactly(SHOP, model=WEDGE, method="epsilon", options={"points": 4})
    assert points(result, "f", "g") == [(10, -130), (20, -170), (30, -210), (40, -250)]


@pytest.mark.parametrize(("order", "expected"), [("ab", (0, 100)), ("ac", (0, 9)), ("bca", (0, 4, 10))])
def test_lexicographic_holds_the_earlier_objectives(choose, order, expected):
    assert choose("lexicographic", order)[0] == [expected]


@pytest.mark.parametrize(
    ("options", "expected"),
    [({"step": 1}, FRONT), ({"step": 35}, [(0, 100), (4, 50), (10, 0)]), ({"points": 2}, [(0, 100), (10, 0)])],
)
def test_epsilon_gives_efficient_plans_with_both_ends_and_none_twice(choose, options, expected):
    assert choose("epsilon", **options)[0] == expected


def test_a_fixed_grid_solves_and_logs_each_bound_whatever_was_found(choose):
    front, figures = choose("epsilon", grid=14)
    # A step of 14 from the last point would try 86, 56, 36 and miss (7, 40).
    assert front == FRONT
    assert [(row["b_bound"], row["a"], row["b"], row["efficient"]) for row in figures["bounds"]] == [
        (86, 2, 70, True),
        (72, 2, 70, False),
        (58, 4, 50, True),
        (44, 7, 40, True),
        (30, 10, 0, True),
        (16, 10, 0, False),
        (2, 10, 0, False),
    ]
    assert sum(row["seconds"] for row in figures["bounds"]) > 0


def test_the_bounds_on_an_objective_that_is_maximised_rise(choose):
    assert [row["c_bound"] for row in choose("epsilon", "bc", grid=2)[1]["bounds"]] == [6, 8]


def test_too_fine_a_grid_is_widened(monkeypatch):
    monkeypatch.setattr("vcms_plugins.methods.epsilon._MOST_BOUNDS", 4)
    result = solved_exactly(SHOP, TRY_ALL, model=MENU, method="epsilon", options={"grid": 1e-9})
    assert [row["b_bound"] for row in result.method_figures["bounds"]] == [75, 50, 25]
    assert "widened to 25" in result.warnings[0]


def test_epsilon_with_three_objectives(choose):
    def beats(one, other):
        return one != other and one[0] <= other[0] and one[1] <= other[1] and one[2] >= other[2]

    efficient = [choice for choice in CHOICES if not any(beats(other, choice) for other in CHOICES)]
    assert choose("epsilon", "abc", step="1,1")[0] == efficient


def test_fuzzy_goal_maximises_the_least_satisfaction(choose):
    chosen, figures = choose("fuzzy-goal")
    assert (chosen, figures["lambda"], figures["satisfaction"]) == ([(4, 50)], 0.5, {"a": 0.6, "b": 0.5})
    chosen, figures = choose("fuzzy-goal", goals="1,60", tolerances="b:40,a:4")
    assert (chosen, figures["lambda"]) == ([(2, 70)], 0.75)


def test_multi_choice_goal_also_punishes_falling_below_a_level(choose):
    chosen, figures = choose("multi-choice-goal", levels="3,8/20,88", weights="1,0.5")
    assert (chosen, figures["chosen_levels"], figures["distance"]) == ([(9, 90)], {"a": 8, "b": 88}, 1 + 0.5 * 2)


@pytest.mark.parametrize(
    ("weights", "expected", "total"), [("1,0.9", (2, 70), 0.2 + 0.9 * 0.7), ("3,1", (0, 100), 1), ("0,1", (10, 0), 0)]
)
def test_weighted_scales_by_the_pay_off_ranges(choose, weights, expected, total):
    chosen, figures = choose("weighted", weights=weights)
    assert (chosen, figures["weighted_sum"]) == ([expected], pytest.approx(total))


def test_only_the_ratio_of_the_weights_decides(choose):
    assert choose("weighted", weights="1e-12,0.9e-12")[0] == [(2, 70)]


def test_a_one_sided_formulation_claims_no_proof_for_a_level():
    result = solved_exactly(SHOP, model=WEDGE, method="multi-choice-goal", options={"levels": "5/-130"})
    assert (points(result, "f", "g"), result.status) == ([(10, -130)], "feasible")


@pytest.mark.parametrize(
    ("method", "options", "says"),
    [
        ("epsilon", {"step": 0}, "above 0"),
        ("epsilon", {"step": 1, "points": 3}, "not both"),
        ("epsilon", {"grid": 0}, "above 0"),
        ("epsilon", {"grid": 1, "step": 3}, "without step"),
        ("weighted", {"weights": "1"}, "a number for each of a, b"),
        ("weighted", {"weights": "1,2,3"}, "more entries"),
        ("weighted", {"weights": "1,x"}, "Option weights"),
        ("fuzzy-goal", {"goals": "d:1"}, 'not for "d"'),
        ("fuzzy-goal", {"tolerances": "0,1"}, "above 0"),
    ],
)
def test_bad_options_are_refused(method, options, says):
    with pytest.raises(vcms_api.InputError, match=says):
        solved_exactly(SHOP, model=MENU, method=method, options=options)
