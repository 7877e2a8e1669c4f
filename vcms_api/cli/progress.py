"""Live progress, on standard error."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from rich import progress as bars

from vcms_api.cli.output import console, figure
from vcms_api.data.result import Progress


@contextmanager
def progress_display(time_limit: float, objectives: Sequence[str]) -> Iterator[Callable[[Progress], None]]:
    """A bar on a terminal. Elsewhere it only tells of a pause, which would look like a hang."""
    out, told = console(stderr=True), set()
    columns = (bars.SpinnerColumn(), bars.BarColumn(20), bars.TextColumn("{task.description}", markup=False))
    with bars.Progress(*columns, console=out, transient=True, disable=not out.is_terminal) as display:
        task = display.add_task("Starting", total=time_limit)

        def show(progress: Progress) -> None:
            if progress.paused and progress.activity not in told:
                told.add(progress.activity)
                out.print(f"{progress.activity}.", soft_wrap=True)
            state = "Paused" if progress.paused else progress.activity
            if progress.plan:
                name = next(iter(objectives or progress.plan.objectives))
                bound = f" (bound {figure(progress.bounds[name], 2)})" if name in progress.bounds else ""
                state += f", best {name} {figure(progress.plan.objectives[name], 2)}{bound}. Ctrl-C keeps it."
            description = f"{progress.seconds:.0f} of {time_limit:g} s. {state}"
            display.update(task, completed=min(progress.seconds, time_limit * 0.999), description=description)

        yield show
