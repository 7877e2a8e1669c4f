"""All that is said of one plan."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from vcms_api.data.errors import InputError, suggest
from vcms_api.data.grid import Grid, rounded, shown
from vcms_api.data.ordering import natural_key
from vcms_api.data.plan import Plan
from vcms_api.data.result import Result, Status
from vcms_api.data.sections import AnalysisResult, Section
from vcms_api.data.shop import Shop
from vcms_api.reporting import pictures, tables
from vcms_api.reporting.advice.layout import Layout
from vcms_api.reporting.advice.parts import Explanation, explain
from vcms_api.reporting.cell_sheets import CellSheet
from vcms_api.reporting.figures import verdict
from vcms_api.reporting.pictures import Matrix, Place
from vcms_api.reporting.sections import list_sections
from vcms_api.reporting.summary.summary import Summary, summarise
from vcms_api.scoring.cases import check, expect_plan, expect_result, expect_shop, invalid_values, open_case, with_score

# The first six are Okabe and Ito's, which people with any kind of colour blindness can tell apart.
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#999933", "#7e62c9", "#44aa99")
_NO_CELL = "#8a919c"


class Report:
    """Tables, pictures and advice for a result's first plan, or for `plan`. Each is worked out when it is asked for.

    With `against`, the tables "figures" and "unlike" compare it with another report's plan. `name` heads its column.
    """

    TABLES = tuple(tables.TABLES)

    def __init__(
        self,
        shop: Shop,
        result: Result,
        *,
        plan: Plan | None = None,
        name: str = "Proposal",
        against: "Report | None" = None,
        analyses: Iterable[AnalysisResult] = (),
    ) -> None:
        expect_shop(shop)
        expect_result(result)
        if plan is not None:
            expect_plan(plan)
        self.shop, self.result, self.against, self._given = shop, result, against, plan
        self.name: str = f"{name} (2)" if against and against.name == name else name
        self.analyses = tuple(analyses)
        self._layouts: dict[str, Layout] = {}
        self._tables: dict[tuple[str, str | None], Grid] = {}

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
        """With the scorer's figures."""
        return self._scored[0]

    @cached_property
    def kept(self) -> Result:
        """What is saved: the result or, if the plan was changed by hand, one with that plan alone and no proof."""
        if not self.result.plans or any(self.plan is plan for plan in self.result.plans):
            return self.result
        status: Status = "feasible" if self._scored[1] else "unknown"
        plans = (self.plan,)
        return replace(self.result, plans=plans, status=status, solver="", method="", seconds=0.0, method_figures={})

    @cached_property
    def summary(self) -> Summary:
        return summarise(self.shop, self.result, self.plan)

    @property
    def headline(self) -> tuple[str, ...]:
        """The few sentences that a reader must not miss."""
        if not self.result.plans:
            return (verdict(self.result),)
        short = self.summary.figures.short
        shortage = [f"Demand is not met in full. Pieces short: {shown(rounded(short))}."] * bool(short)
        by_hand = "This plan was changed by hand" + (", and breaks a rule." if self.kept.status == "unknown" else ".")
        return (verdict(self.result) if self.kept is self.result else by_hand, *shortage, *self.summary.remarks)

    def table(self, name: str, period: str | None = None) -> Grid:
        """One of `TABLES`, for one period or for all. Figures, plans, usage, limits and cover are for all."""
        if name not in tables.TABLES:
            raise InputError(f'A report has no table "{name}". {suggest(name, tables.TABLES)}')
        if (name, period) not in self._tables:
            periods = self.shop.period_names if period is None else (self._layout(period).period,)
            self._tables[name, period] = tables.TABLES[name](self, periods)
        return self._tables[name, period]

    def sections(self, period: str | None = None) -> Mapping[str, Section]:
        """Gives all that the report has to say, by name and in order. Each is worked out when it is looked up."""
        return list_sections(self.table, period, has_plan=bool(self.result.plans), analyses=self.analyses)

    @cached_property
    def cells(self) -> tuple[str, ...]:
        """The names of the cells that hold anything in any period, in order."""
        names = {cell.name for cell in self.summary.cells} if self.result.plans else set()
        return tuple(sorted(names, key=lambda name: (natural_key(name), name)))

    def colour(self, cell: str | None) -> str:
        """A cell's colour as #rrggbb, the same in every output. Colours repeat, so always show its name too."""
        return _COLOURS[self.cells.index(cell) % len(_COLOURS)] if cell in self.cells else _NO_CELL

    def sheet(self, cell: str, period: str | None = None) -> tuple[Grid, ...]:
        """What hangs on a cell's wall, for one period or for all.

        A table that has nothing to say, neither rows nor a `when_empty`, is left out, and so is an empty column.
        """
        if cell not in self.cells:
            raise InputError(f'There is no cell "{cell}". {suggest(cell, self.cells)}')
        layouts = [self._layout(own) for own in (self.shop.period_names if period is None else (period,))]
        return tuple(grid for grid in CellSheet(cell, layouts, self.summary).grids() if grid.rows or grid.when_empty)

    def matrix(self, period: str) -> Matrix:
        return pictures.block_matrix(self._layout(period))

    def flows(self, period: str, *, in_cells: bool = False) -> Mapping[tuple[Place, Place], float]:
        """Trips from one machine to the next, the most first. `in_cells` passes over shared and outside machines."""
        return pictures.flows(self._layout(period), in_cells=in_cells)

    def why(self, part: str, period: str | None = None) -> Explanation:
        """Why a part is in its cell, and what moving it would cost. By default in the first period that makes it."""
        if part not in self.shop.part_names:
            raise InputError(f'There is no part "{part}". {suggest(part, self.shop.part_names)}')
        period = period or next((row.period for row in self.plan.supply if row.part == part and row.made), None)
        case, _ = open_case(self.shop, self.result.model, self.result.settings)
        return explain(self._layout(period or self.shop.period_names[0]), case.problem(), part)

    def _repr_html_(self) -> str:
        from vcms_api.reporting import notebook

        return notebook.of_report(self)

    def _layout(self, period: str) -> Layout:
        if period not in self.shop.period_names:
            raise InputError(f'There is no period "{period}". {suggest(period, self.shop.period_names)}')
        if period not in self._layouts:
            self._layouts[period] = Layout(self.shop, self.plan, period)
        return self._layouts[period]
