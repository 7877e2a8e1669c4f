"""Live progress, on standard error."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich import progress as bars

from vcms_api.cli.output import console, figure
from vcms_api.data.result import Progress

_NEARLY_FULL = 0.999
"""The bar stays below this share, since a full bar would stop the spinner."""


@contextmanager
def progress_display(time_limit: float, objectives: Sequence[str] = ()) -> Iterator[Callable[[Progress], None]]:
    """Gives an `on_progress` that draws a bar on a terminal. Elsewhere it only tells of each pause."""
    out = console(stderr=True)
    pauses_told: set[str] = set()
    columns = (bars.SpinnerColumn(), bars.BarColumn(20), bars.TextColumn("{task.description}", markup=False))
    with bars.Progress(*columns, console=out, transient=True, disable=not out.is_terminal) as display:
        task = display.add_task("Starting", total=1.0)

        def show(progress: Progress) -> None:
            if progress.paused and progress.activity not in pauses_told:
                pauses_told.add(progress.activity)
                out.print(f"{progress.activity}.", soft_wrap=True)
            done = max(progress.seconds / time_limit, progress.done or 0.0)
            description = f"{progress.seconds:.0f} of {time_limit:g} s. {_state(progress, objectives)}"
            display.update(task, completed=min(done, _NEARLY_FULL), description=description)

        yield show


def _state(progress: Progress, objectives: Sequence[str]) -> str:
    state = "Paused" if progress.paused else progress.activity
    if progress.plan:
        name = next(iter(objectives or progress.plan.objectives))
        bound = f" (bound {figure(progress.bounds[name], 2)})" if name in progress.bounds else ""
        measure = "score" if name == "cost" else name  # the search's own cost holds assumed prices, so it is no money
        state += f", best {measure} {figure(progress.plan.objectives[name], 2)}{bound}. Ctrl-C keeps it."
    return state
