"""Joins the problem to its scorer. The scorer reads the problem, so the problem itself cannot import it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from vcms_api import InputError, Plan, Score, Shop, Term, WholeOrder
from vcms_plugins.models.shop.problem import ShopProblem
from vcms_plugins.models.shop.problem.additions import Additions
from vcms_plugins.models.shop.problem.cells import choose_cells
from vcms_plugins.models.shop.problem.facts import Facts
from vcms_plugins.models.shop.problem.lot_rules import LotRules
from vcms_plugins.models.shop.problem.prices import Prices
from vcms_plugins.models.shop.score import objectives, score
from vcms_plugins.models.shop.score.tally import Tally
from vcms_plugins.models.shop.score.whole_orders import whole_orders


class ScoredProblem(ShopProblem):
    """This is the problem as the host gets it, which can judge and mend a plan."""

    def score(self, plan: Plan) -> Score:
        """Gives the plan's objectives and the rules that it breaks."""
        return score(self, plan)

    def with_terms(self, terms: Sequence[Term]) -> "ScoredProblem":
        """Gives the problem with the plugins' costs and limits. Raises InputError for one that cannot be honoured."""
        for term in terms:
            if term.name in ("cost", *(own.__name__ for own in objectives.TERMS)):
                raise InputError(f'The term "{term.name}" cannot be used: the shop model has a cost of that name.')
        additions = Additions(self.facts, terms, self.cells.names)
        return replace(self, prices=Prices(self.facts, self.lot_rules, additions), additions=additions)

    def whole_orders(self, plan: Plan) -> Mapping[str, WholeOrder]:
        """Gives the lot of each order, if orders may not be split."""
        return whole_orders(Tally(self, plan)) if self.lot_rules.keeps_orders_whole else {}

    def mend(self, plan: Plan, periods: Sequence[str]) -> Plan:
        """Gives the plan with the labour of these periods assigned anew."""
        from vcms_plugins.models.shop.problem.staffing import restaff  # HiGHS is slow to import

        return restaff(self, plan, periods) if self.facts.workers else plan


def build_problem(shop: Shop) -> ShopProblem:
    """Reads a shop and fills in the defaults. Raises InputError if its settings or rules cannot be used."""
    facts = Facts(shop)
    lot_rules = LotRules(facts)
    additions = Additions(facts, terms=(), cells=())
    return ScoredProblem(facts, lot_rules, Prices(facts, lot_rules, additions), additions, *choose_cells(facts))
