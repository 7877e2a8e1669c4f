"""The pay-off table, from which the methods take their ranges and defaults."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from vcms_api import Objective, Outcome, Plan, Study
from vcms_plugins.methods.goals import Series


@dataclass(frozen=True)
class Payoff:
    """A pay-off table holds the best plan for each leading objective. Its figures are losses, so less is better."""

    objectives: tuple[Objective, ...]
    rows: tuple[Outcome, ...]

    @classmethod
    def of_figures(cls, objectives: tuple[Objective, ...], rows: Sequence[Mapping[str, float]]) -> "Payoff":
        """Makes the table of rows that were found elsewhere, of which only the objectives are known."""
        return cls(objectives, tuple(Outcome(Plan(objectives=row)) for row in rows))

    def best(self, objective: Objective) -> float:
        """Gives an objective's least loss in any row."""
        return min(objective.loss.value(row.plan.objectives) for row in self.rows)

    def worst(self, objective: Objective) -> float:
        """Gives an objective's largest loss in any row."""
        return max(objective.loss.value(row.plan.objectives) for row in self.rows)

    def span(self, objective: Objective) -> float:
        """Gives an objective's range, as a scale. One that is the same in every row is measured by its own size."""
        size = max(1.0, abs(self.best(objective)))
        spread = self.worst(objective) - self.best(objective)
        return spread if spread > 1e-9 * size else size

    def report(self, study: Study) -> None:
        """Puts the table among the result's figures."""
        table = [
            {
                "first": leader.name,
                **{objective.name: row.plan.objectives[objective.name] for objective in self.objectives},
                "proven": row.proven,
            }
            for leader, row in zip(self.objectives, self.rows, strict=False)
        ]
        study.report("payoff", table)


def work_out_payoff(series: Series) -> Payoff | None:
    """Works out the pay-off table and reports it, or gives None if no plan was found.

    It takes as many goals as the square of the number of objectives.
    """
    rows = []
    for leader in series.study.objectives:
        row = series.led_by(leader)
        if row is None:
            return None
        rows.append(row)
    payoff = Payoff(series.study.objectives, tuple(rows))
    payoff.report(series.study)
    return payoff
