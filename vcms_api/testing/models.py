"""Tests what every model must do: its forms must agree with its scorer."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
import pytest

from vcms_api.data.plan import Plan
from vcms_api.data.shop import Shop
from vcms_api.plugin.genome import Genome
from vcms_api.plugin.registry import pick, plugins
from vcms_api.plugin.specs import Model, Problem
from vcms_api.scoring.cases import open_case, score_plan
from vcms_api.testing.suite import Suite, contradictions, smallest_example, solver_faults

_GENOMES_OF_EACH_KIND = 15
_MOST_CLIMBING_STEPS = 1000
_GENES_CHANGED_A_STEP = 2


def _mixed_population(genome: Genome) -> Any:
    """Gives random genes, of which half have climbed towards keeping the rules, so that some are valid and some not."""
    random = np.random.default_rng(0)
    gene_count = len(genome.choices)
    shape = (_GENOMES_OF_EACH_KIND, gene_count)
    climbers = random.integers(genome.choices, size=shape)
    breaches = _breaches(genome, climbers)
    for _ in range(_MOST_CLIMBING_STEPS):
        if not breaches.any():
            break
        is_changed = random.random(shape) < _GENES_CHANGED_A_STEP / gene_count
        candidates = np.where(is_changed, random.integers(genome.choices, size=shape), climbers)
        new_breaches = _breaches(genome, candidates)
        is_taken = new_breaches <= breaches
        climbers[is_taken] = candidates[is_taken]
        breaches[is_taken] = new_breaches[is_taken]
    return np.vstack([random.integers(genome.choices, size=shape), climbers])


def _breaches(genome: Genome, population: Any) -> Any:
    return np.asarray(genome.evaluate(population))[:, -1]


class ModelTests(Suite):
    """The tests that every model must pass. Set `model` in a subclass whose name begins with Test."""

    model: ClassVar[str | Model]
    shops: ClassVar[Sequence[Shop]] = ()
    """An exact solver must prove these within `seconds`. The default is the model's smallest example."""
    tolerance = 1e-6
    """A genome's objectives may differ from the scorer's by this share."""
    seconds = 5.0

    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> None:
        if "shop" in metafunc.fixturenames:
            assert self.shops or self._model.examples, "Give the model an example, or set `shops`."
            metafunc.parametrize("shop", self.shops or [smallest_example(self._model)], ids=lambda _: self._model.name)

    def test_its_scorer_judges_any_plan_and_gives_every_objective(self, shop: Shop) -> None:
        problem = self._problem(shop)
        result = self._solve_briefly(shop, model=self._model)
        assert result.plans, result.warnings[0]
        assert not solver_faults(result)
        plan = result.plans[0]
        assert list(plan.objectives) == [objective.name for objective in self._model.objectives]
        assert problem.score(Plan.from_dict(plan.to_dict())).objectives == plan.objectives
        for damaged in (Plan(), Plan(cells=plan.cells[1:], work=plan.work[1:], supply=plan.supply[1:])):
            score = problem.score(damaged)
            assert score.violations or all(map(math.isfinite, score.objectives.values()))

    def test_its_genome_agrees_with_its_scorer(self, shop: Shop) -> None:
        problem = self._problem(shop)
        genome: Genome = self._form("genome", problem)
        population = _mixed_population(genome)
        if genome.from_plan:
            for row, plan in enumerate(self._reference_plans(self._model, shop, self._model.objectives[0])):
                population[row] = genome.from_plan(plan)
                assert score_plan(shop, problem, genome.to_plan(population[row])).feasible
        figures = np.asarray(genome.evaluate(population))
        assert figures.shape == (len(population), len(self._model.objectives) + 1)
        assert ((population >= 0) & (population < genome.choices)).all(), "A repair has left a gene's range."
        assert (figures[:, -1] == 0).any(), "No genes were found that give a valid plan."
        for genes, (*objectives, breach) in zip(population, figures, strict=True):
            score = score_plan(shop, problem, genome.to_plan(genes))
            assert score.feasible == (breach == 0), f"The breach is {breach}, and the scorer finds {score.violations}."
            if score.feasible:
                expected = [score.objectives[objective.name] for objective in self._model.objectives]
                assert objectives == pytest.approx(expected, rel=self.tolerance, abs=1e-9)

    def test_its_algebra_agrees_with_its_scorer(self, shop: Shop) -> None:
        """Where the two differ, the optimum of the one is not borne out by the other, or a valid plan beats it."""
        algebra = self._form("algebra", self._problem(shop))
        objectives = self._model.objectives
        if self._model.trade_off:  # it narrows the later objectives' plans, so a valid plan may beat their optima
            objectives = objectives[:1]
        for objective in objectives:
            if objective.name not in algebra.objectives:
                continue
            result = self._solve_briefly(shop, model=self._model, solver="milp", objectives=[objective.name])
            assert not solver_faults(result)
            assert not list(contradictions(result, objective, self._reference_plans(self._model, shop, objective)))
            assert result.plans, result.warnings[0]
            if result.stopped == "finished" and algebra.holds != "some plans":
                assert result.status == "optimal", f"Its best {objective.name} is not what the scorer gives that plan."

    @property
    def _model(self) -> Model:
        return pick("model", self.model, plugins().models)

    def _problem(self, shop: Shop) -> Problem:
        return open_case(shop, self._model, {})[0].problem()

    def _form(self, name: str, problem: Problem) -> Any:
        if name not in self._model.forms:
            pytest.skip(f"it offers no {name}")
        return self._model.forms[name](problem)
