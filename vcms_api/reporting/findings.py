"""What is known of one scored plan. A report's tables are made of this."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from vcms_api.data.errors import InputError, suggest
from vcms_api.data.frozen import FrozenDict
from vcms_api.data.plan import Plan
from vcms_api.data.result import Result
from vcms_api.data.shop import Shop
from vcms_api.data.timetable import Timetable
from vcms_api.plugin.specs import Problem
from vcms_api.reporting.naming.titles import choose_titles
from vcms_api.reporting.orders.outcomes import PlannedOrder, plan_orders
from vcms_api.reporting.period_plan import PeriodPlan
from vcms_api.reporting.pricing import Pricing
from vcms_api.reporting.schedules.operations import Operations
from vcms_api.reporting.summary.shortages import Obstacles
from vcms_api.reporting.summary.summary import Summary, summarise
from vcms_api.scoring.hours import problem_for_hours


@dataclass
class Findings:
    """A plan with what follows from it, each worked out once and only when it is asked for."""

    shop: Shop
    result: Result
    plan: Plan
    name: str
    against: "Findings | None"
    """The findings of the plan that this one is compared with."""
    _period_plans: dict[str, PeriodPlan] = field(default_factory=dict, init=False)

    @cached_property
    def problem(self) -> Problem:
        """The problem that states the hours and prices."""
        return problem_for_hours(self.shop, self.result.model, self.result.settings)

    @cached_property
    def titles(self) -> Mapping[str, str]:
        """What each of the plan's cells is called, by its name."""
        return FrozenDict(choose_titles(self.shop, self.plan, self.result.cell_titles))

    @cached_property
    def summary(self) -> Summary:
        """The plan in a planner's terms."""
        return summarise(self.shop, self.result, self.plan, lambda: self.problem, self.titles)

    @cached_property
    def pricing(self) -> Pricing:
        """How its cost is shown, and that of the plans that stand beside it."""
        return Pricing.of(self.shop, self.result, [self.plan, self.against.plan] if self.against else [self.plan])

    @cached_property
    def orders(self) -> tuple[PlannedOrder, ...]:
        """What becomes of each order. A plan that supplies nothing, such as a bare grouping, says nothing of them."""
        if not (self.shop.orders and self.plan.supply):
            return ()
        obstacles = Obstacles(self.shop, self.problem, self.plan, self.titles)
        return tuple(plan_orders(self.shop, self.plan, self.in_period, obstacles))

    @cached_property
    def timetable(self) -> Timetable | None:
        """The plan's operations in time. The tables of the core hold no times, so only a plan with more has any."""
        return self.problem.timetable(self.plan) if self.plan.extra_tables else None

    @cached_property
    def operations(self) -> Operations | None:
        """The operations of a schedule, as lists show them."""
        return Operations(self.shop, self.timetable, self.titles) if self.timetable else None

    def in_period(self, period: str) -> PeriodPlan:
        """Gives one period of the plan. It raises InputError if the shop has no such period."""
        expect_period(self.shop, period)
        if period not in self._period_plans:
            self._period_plans[period] = PeriodPlan(self.shop, self.problem, self.plan, period)
        return self._period_plans[period]


def expect_period(shop: Shop, period: str) -> None:
    """Raises InputError if the shop has no such period."""
    if period not in shop.period_names:
        raise InputError(f'There is no period "{period}". {suggest(period, shop.period_names)}')
