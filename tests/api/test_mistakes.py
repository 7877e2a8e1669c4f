"""The slips of a script or a plugin's author each get a message that says what to do."""

from dataclasses import replace

import numpy as np
import pytest

import vcms_api
from shops import solved
from vcms_api import Algebra, InputError, Report, Solver


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda shop, result: vcms_api.save_report(result, "x.html"), "Make one with Report"),
        (lambda shop, result: vcms_api.save(result, "x.json"), "use save_report"),
        (lambda shop, result: vcms_api.adopt(shop, result), "Expected a Plan, not Result"),
        (lambda shop, result: vcms_api.what_if(shop, demand="+20%"), "such as 1.2"),
        (lambda shop, result: vcms_api.move(shop, result.plans[0], "part", "P1", "1"), "Expected a Result"),
        (lambda shop, result: Report(result, shop), "Expected a Shop, not Result"),
        (lambda shop, result: Report(shop, result).matrix(1), "A name is text, not int"),
        (lambda shop, result: vcms_api.compare({"s": shop}, ["search"], best_known=192), "each shop's name"),
        (lambda shop, result: vcms_api.compare({"s": shop}, None), "solvers as a list"),
        (lambda shop, result: vcms_api.solve_seeds(shop, []), "at least one seed"),
        (lambda shop, result: vcms_api.solve(shop, cancel=lambda: False), "threading.Event"),
        (lambda shop, result: vcms_api.solve(shop, time_limit="2"), "not '2'"),
    ],
)
def test_an_argument_of_the_wrong_type(small, call, says):
    with pytest.raises(InputError, match=says):
        call(small, solved(small, 1))


def rows(genome, count=2, gene=0):
    return np.full((count, len(genome.choices)), gene)


@pytest.mark.parametrize(
    ("slip", "says"),
    [
        (lambda job, genome: genome.evaluate(rows(genome)[:, :3].copy()), "not int64 (2, 3)"),
        (lambda job, genome: genome.evaluate(rows(genome)[0]), "array of int64 (plans, "),
        (lambda job, genome: genome.evaluate(rows(genome, gene=0.0)), "not float64"),
        (lambda job, genome: genome.evaluate(rows(genome).tolist()), "not list"),
        (lambda job, genome: genome.evaluate(rows(genome, gene=-1)), "0 or more"),
        (lambda job, genome: genome.evaluate(np.array([genome.choices])), "below its own number"),
        (lambda job, genome: genome.to_plan([0]), "one row of"),
        (lambda job, genome: job.report(rows(genome)[0], {"cost": 1}), "genome.to_plan(genes), not ndarray"),
    ],
)
def test_a_solver_that_misuses_a_genome(slip, says):
    solver = Solver(name="slip", help="", run=lambda job: slip(job, job.form("genome")))
    result = vcms_api.solve(vcms_api.load("example:routes"), solver=solver, isolate=False)
    assert result.stopped == "solver_failed"
    assert says in result.warnings[0]


def test_a_genome_that_forgets_the_breach():
    model = vcms_api.plugins().models["routes"]

    def forgetful(problem):
        genome = model.forms["genome"](problem)
        return replace(genome, evaluate=lambda genes: genome.evaluate(genes)[:, :-1])

    shop, own = vcms_api.load("example:routes"), replace(model, forms={"genome": forgetful})
    assert "its objectives, then the breach" in vcms_api.solve(shop, model=own, solver="ga", isolate=False).warnings[0]


def test_a_bare_name_for_forms_and_an_expression_for_an_objective():
    import pyomo.environ as pyo

    with pytest.raises(TypeError, match="with a comma"):
        Solver(name="own", help="", run=print, forms=("genome"))
    model = pyo.ConcreteModel()
    model.x = pyo.Var()
    with pytest.raises(TypeError, match="must be a function"):
        Algebra(model=model, objectives={"cost": 2 * model.x}, to_plan=vcms_api.Plan)
