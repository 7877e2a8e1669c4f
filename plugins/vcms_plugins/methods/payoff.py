"""The pay-off table, from which the methods take their ranges and defaults."""

from dataclasses import dataclass

from vcms_api import Objective, Outcome, Study
from vcms_plugins.methods.goals import Series


@dataclass(frozen=True)
class Payoff:
    """The best plan for each leading objective. Its figures are losses: less is better."""

    objectives: tuple[Objective, ...]
    rows: tuple[Outcome, ...]

    def best(self, objective: Objective) -> float:
        return min(objective.loss.value(row.plan.objectives) for row in self.rows)

    def worst(self, objective: Objective) -> float:
        return max(objective.loss.value(row.plan.objectives) for row in self.rows)

    def span(self, objective: Objective) -> float:
        """The range, as a scale. An objective that is the same in every row is measured by its own size."""
        size, spread = max(1.0, abs(self.best(objective))), self.worst(objective) - self.best(objective)
        return spread if spread > 1e-9 * size else size

    def report(self, study: Study) -> None:
        table = [
            {
                "first": leader.name,
                **{o.name: row.plan.objectives[o.name] for o in self.objectives},
                "proven": row.proven,
            }
            for leader, row in zip(self.objectives, self.rows, strict=False)
        ]
        study.report("payoff", table)


def work_out_payoff(series: Series) -> Payoff | None:
    """It takes as many goals as the square of the number of objectives. None if no plan was found."""
    rows = []
    for leader in series.study.objectives:
        if (row := series.led_by(leader)) is None:
            return None
        rows.append(row)
    payoff = Payoff(series.study.objectives, tuple(rows))
    payoff.report(series.study)
    return payoff
