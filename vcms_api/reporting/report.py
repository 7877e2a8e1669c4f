"""All that is said of one plan."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import get_args

from vcms_api.data.descriptions import description, with_descriptions
from vcms_api.data.errors import InputError, expect, suggest
from vcms_api.data.grid import Grid, rounded, shown, without_empty_columns
from vcms_api.data.ordering import natural_key
from vcms_api.data.plan import Plan
from vcms_api.data.result import Result, Status
from vcms_api.data.sections import AnalysisResult, Section
from vcms_api.data.shop import Shop
from vcms_api.data.timetable import Timetable
from vcms_api.plugin.analyses import Analysis
from vcms_api.plugin.registry import plugins
from vcms_api.reporting import notebook, pictures
from vcms_api.reporting.advice.parts import Explanation, explain
from vcms_api.reporting.analyses import SIMULATION, find_verdict, run_quick_analysis, section_of
from vcms_api.reporting.cell_pages import CellPage
from vcms_api.reporting.doubts import doubt_about_today
from vcms_api.reporting.figures import how_it_ended
from vcms_api.reporting.findings import Findings, expect_period
from vcms_api.reporting.floor.departments import departments
from vcms_api.reporting.floor.floor import Floor, proposed_floor, todays_floor
from vcms_api.reporting.load_maps.load_map import LoadMap, Rows
from vcms_api.reporting.load_maps.of_plans import map_of_plan
from vcms_api.reporting.load_maps.of_schedules import map_of_schedule
from vcms_api.reporting.manager.page import NOT_SIMULATED, ManagerPage, manager_page
from vcms_api.reporting.naming.badges import NO_CELL, Badge, badges_of
from vcms_api.reporting.naming.grids import with_titles
from vcms_api.reporting.naming.titles import retitled, todays_titles
from vcms_api.reporting.orders.outcomes import PlannedOrder
from vcms_api.reporting.orders.table import count_orders
from vcms_api.reporting.pictures import Matrix, Place
from vcms_api.reporting.plain_figures import with_even_decimals
from vcms_api.reporting.pricing import Pricing
from vcms_api.reporting.schedules.cells import has_todays_cells
from vcms_api.reporting.schedules.dispatch import KINDS, USUAL_DAYS, Dispatcher, DispatchList, Kind
from vcms_api.reporting.schedules.orders import order_sentences
from vcms_api.reporting.schedules.topics import SCHEDULE_TOPICS
from vcms_api.reporting.sections import TOPICS, LazySections, Topic, name_of_analysis
from vcms_api.reporting.summary.summary import Summary
from vcms_api.reporting.units import unit_numbers
from vcms_api.scoring.cases import (
    as_started,
    check,
    expect_plan,
    expect_result,
    expect_shop,
    invalid_values,
    is_same,
    open_case,
    with_score,
)


class Report:
    """Tables, pictures and advice for a result's first plan, or for `plan`. Each is worked out when it is asked for.

    With `against`, the tables "figures" and "unlike" compare it with another report's plan. `name` heads its column.
    `analyses` are results of `analyse`, which the report shows beside the quick analyses that it runs itself.
    `is_outdated` has the headline say that the shop's data have changed since the plan was made.
    A schedule's dispatch lists are for so many working `days`.
    `plant` is the name that heads the manager's page, unless the shop has the setting `plant`.
    """

    TABLES = tuple(TOPICS)
    FILES = (*(TOPICS | SCHEDULE_TOPICS), *(f"dispatch-{kind}s" for kind in KINDS))
    """The names of all CSV files that a report may have, without their ending."""

    def __init__(
        self,
        shop: Shop,
        result: Result,
        *,
        plan: Plan | None = None,
        name: str = "Proposal",
        against: "Report | None" = None,
        analyses: Iterable[AnalysisResult] = (),
        is_outdated: bool = False,
        days: int = USUAL_DAYS,
        plant: str = "",
    ) -> None:
        expect_shop(shop)
        expect_result(result)
        if plan is not None:
            expect_plan(plan)
        self.shop = as_started(shop, result.settings)
        self.result, self.against, self._given = result, against, plan
        self.name: str = f"{name} (2)" if against and against.name == name else name
        self.analyses = tuple(analyses)
        self.is_outdated, self.days = is_outdated, days
        self.plant: str = shop.setting("plant") or result.settings.get("plant") or plant
        for analysed in self.analyses:
            expect(analysed, AnalysisResult, "Pass what vcms_api.analyse gives.")
        self._quick_sections: dict[str, Section] = {}
        self._tables: dict[tuple[str, str | None, bool], Grid] = {}

    @cached_property
    def _scored(self) -> tuple[Plan, bool]:
        """The plan with its figures, and whether it keeps the rules. The host has scored a result's own plans."""
        if self._given is None and not self.result.plans:
            raise InputError("The result holds no plan to report on. Its warnings say why.")
        plan = self._given or self.result.plans[0]
        if any(plan is own for own in self.result.plans) and not any(invalid_values(self.shop, plan)):
            return plan, True
        score = check(self.shop, plan, model=self.result.model, options=self.result.settings)
        if not score.objectives:
            raise InputError(f"The plan does not belong to this shop. {score.violations[0]}")
        return with_score(replace(plan, bounds={}), score), score.feasible

    @property
    def plan(self) -> Plan:
        """The plan that is reported on, with the scorer's figures."""
        return self._scored[0]

    @cached_property
    def kept(self) -> Result:
        """What is saved: the result or, if the plan was changed by hand, one with that plan alone and no proof."""
        if not self.result.plans or any(self.plan is plan for plan in self.result.plans):
            return self.result
        status: Status = "feasible" if self._scored[1] else "unknown"
        plans = (self.plan,)
        unsearched = replace(self.result, solver="", method="", seconds=0.0, method_figures={}, remarks=(), spread=None)
        return replace(unsearched, plans=plans, status=status)

    @cached_property
    def _findings(self) -> Findings:
        return Findings(self.shop, self.result, self.plan, self.name, self.against._findings if self.against else None)

    @property
    def summary(self) -> Summary:
        """The plan's figures, cells, changes, usage and shortages."""
        return self._findings.summary

    @property
    def orders(self) -> tuple[PlannedOrder, ...]:
        """What becomes of each order, as the shop lists them. It is empty if the plan has no `supply`."""
        return self._findings.orders if self.result.plans else ()

    @property
    def timetable(self) -> Timetable | None:
        """The operations, duties and orders of a schedule in time. It is None for any other plan, and without one."""
        return self._findings.timetable if self.result.plans or self._given else None

    def dispatch_lists(
        self, kind: Kind | None = None, *, days: int | None = None, for_wall: bool = True
    ) -> tuple[DispatchList, ...]:
        """Gives a list for each "cell", "machine" or "worker" that has work in the next working days, or for all three.

        Unless they are `for_wall`, all lists have the same columns, and dates that sort. Only a schedule has lists.
        It raises InputError for an unknown kind, and for less than one day.
        """
        days = self.days if days is None else days
        if kind not in (None, *KINDS):
            raise InputError(f'There are no dispatch lists by "{kind}". {suggest(str(kind), KINDS)}')
        if not isinstance(days, int) or days < 1:
            raise InputError(f"The days of a dispatch list must be a whole number from 1 on, not {days!r}.")
        if not self.timetable or not self._findings.operations:
            return ()
        dispatcher = Dispatcher(self._findings.operations, days, for_wall=for_wall)
        return tuple(own for each in ([kind] if kind else KINDS) for own in dispatcher.lists(each))

    @property
    def table_names(self) -> tuple[str, ...]:
        """The tables that have something to say of this kind of plan: `TABLES`, or those of a schedule."""
        return tuple(self._topics)

    @property
    def _topics(self) -> Mapping[str, Topic]:
        return SCHEDULE_TOPICS if self.timetable else TOPICS

    def description(self, kind: str, name: str) -> str | None:
        """Gives the description that stands beside a "part" or a "machine", if it has one."""
        return description(self.shop, kind, name)

    def unit_numbers(self, machine: str, numbers: Sequence[int]) -> str:
        """Writes the numbers of a machine's units, such as "#3, #4". A machine with one unit needs none."""
        return unit_numbers(self.shop, "machine", machine, numbers)

    @property
    def can_be_simulated(self) -> bool:
        """Whether the plan calls for a verdict: it has cells, its shop has orders, and the simulation is installed."""
        has_cells = bool(self.result.plans and self.plan.cells and not self.plan.is_schedule)
        return has_cells and bool(self.shop.orders) and SIMULATION in plugins().analyses

    @property
    def verdict(self) -> AnalysisResult | None:
        """The simulation among the given analyses, if it has come to a verdict on this very plan."""
        numbers = [number for number, plan in enumerate(self.result.plans, 1) if plan is self.plan]
        return find_verdict(self.analyses, numbers[0]) if numbers else None

    @cached_property
    def manager_page(self) -> ManagerPage | None:
        """The recommendation, with today beside the proposal. It is None for a schedule, and without any cells."""
        if not self.cells or self.timetable:
            return None
        breaks_a_rule = self.kept.status == "unknown"
        return manager_page(
            self._findings, self.verdict, self.plant, is_outdated=self.is_outdated, breaks_a_rule=breaks_a_rule
        )

    @property
    def pricing(self) -> Pricing:
        """Whether the plan's cost is money, and how it is to be shown."""
        return self._findings.pricing

    def with_analyses(self, analyses: Iterable[AnalysisResult]) -> "Report":
        """Gives the report with these results of `analyse`, in place of any of the same analyses that it has."""
        latest = {analysed.analysis: analysed for analysed in (*self.analyses, *analyses)}
        report = self._like(self.result, latest.values())
        if self.result.plans:  # what has been worked out about the plan still holds
            report._scored, report._findings = self._scored, self._findings
        return report

    @property
    def caveats(self) -> tuple[str, ...]:
        """What the headline leaves open, for a report that is handed out."""
        if self.can_be_simulated and not self.verdict:
            return (NOT_SIMULATED,)
        return ()

    @property
    def headline(self) -> tuple[str, ...]:
        """The few sentences that a reader must not miss."""
        if not self.result.plans:
            return (how_it_ended(self.result),)
        return (*self._alerts(), *self._about_the_plan())

    def _alerts(self) -> list[str]:
        """Gives what must be read before anything that speaks for the plan."""
        alerts = []
        if self.is_outdated:
            alerts.append("This plan is out of date: the shop's data have changed since it was made.")
        if self.against and self.against.is_outdated:
            alerts.append(f"{self.against.name} is out of date: the shop's data have changed since it was made.")
        if self.verdict:
            alerts += [self.verdict.section.sentences[0], *self.verdict.warnings]
        return alerts

    def _about_the_plan(self) -> tuple[str, ...]:
        if self.kept is self.result:
            sentences = [how_it_ended(self.result), *self.result.remarks]
            sentences += filter(None, [doubt_about_today(self.result)])
        elif self.kept.status == "unknown":
            sentences = ["This plan was changed by hand, and breaks a rule."]
        else:
            sentences = ["This plan was changed by hand."]
        if self.timetable:
            return (*sentences, *order_sentences(self.timetable), *self._whose_cells())
        if self.summary.figures.short:
            sentences.append(f"Demand is not met in full. Pieces short: {shown(rounded(self.summary.figures.short))}.")
        if self.orders:
            sentences.append(count_orders(self.orders))
        return (*sentences, *self._worse_than_today(), *self._replaced_cells(), *self.summary.remarks)

    def _whose_cells(self) -> list[str]:
        if self.plan.cells and not has_todays_cells(self.shop, self.plan):
            return ["It runs in a plan's cells, which are not today's."]
        return ["It runs in today's cells."] if self.shop.cells else []

    def _worse_than_today(self) -> list[str]:
        """Warns of a proposal whose cost is above that of today's cells, when it was meant to lower it."""
        today = self.result.today
        if today is None or self.result.objectives[:1] not in ((), ("cost",)) or len(self.result.plans) > 1:
            return []
        cost, todays_cost = self.plan.objectives.get("cost", 0.0), today.objectives.get("cost", 0.0)
        if cost <= todays_cost or is_same(cost, todays_cost):
            return []
        pricing = self.pricing
        if pricing.total(self.plan) <= pricing.total(today):
            return ["Today's cells deliver more of the demand in time than this plan."]
        amounts = " against ".join(pricing.written(pricing.total(plan)) for plan in (today, self.plan))
        return [f"Today's cells {'cost less' if pricing.is_money else 'score better'} than this plan: {amounts}."]

    def _replaced_cells(self) -> list[str]:
        """Says which of today's names no longer fit, since the plan and its count of changes still go by them."""
        today = todays_titles(self.shop)
        replaced = [
            f"{today[cell]} becomes {title}"
            for cell, title in self.titles.items()
            if cell in today and not cell.isdecimal() and title != today[cell]
        ]
        if not replaced:
            return []
        return [f"Cells get new names: {', '.join(replaced)}. Rules and the plan's own tables keep the old ones."]

    def table(self, name: str, period: str | None = None, *, titled: bool = False) -> Grid:
        """Gives one of `TABLES`, for one period or for all. Figures, plans, usage, limits and cover are for all.

        The cells have their names in the plan or, if it is `titled`, their titles. A schedule has "operations" too.
        A titled table is for readers: its figures have units and even decimals, and its cost follows `pricing`.
        Its tables are for all periods, and its "orders" and "operations" always have the titles.
        It raises InputError for an unknown name or period, and if the result holds no plan.
        """
        if name not in TOPICS and name not in self._topics:
            raise InputError(f'A report has no table "{name}". {suggest(name, TOPICS)}')
        if (name, period, titled) not in self._tables:
            self._tables[name, period, titled] = self._make_table(name, period, titled)
        return self._tables[name, period, titled]

    def _make_table(self, name: str, period: str | None, titled: bool) -> Grid:
        topic = self._topics.get(name) or TOPICS[name]
        if not titled:
            return with_descriptions(self.shop, topic.table(self._findings, self._periods(period)))
        if topic.titled_table:
            return with_descriptions(self.shop, topic.titled_table(self._findings, self._periods(period)))
        return with_even_decimals(with_titles(self.table(name, period), self.titles))

    def sections(self, period: str | None = None) -> Mapping[str, Section]:
        """Gives all that the report has to say, by name and in order. Each is worked out when it is looked up.

        First come the `TABLES`, for one period or for all. Then come the given analyses, and the quick ones that were
        not given. An analysis that fails has a section that says so. Without a plan, there are only the given analyses.
        A schedule has tables of its own, and only the quick analyses that are made for schedules.
        It raises InputError for an unknown period.
        """
        self._periods(period)
        makers: dict[str, Callable[[], Section]] = {}
        if self.result.plans:
            makers |= {name: partial(self._topic_section, name, period) for name in self._topics}
        for analysed in self.analyses:
            makers[name_of_analysis(analysed.analysis)] = partial(section_of, analysed)
        for analysis in plugins().analyses.values():
            if analysis.is_quick and self.result.plans and (analysis.plans == "schedules") == bool(self.timetable):
                makers.setdefault(name_of_analysis(analysis.name), partial(self._quick_section, analysis))
        return LazySections(makers)

    def _topic_section(self, name: str, period: str | None) -> Section:
        table, topic = self.table(name, period, titled=True), self._topics[name]
        if topic.is_sparse:
            table = without_empty_columns(table)
        charts = tuple(topic.charts(self._findings)) if topic.charts else ()
        return Section(table.title, charts=charts, tables=(table,), short_title=topic.short_title, level=topic.level)

    def _quick_section(self, analysis: Analysis) -> Section:
        if analysis.name not in self._quick_sections:
            others = (plan for plan in self.kept.plans if plan is not self.plan)
            chosen_first = replace(self.kept, plans=(self.plan, *others))
            self._quick_sections[analysis.name] = run_quick_analysis(self.shop, chosen_first, analysis)
        return self._quick_sections[analysis.name]

    @cached_property
    def cells(self) -> tuple[str, ...]:
        """The names of the cells that hold anything in any period, in order."""
        names = {cell.name for cell in self.summary.cells} if self.result.plans else set()
        return tuple(sorted(names, key=lambda name: (natural_key(name), name)))

    @property
    def titles(self) -> Mapping[str, str]:
        """What a reader is to call each cell, by its name in the plan."""
        return self._findings.titles if self.result.plans or self._given else {}

    def title(self, cell: str) -> str:
        """Gives what a reader is to call the cell with this name."""
        return self.titles.get(cell, cell)

    def renamed(self, titles: Mapping[str, str]) -> "Report":
        """Gives the report with other titles for the cells of these names. Its result holds them, and saves them.

        It raises InputError for an unknown cell, an empty title, or one that stands for another cell.
        """
        expect(titles, Mapping, 'Pass one such as {"1": "Shafts"}.')
        changed = retitled(self.titles, titles)
        result = replace(self.result, cell_titles={**self.result.cell_titles, **{c: changed[c] for c in titles}})
        return self._like(result, self.analyses)

    def _like(self, result: Result, analyses: Iterable[AnalysisResult]) -> "Report":
        return Report(
            self.shop,
            result,
            plan=self._given,
            name=self.name,
            against=self.against,
            analyses=analyses,
            is_outdated=self.is_outdated,
            days=self.days,
            plant=self.plant,
        )

    def colour(self, cell: str | None) -> str:
        """Gives a cell's colour as #rrggbb, by its name or title. Always show its title or its badge's tag too."""
        return self.badge(cell).colour

    def badge(self, cell: str | None, *, today: bool = False) -> Badge:
        """Gives the title, tag and colour of a cell by its name or title: of the plan's cell, or of today's."""
        badges = self._todays_badges if today else self._badges
        return badges.get(cell or "") or next((own for own in badges.values() if own.title == cell), NO_CELL)

    @cached_property
    def _badges(self) -> Mapping[str, Badge]:
        return badges_of({cell: self.title(cell) for cell in self.cells}, self.cells)

    @cached_property
    def _todays_badges(self) -> Mapping[str, Badge]:
        return badges_of(todays_titles(self.shop), self.cells)

    def sheet(self, cell: str, period: str | None = None) -> tuple[Grid, ...]:
        """Gives the tables that hang on a cell's wall, for one period or for all.

        A table that has nothing to say, neither rows nor a `when_empty`, is left out, and so is an empty column.
        It raises InputError for an unknown cell or period.
        """
        if cell not in self.cells:
            raise InputError(f'There is no cell "{cell}". {suggest(cell, self.cells)}')
        page = CellPage(
            cell, [self._findings.in_period(own) for own in self._periods(period)], self.summary, self.titles
        )
        tables = (table for table in page.tables(self.orders) if table.rows or table.when_empty)
        described = (with_descriptions(self.shop, with_even_decimals(table)) for table in tables)
        return tuple(with_titles(table, self.titles) for table in described)

    def matrix(self, period: str) -> Matrix:
        """Gives the parts and machines of a period, ordered by cell. It raises InputError for an unknown period."""
        return pictures.block_matrix(self._findings.in_period(period))

    def flows(self, period: str, *, in_cells: bool = False) -> Mapping[tuple[Place, Place], float]:
        """Gives the trips from one machine to the next in a period, the most first.

        `in_cells` passes over shared and outside machines. It raises InputError for an unknown period.
        """
        return pictures.flows(self._findings.in_period(period), in_cells=in_cells)

    @cached_property
    def departments(self) -> Mapping[str, tuple[str, ...]]:
        """The machines of each department, in the order in which work passes them. Those in none stand under ""."""
        return departments(self.shop)

    def floor(self, period: str, *, today: bool = False) -> Floor:
        """Gives a period's units and trips, in the plan's cells or today's. An unknown period raises InputError."""
        expect_period(self.shop, period)
        return (todays_floor if today else proposed_floor)(self._findings, period)

    def load_map(self, rows: Rows = "machine", *, by_week: bool = True) -> LoadMap:
        """Gives the loads over time of each "machine", of its units in each "cell", or of each "worker".

        A schedule's are always by week. A plan's are by period for people, and in a shop without dated orders.
        It raises InputError for any other `rows`.
        """
        if rows not in get_args(Rows):
            raise InputError(f'There are no loads by "{rows}". {suggest(str(rows), get_args(Rows))}')
        if self.timetable:
            return map_of_schedule(self.shop, self.timetable, rows)
        return map_of_plan(self._findings, rows, by_week=by_week)

    def why(self, part: str, period: str | None = None) -> Explanation:
        """Says why a part is in its cell, and what moving it would cost, by default in the first period that makes it.

        It raises InputError for an unknown part or period.
        """
        if part not in self.shop.part_names:
            raise InputError(f'There is no part "{part}". {suggest(part, self.shop.part_names)}')
        period = period or next((row.period for row in self.plan.supply if row.part == part and row.made), None)
        case, _ = open_case(self.shop, self.result.model, self.result.settings)
        period_plan = self._findings.in_period(period or self.shop.period_names[0])
        return explain(period_plan, case.problem(), part, self.titles, self.pricing)

    def _repr_html_(self) -> str:
        names = ("figures", "members", "orders" if self.timetable else "shortages") if self.result.plans else ()
        return notebook.of_sentences(self.headline) + "".join(
            notebook.of_grid(self.table(name, titled=True)) for name in names
        )

    def _periods(self, period: str | None) -> tuple[str, ...]:
        """Gives the one period, or all of them for None."""
        if period is None:
            return self.shop.period_names
        expect_period(self.shop, period)
        return (period,)
