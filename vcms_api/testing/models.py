"""What every model must do: its forms agree with its scorer."""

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
from vcms_api.testing.trying import Suite, contradictions, smallest_example


def _valid_and_not(genome: Genome) -> Any:
    """Random genes, of which half then climb towards keeping the rules."""
    dice, shape = np.random.default_rng(0), (15, len(genome.choices))
    climbers = dice.integers(genome.choices, size=shape)
    breach = np.asarray(genome.evaluate(climbers))[:, -1]
    for _ in range(1000):
        if not breach.any():
            break
        trials = np.where(dice.random(shape) < 2 / shape[1], dice.integers(genome.choices, size=shape), climbers)
        is_taken = (new := np.asarray(genome.evaluate(trials))[:, -1]) <= breach
        climbers[is_taken], breach[is_taken] = trials[is_taken], new[is_taken]
    return np.vstack([dice.integers(genome.choices, size=shape), climbers])


class ModelTests(Suite):
    """Set `model` in a subclass whose name begins with Test."""

    model: ClassVar[str | Model]
    shops: ClassVar[Sequence[Shop]] = ()
    """Small ones, which an exact solver proves within `seconds`. By default the model's smallest example."""
    tolerance = 1e-6
    """The share by which a genome's objectives may differ from the scorer's."""
    seconds = 5.0

    def pytest_generate_tests(self, metafunc: pytest.Metafunc) -> None:
        if "shop" in metafunc.fixturenames:
            assert self.shops or self._model.examples, "Give the model an example, or set `shops`."
            metafunc.parametrize("shop", self.shops or [smallest_example(self._model)], ids=lambda _: self._model.name)

    def test_its_scorer_judges_any_plan_and_gives_every_objective(self, shop: Shop) -> None:
        problem, result = self._problem(shop), self._briefly(shop, model=self._model)
        assert result.plans, result.warnings[0]
        assert not [text for text in result.warnings if text.startswith("The solver")]
        plan = result.plans[0]
        assert list(plan.objectives) == [objective.name for objective in self._model.objectives]
        assert problem.score(Plan.from_dict(plan.to_dict())).objectives == plan.objectives
        for damaged in (Plan(), Plan(cells=plan.cells[1:], work=plan.work[1:], supply=plan.supply[1:])):
            score = problem.score(damaged)
            assert score.violations or all(map(math.isfinite, score.objectives.values()))

    def test_its_genome_agrees_with_its_scorer(self, shop: Shop) -> None:
        problem = self._problem(shop)
        genome: Genome = self._form("genome", problem)
        population = _valid_and_not(genome)
        if genome.from_plan:
            for at, plan in enumerate(self._references(self._model, shop, self._model.objectives[0])):
                population[at] = genome.from_plan(plan)
                assert score_plan(shop, problem, genome.to_plan(population[at])).feasible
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
        objectives = self._model.objectives[: 1 if self._model.trade_off else None]  # it would narrow the others' plans
        for objective in (own for own in objectives if own.name in algebra.objectives):
            result = self._briefly(shop, model=self._model, solver="milp", objectives=[objective.name])
            assert not [text for text in result.warnings if text.startswith("The solver")]
            assert not list(contradictions(result, objective, self._references(self._model, shop, objective)))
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
