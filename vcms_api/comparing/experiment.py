"""What a sweep or a tuning gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from vcms_api.comparing.trials import Run
from vcms_api.data.grid import Grid
from vcms_api.data.sections import Chart
from vcms_api.reporting import notebook


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """The runs of a sweep or a tuning, with their tables and charts."""

    runs: tuple[Run, ...]
    table: Grid
    """It has a row for each combination of levels."""
    charts: tuple[Chart, ...]
    warnings: tuple[str, ...]
    is_complete: bool
    effects: Grid | None = None
    """For a tuning, it has a row for each level of each option."""
    best: Mapping[str, Any] | None = None
    """These are the options that a tuning recommends, once every combination has run."""

    def _repr_html_(self) -> str:
        tables = (table for table in (self.table, self.effects) if table)
        return "".join(map(notebook.of_grid, tables)) + notebook.of_sentences(self.warnings)

    def to_dict(self) -> dict[str, Any]:
        """Gives the experiment as `--json` prints it."""
        return {
            "runs": [run.to_dict() for run in self.runs],
            "table": self.table.to_dict(),
            "effects": self.effects.to_dict() if self.effects else None,
            "best": self.best,
            "warnings": self.warnings,
            "is_complete": self.is_complete,
        }
