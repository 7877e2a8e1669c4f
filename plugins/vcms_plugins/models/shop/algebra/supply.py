"""How each stream of demand is met: made, bought, short, from stock or late."""

from collections.abc import Callable, Iterable
from typing import Any

from vcms_api import Supply
from vcms_plugins.floor.streams import Stream
from vcms_plugins.models.program import Expression, Program, Rows, totals
from vcms_plugins.models.shop.algebra.lots import Lots
from vcms_plugins.models.shop.problem import ShopProblem

_PRICES = {"made": "production", "bought": "subcontract", "short": "shortage", "stock": "holding", "late": "delay"}


class Streams:
    def __init__(self, program: Program, problem: ShopProblem, lots: Lots) -> None:
        self._program, self._problem, self._facts, self._lots = program, problem, problem.facts, lots
        self.figures: dict[tuple[str, Stream], dict[str, Any]] = {}
        for stream in self._facts.demand:
            make = program.amounts if stream.part in self._facts.divisible_parts else program.wholes
            for t in self._facts.periods:
                key = (t, *stream)
                self.figures[t, stream] = {
                    column: make(column, {key: most})[key] for column, most in self._most(t, stream).items()
                }

    def _most(self, period: str, stream: Stream) -> dict[str, float]:
        """Nothing is made that no period needs: only opening stock can be left at the end."""
        facts, prices = self._facts, self._problem.prices.part(stream.part, period)
        demand, opening, is_last = facts.demand[stream], facts.opening_stock(stream), period == facts.periods[-1]
        total = sum(demand.values())
        later = sum(demand.get(t, 0.0) for t in facts.periods[facts.periods.index(period) + 1 :])
        needed = max(0.0, total - opening)
        return {
            "made": needed,
            "bought": 0 if prices.subcontract is None else needed,
            "short": demand.get(period, 0.0),
            "stock": later + max(0.0, opening - total),
            "late": 0 if prices.delay is None or is_last else total - later,
        }

    def rules(self) -> Iterable[Callable[[], Rows]]:
        return self.supply_balance, self.made_in_lots, self.in_progress, self.trade_off

    def supply_balance(self) -> Rows:
        """Opening stock − opening late + made + bought + short = demand + closing stock − closing late."""
        for stream, demand in self._facts.demand.items():
            before = self._facts.opening_stock(stream)
            for t in self._facts.periods:
                row = self.figures[t, stream]
                yield (
                    before + row["made"] + row["bought"] + row["short"]
                    == demand.get(t, 0.0) + row["stock"] - row["late"]
                )
                before = row["stock"] - row["late"]

    def made_in_lots(self) -> Rows:
        """`made` is what the lots hold. A lot serves the demand that names its route first."""
        lots = [lot for lot in self._lots.lots if lot.operation is None]
        rows = {(t, own.part, own.route): row for (t, own), row in self.figures.items() if own.operation is None}
        in_lots = totals(((lot.period, lot.part), lot.pieces) for lot in lots)
        for (t, part), made in totals((key[:2], row["made"]) for key, row in rows.items()).items():
            yield made == in_lots[t, part]
        on_route = totals(((lot.period, lot.part, lot.route), lot.pieces) for lot in lots)
        for key, row in rows.items():
            if key[2] is not None:
                spare = self._program.flags("serves_others", [key])[key]
                yield row["made"] <= on_route[key]
                yield on_route[key] - row["made"] <= rows[*key[:2], None]["made"].ub * spare
                yield row["short"] + row["late"] <= (row["short"].ub + row["late"].ub) * (1 - spare)

    def in_progress(self) -> Rows:
        """Of the pieces in progress at a step, `made` is what the lots hold that begin at that step."""
        in_lots = totals(((lot.period, Stream(*lot.course)), lot.pieces) for lot in self._lots.lots if lot.operation)
        for (t, stream), row in self.figures.items():
            if stream.operation is not None:
                yield row["made"] == in_lots[t, stream]

    def trade_off(self) -> Rows:
        """No more is short or bought than in the cheapest plan."""
        for column, most in self._problem.most.items():
            yield sum(row[column] for row in self.figures.values()) <= most

    def cost(self) -> Expression:
        return sum(
            (getattr(self._problem.prices.part(stream.part, t), _PRICES[column]) or 0.0) * pieces
            for (t, stream), row in self.figures.items()
            for column, pieces in row.items()
        )

    def rows(self) -> tuple[Supply, ...]:
        return tuple(
            Supply(t, stream.part, stream.route, operation=stream.operation, **{c: max(0, row[c].value) for c in row})
            for (t, stream), row in self.figures.items()
        )
