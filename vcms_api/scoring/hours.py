"""Finds the problem that reports, advice and an import's totals ask for hours and prices."""

import os
from collections.abc import Mapping
from typing import Any

from vcms_api.data.errors import InputError
from vcms_api.data.plan import Plan
from vcms_api.data.score import Score
from vcms_api.data.shop import Shop
from vcms_api.plugin.specs import Problem
from vcms_api.scoring.cases import open_case


class _PlainProblem(Problem):
    """A stand-in for a model, with the hours that every problem has by default."""

    def score(self, plan: Plan) -> Score:
        raise NotImplementedError("Only a model can score a plan.")


def problem_for_hours(shop: Shop, model: str | None = None, settings: Mapping[str, Any] | None = None) -> Problem:
    """Gives the model's problem. If the model is missing or refuses the shop, it gives one with plain hours instead.

    A shop must be importable, and a stored plan readable, whatever a model thinks of them. A solve tells of the fault.
    """
    try:
        case, _ = open_case(shop, model, settings or {})
        return case.problem()
    except InputError:
        return _PlainProblem()
    except (Exception, SystemExit):
        if os.environ.get("VCMS_DEBUG"):
            raise
        return _PlainProblem()
