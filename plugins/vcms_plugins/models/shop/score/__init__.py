"""The plain scorer. It is the judge of every plan, so it is written to be read, not to be fast."""

from vcms_api import Plan, Score, Violation
from vcms_plugins.models.shop.problem import ShopProblem
from vcms_plugins.models.shop.score import objectives
from vcms_plugins.models.shop.score.additions import AddedFigures
from vcms_plugins.models.shop.score.lead_time import lead_time
from vcms_plugins.models.shop.score.rules import NAME_RULES, RULES
from vcms_plugins.models.shop.score.tally import Tally


def score(problem: ShopProblem, plan: Plan) -> Score:
    tally = Tally(problem, plan)
    unknown = [Violation("names", message) for rule in NAME_RULES for message in rule(tally)]
    if unknown:
        return Score(violations=tuple(dict.fromkeys(unknown)))
    counted = (term for term in objectives.TERMS if term is not objectives.underload or problem.workload.is_priced)
    added = AddedFigures(tally)
    terms = {term.__name__: float(term(tally)) for term in counted} | added.costs()
    violations = (Violation(name, message) for name, rule in RULES.items() for message in rule(tally))
    return Score(
        objectives={
            "cost": sum(terms.values()),
            "changes": objectives.changes(tally),
            "imbalance": objectives.imbalance(tally),
            "lead_time": lead_time(tally),
        },
        terms=terms,
        violations=tuple(dict.fromkeys((*violations, *added.violations()))),
        loads=tally.loads,
        families=tuple(tally.families()),
    )
