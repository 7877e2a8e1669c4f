"""The simulation's title and options."""

from typing import Literal

from pydantic import Field

from vcms_api import Options

TITLE = "Do the cells pay?"
USUAL_TIME_CV = 0.3


class FloorOptions(Options):
    """How the floor is run."""

    rule: Literal["fifo", "due", "shortest", "family"] = Field(
        "fifo", description="Which waiting operation a free machine takes."
    )
    time_cv: float | None = Field(
        None, ge=0, le=10, description=f"How much times vary: 0 not at all, 1 exponentially. {USUAL_TIME_CV} is usual."
    )
    overflow: bool = Field(False, description="An idle machine takes work that waits in another cell.")
    overlap: bool = Field(False, description="Inside a cell, a batch moves on before its lot is finished.")
    load_limit: float | None = Field(
        None, gt=0, description="Hold orders back while the floor has so many hours of work for each machine unit."
    )
    lot_hours: float | None = Field(
        None, gt=0, description="Without orders, the most hours that a lot takes at one step. By default a week's."
    )


class SimulationOptions(FloorOptions):
    """How the floor is run, and how often."""

    runs: int = Field(30, ge=1, le=100_000, description="How often each case is run.")
    explain: bool = Field(True, description="Also find the reasons for the difference, and the break-even values.")
    scheduler: str | None = Field(None, description="The address of a Dask cluster that is to make the runs.")
