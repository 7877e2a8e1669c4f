"""Works out from a tuning's responses what each level of each option is worth."""

import statistics
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from vcms_api.comparing.inference import confidence_interval
from vcms_api.comparing.levels import Choice, Levels, as_value, name_of
from vcms_api.comparing.responses import signal_to_noise
from vcms_api.data.grid import Grid, Value, label
from vcms_api.data.sections import Chart, Series
from vcms_api.plugin.goal import Objective

TABLE_HEADINGS = ("trial", "response")
EFFECT_HEADINGS = ("option", "level", "mean", "signal_to_noise", "delta", "rank")


class Effects:
    """These are the main effects of a design, of which some rows may not have run yet."""

    def __init__(
        self,
        levels: Levels,
        design: Sequence[Choice],
        response: Objective,
        values: Mapping[str, Sequence[float]],
        *,
        by_ratio: bool,
    ) -> None:
        """`values` holds the responses under the name of each choice. `by_ratio` asks for Taguchi's judgement."""
        self._levels, self._design, self._response, self._values = levels, design, response, values
        self._done = [choice for choice in design if name_of(choice) in values]
        self._has_ratios = all(self._ratio(choice) is not None for choice in self._done)
        self.is_by_ratio = by_ratio and self._has_ratios

    def _mean(self, choice: Choice) -> float:
        return statistics.fmean(self._values[name_of(choice)])

    def _ratio(self, choice: Choice) -> float | None:
        return signal_to_noise(self._values[name_of(choice)], maximise=self._response.maximise)

    def _effect(self, key: str, level: Any, *, of_ratio: bool) -> float | None:
        """Gives the mean over the rows that have this level."""
        rows = [choice for choice in self._done if choice[key] == level]
        if not rows or (of_ratio and not self._has_ratios):
            return None
        return statistics.fmean((self._ratio(choice) or 0.0) if of_ratio else self._mean(choice) for choice in rows)

    def _deciding(self, key: str) -> list[float | None]:
        return [self._effect(key, level, of_ratio=self.is_by_ratio) for level in self._levels[key]]

    @property
    def is_complete(self) -> bool:
        """Whether every row of the design has a response."""
        return len(self._done) == len(self._design)

    def best_row(self) -> Choice:
        """Gives the row with the best mean."""
        best_of = max if self._response.maximise else min
        return best_of(self._done, key=self._mean)

    def best_levels(self) -> Choice:
        """Gives the best level of each option, which together need not be a row of the design."""
        best_of = max if self.is_by_ratio or self._response.maximise else min
        effects = {key: [effect or 0.0 for effect in self._deciding(key)] for key in self._levels}
        return {key: self._levels[key][own.index(best_of(own))] for key, own in effects.items()}

    def is_beaten(self, choice: Choice) -> bool:
        """Tells whether a row of the design has a better mean than this choice, if that has run."""
        return name_of(choice) in self._values and self._response.beats(self._mean(self.best_row()), self._mean(choice))

    def table(self, confirmed: Choice | None) -> Grid:
        """Gives a row for each row of the design that has run, and one for the run that confirms the best levels."""
        numbered = [(str(number), choice) for number, choice in enumerate(self._design, 1)]
        if confirmed:
            numbered.append(("confirmation", confirmed))
        rows: list[tuple[Value, ...]] = []
        for number, choice in numbered:
            values = self._values.get(name_of(choice))
            if values:
                figures = (len(values), self._mean(choice), *confidence_interval(values), self._ratio(choice))
                rows.append((number, self._response.name, *map(as_value, choice.values()), *figures))
        columns = (*TABLE_HEADINGS, *self._levels, "runs", "mean", "low", "high", "signal_to_noise")
        return Grid("Trials", columns, tuple(rows))

    def effects(self) -> Grid:
        """Gives a row for each level. An option's delta is the range of its effects, and the largest has rank 1."""
        known = {key: [effect for effect in self._deciding(key) if effect is not None] for key in self._levels}
        deltas = {key: max(own) - min(own) for key, own in known.items() if own}
        rows = tuple(
            (
                key, as_value(level), self._effect(key, level, of_ratio=False), self._effect(key, level, of_ratio=True),
                delta, 1 + sum(other > delta for other in deltas.values()),
            )
            for key, delta in deltas.items()
            for level in self._levels[key]
        )  # fmt: skip
        return Grid("Main effects", EFFECT_HEADINGS, rows)

    def charts(self) -> Iterator[Chart]:
        """Gives the plot of the main effects, with a chart for each option."""
        unit = "Signal-to-noise ratio, dB" if self.is_by_ratio else label(self._response.name)
        for key, levels in self._levels.items() if self._done else ():
            series = Series(unit, tuple(self._deciding(key)), kind="line")
            categories = tuple(str(as_value(level)) for level in levels)
            yield Chart(f"Main effect of {key}", categories, (series,), unit=unit, across=key)
