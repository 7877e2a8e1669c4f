"""Has the solver's process load its code, and compile it if need be, while the planner is still reading."""

import threading
from collections.abc import Callable
from contextlib import suppress

from vcms_api import InputError, Model, Progress, Solver, analyse, load, solve

_COMPILED_FORMS = frozenset(("search", "genome"))
_BETWEEN_LOOKS = 0.1
"""Seconds."""


class _Rehearsal(threading.Thread):
    """This thread finds a first plan for a model's example, which takes all of the model's kernels.

    A plan of cells comes with its verdict, so for that model it simulates the example too.
    """

    def __init__(self, model: Model) -> None:
        super().__init__(daemon=True)
        self.model = model
        self.cancel = threading.Event()
        self.activity = "Starting"

    def run(self) -> None:
        with suppress(InputError):
            for example in self.model.examples[-1:]:
                shop = load(example.path)
                solve(
                    shop,
                    model=self.model,
                    solver="search",
                    options={"iterations": 1},
                    on_progress=self._note,
                    cancel=self.cancel,
                )
                if self.model.name == "shop" and not self.cancel.is_set():
                    analyse(shop, "simulation", options={"runs": 2}, on_progress=self._note, cancel=self.cancel)

    def _note(self, progress: Progress) -> None:
        self.activity = progress.activity if progress.paused else "Starting"


class Warming:
    """The window warms up one model at a time, and goes on with it when a project is closed."""

    def __init__(self) -> None:
        self._rehearsal: _Rehearsal | None = None

    def begin(self, model: Model) -> None:
        """Warms up for this model, unless that is under way."""
        if self._under_way_for(model) is None:
            self.stop()
            self._rehearsal = _Rehearsal(model)
            self._rehearsal.start()

    def stop(self) -> None:
        """Ends the warming up. The kernels that are finished stay in the cache."""
        if self._rehearsal:
            self._rehearsal.cancel.set()

    def before_solve(self, model: Model, solver: Solver, cancel: threading.Event, tell: Callable[[str], None]) -> None:
        """Waits for the kernels that a solve would else compile a second time, and tells what it waits for.

        A solve that needs none of them gets the processor at once.
        """
        rehearsal = self._under_way_for(model)
        if rehearsal is None or _COMPILED_FORMS.isdisjoint(solver.forms):
            self.stop()
            return
        while rehearsal.is_alive() and not cancel.is_set():
            tell(rehearsal.activity)
            rehearsal.join(_BETWEEN_LOOKS)

    def _under_way_for(self, model: Model) -> _Rehearsal | None:
        rehearsal = self._rehearsal
        if rehearsal and rehearsal.model.name == model.name and rehearsal.is_alive() and not rehearsal.cancel.is_set():
            return rehearsal
        return None
